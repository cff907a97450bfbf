// The outage probability: how often a user's SINR in one frame falls under a threshold.
import type { MetricFunction } from "scmimo";

export const parameters = { thresholdDb: 10 };

const outage: MetricFunction = ({ symbols, estimates, parameters: { thresholdDb } }) => {
  const errorEnergies = estimates.minus(symbols).norm(1).values().map(({ re }) => re ** 2);

  // The symbols have unit power. A user that gets no power has estimates of zero, and a SINR of 0.
  const sinrs = errorEnergies.map((energy, k) =>
    estimates.get(k, 0).re === 0 ? 0 : symbols.shape[1] / energy
  );
  return { outage: sinrs.map((sinr) => sinr < 10 ** (thresholdDb / 10)) };
};

export default Object.assign(outage, { parameters });
