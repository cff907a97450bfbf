// Solves with W* + ρI in every bin, for the uplink's signal and its noise apart.
import type { BinProducts } from "./gram.ts";
import { precisionOf } from "./precision.ts";
import { Rows } from "./rows.ts";
import {
  checkEigenvalues,
  HUGE,
  MAX_SOLVES,
  OUTPUT_BYTES,
  ownSymbolTable,
  type Solve,
} from "./solver.ts";
import { Doubles, type Workspace } from "./workspace.ts";

/** All have axes [user, bin]. */
export interface DetectorInput {
  /** The matched filter's output Âᴴy or, if `isSent`, the symbols s of which y = A·s. */
  readonly signal: Rows;
  readonly isSent: boolean;
  /** Âᴴw. */
  readonly noise: Rows;
}

export class BinDetector {
  /** The most regularizations in one call. */
  readonly capacity: number;
  readonly #results: Rows;
  readonly #records: Doubles;
  readonly #ownSymbols: Doubles;
  readonly #scratch: number;

  constructor(workspace: Workspace, readonly users: number, bins: number, wanted: number) {
    const fitting = Math.floor(OUTPUT_BYTES / (32 * users * bins));
    this.capacity = Math.max(1, Math.min(wanted, MAX_SOLVES, fitting));
    this.#results = Rows.padded(workspace, 2 * this.capacity * users, bins);
    this.#records = new Doubles(workspace, 2 * this.capacity);
    this.#ownSymbols = new Doubles(workspace, this.capacity);
    this.#scratch = workspace.reserve(workspace.kernels.detectScratchBytes(users, this.capacity));
  }

  /** An infinite ρ stands for no inverse. The results are valid until the next call. */
  run(
    products: BinProducts,
    meanEigenvalue: number,
    { signal, isSent, noise }: DetectorInput,
    solves: readonly Omit<Solve, "amplitudes">[],
  ): { signal: Rows; noise: Rows }[] {
    const regularizations = solves.map(({ regularization }) => regularization);
    const { users } = this;
    const { gram, cross } = products;
    const precision = precisionOf(products);
    const huge = HUGE[precision];
    this.#records.write(
      regularizations.flatMap((rho) => rho === Infinity ? [huge, huge] : [rho, 1]),
    );
    const least = Math.min(...regularizations);
    checkEigenvalues(
      products,
      meanEigenvalue,
      least,
      (floor) =>
        signal.workspace.kernelsIn(precision).detectBins(
          gram.address,
          cross?.address ?? 0,
          signal.address,
          ownSymbolTable(this.#ownSymbols, solves),
          noise.address,
          this.#results.address,
          signal.stride,
          users,
          signal.length,
          this.#records.address,
          regularizations.length,
          !isSent ? 0 : cross ? 2 : 1,
          floor,
          this.#scratch,
        ),
    );
    return regularizations.map((_, at) => ({
      signal: this.#results.select(2 * at * users, users),
      noise: this.#results.select((2 * at + 1) * users, users),
    }));
  }
}
