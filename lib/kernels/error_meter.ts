// Each user's error energy, and its wrong bits and symbols.
import type { SymbolGrid } from "./random.ts";
import type { Rows } from "./rows.ts";
import { Doubles, type Workspace } from "./workspace.ts";

/** The doubles of each user: see assembly/measure.ts. */
const RECORD = 8;

/** One user's sums over a frame, for e = gain·received − s. */
export interface ErrorSums {
  readonly gain: number;
  /** Σ|e|². */
  readonly errorEnergy: number;
  /** Σ Re(gain·received·s*). */
  readonly correlation: number;
  /** Σ Re(e·noise*). */
  readonly noiseCorrelation: number;
  /** Σ|noise|². */
  readonly noiseEnergy: number;
}

/** Rows of one stride. */
interface Signals {
  readonly received: Rows;
  readonly noise: Rows;
  readonly sent: Rows;
  /** For each user, any places that do not count. `received` and `noise` are 0 there. */
  readonly unsentBins?: readonly (readonly number[])[];
  /** Where `received` is still that of one delivery, all three are as they were in the last call. */
  readonly delivery?: { readonly received: Rows; readonly errorSums?: readonly ErrorSums[] };
}

/** Compares the estimates ŝ = gain·received + noiseGain·noise with the symbols sent. */
export class ErrorMeter {
  readonly #records: Doubles;
  #values: Float64Array = new Float64Array();
  #summed?: object;
  readonly #unsentEnergies: Float64Array;

  constructor(workspace: Workspace, readonly users: number) {
    this.#records = new Doubles(workspace, RECORD * users);
    this.#unsentEnergies = new Float64Array(users);
  }

  /** With a `grid`, wrong decisions are counted too. */
  measure(
    signals: Signals,
    gain: ArrayLike<number>,
    noiseGain: ArrayLike<number>,
    grid?: SymbolGrid,
  ): void {
    const { received, noise, sent } = signals, values = this.#values = this.#records.view();
    // Points that differ only in their noise, as those of ZF do, share the sums.
    const delivery = received === signals.delivery?.received ? signals.delivery : undefined;
    let isSummed = delivery !== undefined && delivery === this.#summed;
    this.#summed = delivery;
    for (let user = 0; user < this.users; user++) {
      isSummed &&= values[RECORD * user] === gain[user];
      values[RECORD * user] = gain[user];
      values[RECORD * user + 1] = noiseGain[user];
    }
    if (signals.delivery?.errorSums) return this.#adopt(signals.delivery.errorSums);
    const { kernels } = sent.workspace;
    const rows = [received.address, noise.address, sent.address, sent.stride, this.users] as const;
    // The kernels see a perfect estimate in the places that do not count.
    this.#fillUnsent(signals, gain, true);
    if (!isSummed) kernels.measureErrors(...rows, sent.length, this.#records.address);
    if (grid) {
      const shape = [grid.levels, grid.spacing, grid.kind === "psk"] as const;
      kernels.countErrors(...rows, sent.length, this.#records.address, ...shape);
    }
    this.#fillUnsent(signals, gain, false);
  }

  #adopt(errorSums: readonly ErrorSums[]): void {
    errorSums.forEach((sums, user) => {
      const values = this.#values, at = RECORD * user;
      if (values[at] !== sums.gain) throw new Error("The errors were summed for another gain.");
      values[at + 2] = sums.errorEnergy;
      values[at + 3] = sums.correlation;
      values[at + 6] = sums.noiseCorrelation;
      values[at + 7] = sums.noiseEnergy;
    });
  }

  #fillUnsent(
    { received, sent, unsentBins }: Signals,
    gain: ArrayLike<number>,
    isPerfect: boolean,
  ): void {
    this.#unsentEnergies.fill(0);
    unsentBins?.forEach((bins, user) => {
      const estimates = received.view(user);
      const symbols = sent.view(user);
      for (const at of gain[user] ? bins.flatMap((bin) => [2 * bin, 2 * bin + 1]) : []) {
        estimates[at] = isPerfect ? symbols[at] / gain[user] : 0;
        this.#unsentEnergies[user] += symbols[at] ** 2;
      }
    });
  }

  /** Σ|s|² over the places that do not count. */
  unsentEnergy(user: number): number {
    return this.#unsentEnergies[user];
  }

  /** Σ|ŝ − s|². */
  errorEnergy(user: number): number {
    const values = this.#values, at = RECORD * user, noiseGain = values[at + 1];
    return values[at + 2] + noiseGain * (2 * values[at + 6] + noiseGain * values[at + 7]);
  }

  /** Σ Re(ŝ·s*), without the noise. */
  correlation(user: number): number {
    return this.#values[RECORD * user + 3] - this.#unsentEnergies[user];
  }

  bitErrors(user: number): number {
    return this.#values[RECORD * user + 4];
  }

  symbolErrors(user: number): number {
    return this.#values[RECORD * user + 5];
  }
}
