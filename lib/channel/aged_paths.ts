// White ageing of a single realization's paths, so that a short prefix lets in the aged ones.
import { Stream } from "../kernels/random.ts";
import { indices } from "../numeric/lists.ts";
import type { DelayPulse } from "./fractional_delay.ts";
import type { ChannelDrawer, ChannelModel, RowPaths } from "./model.ts";

/**
 * A path's gain g becomes ρ·g + √(1 − ρ²)·z. The new parts z have the powers of the old paths,
 * scaled to a sum of 1 for each user. `drawnPaths` gives the paths behind a row of the last draw.
 */
export function agePaths(
  { antennas, users, taps, userAgeing = [1] }: ChannelModel,
  drawnPaths: (row: number) => RowPaths,
): Pick<ChannelDrawer, "age" | "paths"> {
  let aged: RowPaths[] = [];
  const age: ChannelDrawer["age"] = (target, drawn, key) => {
    const old = indices(antennas * users).map(drawnPaths);
    const count = old[0].delays.length;
    const { data: normal } = new Stream(key, "ageing").normal([old.length, count]);
    const shares = indices(users).map((user) =>
      powerShares(old.filter((_, row) => row % users === user))
    );
    const pulses = new Map<number, DelayPulse>();
    aged = old.map(({ gains, delays, grid }, row) => {
      const kept = userAgeing[row % users % userAgeing.length];
      const agedGains = gains.map((part) => kept * part);
      const response = target.select(row).copy(drawn.select(row)).scale(kept).view(0);
      delays.forEach((delay, path) => {
        if (delay < 0) return;
        const deviation = Math.sqrt((1 - kept ** 2) * shares[row % users][path]);
        const re = deviation * normal[2 * (row * count + path)];
        const im = deviation * normal[2 * (row * count + path) + 1];
        agedGains[2 * path] += re;
        agedGains[2 * path + 1] += im;
        if (!pulses.has(delay)) pulses.set(delay, grid.at(delay));
        const { start, weights } = pulses.get(delay)!;
        weights.forEach((weight, at) => {
          response[2 * ((start + at) % taps)] += weight * re;
          response[2 * ((start + at) % taps) + 1] += weight * im;
        });
      });
      return { gains: agedGains, delays, grid };
    });
  };
  return { age, paths: (row) => aged[row] };
}

/** Each path's share of the power that one user gets from all antennas. */
function powerShares(rows: readonly RowPaths[]): Float64Array {
  const powers = new Float64Array(rows[0].delays.length);
  let total = 0;
  for (const { gains, delays } of rows) {
    delays.forEach((delay, path) => {
      const power = delay < 0 ? 0 : gains[2 * path] ** 2 + gains[2 * path + 1] ** 2;
      powers[path] += power;
      total += power;
    });
  }
  return powers.map((power) => total && power / total);
}
