// The energy efficiency of the downlink in Mbit/J: the sum rate, over the power that the amplifiers
// and the antennas' circuits draw. The rate counts no prefix.
import type { MetricFunction } from "scmimo";

export const parameters = {
  bandwidthMhz: 20,
  /** What one antenna must send, for a user with no path loss to receive as much as the noise. */
  referenceWatts: 0.1,
  amplifierEfficiency: 0.4,
  wattsPerAntenna: 0.5,
};

const energyEfficiency: MetricFunction = (frame) => {
  const { symbols, estimates, samples, noiseVariance, parameters } = frame;
  const [antennas] = samples.shape;
  const length = symbols.shape[1];
  const errorEnergies = estimates.minus(symbols).norm(1).values().map(({ re }) => re ** 2);
  // A user that gets no power has estimates of zero, and no rate.
  const isServed = estimates.norm(1).values().map(({ re }) => re > 0);
  const rates = errorEnergies.map((energy, k) => isServed[k] ? Math.log2(1 + length / energy) : 0);
  const megabits = parameters.bandwidthMhz * rates.reduce((total, rate) => total + rate);

  const radiated = parameters.referenceWatts * antennas * samples.meanPower() / noiseVariance;
  const watts = radiated / parameters.amplifierEfficiency + antennas * parameters.wattsPerAntenna;
  return { energyEfficiency: megabits / watts, watts };
};

export default Object.assign(energyEfficiency, { parameters });
