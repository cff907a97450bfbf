// Whether a channel's antennas are correlated, as a few of its draws show.
import { Rows } from "../kernels/rows.ts";
import { withScratch } from "../kernels/workspace.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { indices, innerProduct } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import type { ChannelModel } from "./model.ts";
import { responseAt } from "./taps.ts";

const DRAWS = 16;
/**
 * tr Θ²/M is 1 on independent antennas, and this much more where neighbours have a correlation of
 * 0.22.
 */
const LEAST_EXCESS = 0.1;
const STANDARD_ERRORS = 5;

/** For two independent draws of a user's channel with the covariance Θ, E|a₁ᴴa₂|² = tr Θ². */
export function hasCorrelatedAntennas(model: ChannelModel): boolean {
  const { antennas, users, realizations = DRAWS, tracks = realizations } = model;
  const count = Math.min(DRAWS, tracks);
  if (model.isWishart || count < 2) return false;
  const frames = indices(count).map((at) =>
    Math.floor(at * tracks / count) * realizations / tracks
  );
  const channels = ComplexArray.stack(drawOneBin(model, frames)).data;
  const column = (draw: number, user: number): Float64Array => {
    const start = 2 * antennas * (draw * users + user);
    return channels.subarray(start, start + 2 * antennas);
  };
  const excesses = new Moments();
  for (const user of indices(users)) {
    for (const later of indices(count)) {
      for (const earlier of indices(later)) {
        const [one, other] = [column(earlier, user), column(later, user)];
        const { re, im } = innerProduct(one, other);
        const energies = innerProduct(one, one).re * innerProduct(other, other).re;
        if (energies > 0) excesses.add(antennas * (re ** 2 + im ** 2) / energies - 1);
      }
    }
  }
  // On independent antennas each value has a variance of at most 1.
  return excesses.mean > Math.max(LEAST_EXCESS, STANDARD_ERRORS / Math.sqrt(excesses.count));
}

/** Each frame's matrix in the first bin that is used, with axes [user, antenna]. */
function drawOneBin(model: ChannelModel, frames: readonly number[]): ComplexArray[] {
  const { antennas, users, taps, usedBins: [bin] = [0], frameLength = 1 } = model;
  return withScratch((workspace) => {
    const rows = Rows.packed(workspace, antennas * users, taps);
    const drawer = model.createDrawer(workspace);
    return frames.map((frame) => {
      drawer.draw(rows, { seed: 0, frame, calibration: true });
      const drawn = { data: rows.viewAll(), shape: [antennas, users, taps] };
      return responseAt(drawn, (tap) => -2 * Math.PI * bin * tap / frameLength).transpose();
    });
  });
}
