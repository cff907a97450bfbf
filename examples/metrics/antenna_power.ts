// The power at each antenna, over the mean of all antennas in that frame.
import type { MetricFunction } from "scmimo";

const antennaPower: MetricFunction = ({ samples }) => {
  const meanEnergy = samples.meanPower() * samples.shape[1];
  const powers = samples.norm(1).values().map(({ re }) => re ** 2 / meanEnergy);
  // A list would have one value for each user, so each antenna gets a name of its own.
  const byAntenna = powers.map((power, antenna) => [`antenna${antenna}`, power]);
  return { strongestAntenna: Math.max(...powers), ...Object.fromEntries(byAntenna) };
};

export default antennaPower;
