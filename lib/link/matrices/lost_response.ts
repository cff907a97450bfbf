// The part of a channel that a short prefix lets one sample of a frame lose, in some bins.
import { PulseGrid, samplesToCover } from "../../channel/fractional_delay.ts";
import { Rows } from "../../kernels/rows.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import type { Acquisition } from "../estimation/acquisition.ts";

const WHOLE_TAPS = new PulseGrid("exact", false);

export interface LostPlan {
  readonly cyclicPrefix: number;
  readonly bins: number;
  readonly isUplink?: boolean;
}

/**
 * Received sample n loses the paths of delay τ > prefix + n, whose response is called T_n. A detector
 * comes after the channel, so on the uplink n counts the sent samples, from the frame's end. The pulse of
 * a path between samples spreads each of those, and only a part of it is lost.
 */
export class LostResponse {
  /** How many samples of a frame lose anything. */
  readonly samples: number;
  /** How far the pulses spread a sent sample to each side, where that matters. */
  readonly #reach: number;
  /** exp(−2πi·m/N) for each m. */
  readonly #turns: Float64Array;
  readonly #ofTaps: Rows;

  constructor(workspace: Workspace, readonly acquisition: Acquisition, readonly plan: LostPlan) {
    const { ensemble: { model, frameLength }, drawer } = acquisition;
    this.#reach = plan.isUplink && drawer.paths ? model.grid!.lead : 0;
    this.samples = model.span - plan.cyclicPrefix + 2 * this.#reach;
    this.#turns = new Float64Array(2 * frameLength).map((_, at) => {
      const phase = -2 * Math.PI * (at >> 1) / frameLength;
      return at % 2 ? Math.sin(phase) : Math.cos(phase);
    });
    this.#ofTaps = Rows.padded(workspace, model.taps, plan.bins);
  }

  /**
   * Writes T_n of the last draw in each of the `bins`. Each bin takes another n: they are spread evenly
   * over the samples, from a `start` that is uniform on [0, 1).
   */
  write(bins: readonly number[], start: number, target: Rows): Rows {
    const { current, drawer, ensemble: { model: { taps, span, users }, arrivalPowers } } =
      this.acquisition;
    const { cyclicPrefix } = this.plan;
    const reach = this.#reach;
    const samples = bins.map((_, at) =>
      Math.floor((start + at / bins.length) % 1 * this.samples) - reach
    );
    const lostOf = (grid: PulseGrid, delay: number, prefix: number): Float64Array => {
      const late = samplesToCover(delay) - prefix;
      return this.#responseOf(grid, delay, bins, (at, tap) => {
        const received = reach > 0 ? tap - reach - prefix - 1 - samples[at] : samples[at];
        return received >= 0 && received < late;
      });
    };
    const rows = target.window(0, bins.length);
    if (drawer.paths === undefined) {
      const ofTaps = this.#ofTaps.window(0, bins.length);
      const prefix = cyclicPrefix + taps - 1 - span;
      for (let tap = 0; tap < taps; tap++) ofTaps.view(tap).set(lostOf(WHOLE_TAPS, tap, prefix));
      return rows.setProduct(current, ofTaps);
    }
    // Most rows share their delays.
    const responses = new Map<number, Float64Array>();
    rows.clear();
    for (let row = 0; row < rows.count; row++) {
      const { gains, delays, grid } = drawer.paths(row);
      const amplitude = Math.sqrt(arrivalPowers?.[row % users] ?? 1);
      const total = rows.view(row);
      delays.forEach((delay, path) => {
        if (samplesToCover(delay) <= cyclicPrefix) return;
        if (!responses.has(delay)) responses.set(delay, lostOf(grid, delay, cyclicPrefix));
        addProduct(
          total,
          amplitude * gains[2 * path],
          amplitude * gains[2 * path + 1],
          responses.get(delay)!,
        );
      });
    }
    return rows;
  }

  /** One path's response in each bin, of the taps that the bin's sample loses. */
  #responseOf(
    grid: PulseGrid,
    delay: number,
    bins: readonly number[],
    isLost: (at: number, tap: number) => boolean,
  ): Float64Array {
    const { frameLength } = this.acquisition.ensemble;
    const { start, weights } = grid.at(delay);
    const response = new Float64Array(2 * bins.length);
    bins.forEach((bin, at) => {
      for (let tap = 0; tap < weights.length; tap++) {
        if (!isLost(at, start + tap)) continue;
        const turn = 2 * ((start + tap) * bin % frameLength);
        response[2 * at] += weights[tap] * this.#turns[turn];
        response[2 * at + 1] += weights[tap] * this.#turns[turn + 1];
      }
    });
    return response;
  }
}

/** total += (re + i·im)·values. */
function addProduct(total: Float64Array, re: number, im: number, values: Float64Array): void {
  for (let at = 0; at < values.length; at += 2) {
    total[at] += re * values[at] - im * values[at + 1];
    total[at + 1] += re * values[at + 1] + im * values[at];
  }
}
