// A flat Rician channel on a line of antennas half a wavelength apart. Each user has a line of sight
// from a random angle, which has `kFactor` times the power of its scattered paths.
import type { ChannelFunction } from "scmimo";

export const parameters = { kFactor: 3 };

const rician: ChannelFunction = ({ antennas, users, random, parameters: { kFactor } }) => {
  if (kFactor < 0) throw new Error(`kFactor is a ratio of powers, but is ${kFactor}`);
  const sines = random.uniform(users).map((share) => Math.sin(Math.PI * (share - 0.5)));
  const scattered = random.normal([antennas, users, 1]);
  const lineOfSight = scattered.map((_, antenna, user) => {
    const phase = Math.PI * antenna * sines[user];
    return { re: Math.cos(phase), im: Math.sin(phase) };
  });

  return lineOfSight.times(Math.sqrt(kFactor)).plus(scattered).dividedBy(Math.sqrt(1 + kFactor));
};

export default Object.assign(rician, { parameters });
