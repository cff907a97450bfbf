// Collects the effective channels from which powers are allocated to users that equalize.
import { indices, sum } from "../../numeric/lists.ts";
import type { Tally } from "../../numeric/sampling.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import type { GainSample } from "../factors.ts";
import { binPlan } from "../estimation/bin_plan.ts";
import type { LinkSetup } from "../setup.ts";
import { binSquaresOf } from "./bin_record.ts";

// The sample's size is set by what it costs to use, and not by its precision: ranks.ts corrects its chance.
/** The multiplies of one pass through the sample: for one allocation, or for one in each frame. */
const FIXED_WORK = 2 ** 19;
const FRAME_WORK = 2 ** 15;
/** With few users, drawing the sample would cost more than using it. */
const MOST_BINS = 2 ** 14;
const MOST_DRAWS = 2 ** 10;

export class GainSampleTally implements Tally<GainSample> {
  draws = 0;
  readonly #frames: Float64Array[] = [];
  readonly #wantedBins: number;
  readonly #mostDraws: number;

  readonly #hasBinSinrs: boolean;
  /** The doubles of one bin. */
  readonly #stride: number;

  readonly ensemble: Ensemble;

  constructor({ ensemble, pathLoss, knowledge }: LinkSetup, readonly usersAreAlike: boolean) {
    this.ensemble = ensemble;
    this.#hasBinSinrs = knowledge.hasBinSinrs;
    const { users } = ensemble.model;
    this.#stride = users * (usersAreAlike ? 2 : users);
    const work = pathLoss.fixedDb ? FIXED_WORK : FRAME_WORK;
    this.#wantedBins = Math.min(MOST_BINS, work / users ** 2);
    const { passes } = binPlan(ensemble);
    this.#mostDraws = Math.min(MOST_DRAWS, passes ? passes.draws * passes.least : Infinity);
  }

  add(record: Float64Array): boolean {
    const { users } = this.ensemble.model;

    for (const squares of binSquaresOf(record, this.ensemble)) {
      const frames = this.usersAreAlike
        ? indices(Math.min(users, 2)).map((at) => rowOf(squares, (this.draws + at) % users, users))
        : [squares.slice()];
      this.#frames.push(...frames);
    }
    this.draws++;
    const bins = sum(this.#frames.map(({ length }) => length / this.#stride));
    return bins >= this.#wantedBins || (bins > 0 && this.draws >= this.#mostDraws);
  }

  estimate(): GainSample {
    const { usersAreAlike } = this;
    const [{ length } = []] = this.#frames;
    const areAlike = length > 0 && this.#frames.every((frame) => frame.length === length);
    // A frame of one bin is equalized as an OFDM bin is.
    if (!areAlike || !(this.#hasBinSinrs || length === this.#stride)) {
      return { frames: this.#frames, usersAreAlike };
    }
    // No bin then depends on its frame, and one long frame is far quicker to use than many short ones.
    const joined = new Float64Array(this.#frames.length * length);
    this.#frames.forEach((frame, at) => joined.set(frame, at * length));
    return { frames: [joined], usersAreAlike, hasBinSinrs: true };
  }
}

/** One user's row in each bin, from its own entry on and twice over. */
function rowOf(squares: Float64Array, user: number, users: number): Float64Array {
  return new Float64Array(2 * squares.length / users).map((_, at) => {
    const bin = Math.floor(at / (2 * users));
    return squares[(bin * users + user) * users + (user + at) % users];
  });
}
