// The outage probability: how often a user's SINR in one frame falls under a threshold.
import type { MetricFunction } from "scmimo";

export const parameters = { thresholdDb: 10 };

const outage: MetricFunction = ({ symbols, estimates, parameters: { thresholdDb } }) => {
  // The symbols have unit power, so a user's SINR is 1 over its mean squared error.
  const errorEnergies = estimates.minus(symbols).norm(1).values().map(({ re }) => re ** 2);
  const length = symbols.shape[1];
  return { outage: errorEnergies.map((energy) => length / energy < 10 ** (thresholdDb / 10)) };
};

export default Object.assign(outage, { parameters });
