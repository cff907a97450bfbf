// Each stream's gain, interference and signal in every bin for F = Â*(W + ρI)⁻¹, without forming F.
import type { BinProducts } from "./gram.ts";
import { precisionOf } from "./precision.ts";
import { Rows } from "./rows.ts";
import {
  checkEigenvalues,
  MAX_SOLVES,
  ownSymbolTable,
  SINGULAR_SHARE,
  type Solve,
} from "./solver.ts";
import { Doubles, type Workspace } from "./workspace.ts";

const RESULT_BYTES = 2 ** 25;
/** From this many solves on, one eigendecomposition of W costs less than a factorization for each. */
const MANY_SOLVES = 6;

/** All have the axes [user, bin], and are valid until the next call. */
export interface GainResult {
  /** B_kk. */
  readonly own: Rows;
  /** The interference as the real part, and ‖F e_k‖² as the imaginary part. */
  readonly powers: Rows;
  /** What the streams' receivers get of the signal. */
  readonly received: Rows;
  /** On the downlink, the u for which the antennas send Â*u. On the uplink, the detected noise. */
  readonly second: Rows;
  /** On the downlink, Σ‖Â*u‖² over the bins. */
  readonly energy: number;
}

export interface GainInput {
  readonly products: BinProducts;
  /** The size of W's diagonal, against which singularity is judged. */
  readonly meanEigenvalue: number;
  /** The symbols' bins or, on the uplink, the matched filter's output of the signal and the noise. */
  readonly signal: Rows;
  readonly noise?: Rows;
}

export interface GainPlan {
  readonly users: number;
  readonly bins: number;
  readonly wanted: number;
  readonly hasUnitColumns: boolean;
  readonly needsSquares?: boolean;
}

export class GainSolver {
  /** The most solves in one call. */
  readonly capacity: number;
  readonly #results: Rows;
  readonly #records: Doubles;
  readonly #ownSymbols: Doubles;
  readonly #squares: Doubles;
  readonly #scratch: number;
  readonly #decomposes: boolean;

  constructor(readonly workspace: Workspace, readonly plan: GainPlan) {
    const { users, bins, wanted, needsSquares } = plan;
    const fitting = Math.floor(RESULT_BYTES / (64 * users * bins));
    this.capacity = Math.max(1, Math.min(wanted, MAX_SOLVES, fitting));
    this.#results = Rows.padded(workspace, 4 * this.capacity * users, bins);
    this.#records = new Doubles(workspace, this.capacity * (users + 2));
    this.#ownSymbols = new Doubles(workspace, this.capacity);
    this.#squares = new Doubles(workspace, needsSquares ? (bins + 1) * users * users : 0);
    this.#decomposes = this.capacity >= MANY_SOLVES;
    this.#scratch = workspace.reserve(
      workspace.kernels.gainScratchBytes(users, this.capacity, this.#decomposes),
    );
  }

  run(input: GainInput, solves: readonly Solve[]): GainResult[] {
    return this.#run(input, solves, 0);
  }

  /** One solve, with |B_kj|² as [bin, k, j]. */
  withSquares(input: GainInput, regularization: number): GainResult & { squares: Float64Array } {
    const { users } = this.plan;
    const [result] = this.#run(
      input,
      [{ regularization, amplitudes: new Float64Array(users) }],
      this.#squares.address,
    );
    return {
      ...result,
      squares: this.#squares.view().subarray(0, input.signal.length * users * users),
    };
  }

  #run(
    { products, meanEigenvalue, signal, noise }: GainInput,
    solves: readonly Solve[],
    squares: number,
  ): GainResult[] {
    const { users, hasUnitColumns } = this.plan;
    this.#records.write(
      solves.flatMap((
        { regularization, amplitudes },
      ) => [regularization, 0, ...Array.from(amplitudes)]),
    );
    const precision = precisionOf(products);
    const least = Math.min(...solves.map(({ regularization }) => regularization));
    checkEigenvalues(
      products,
      meanEigenvalue,
      least,
      () =>
        this.workspace.kernelsIn(precision).gainBins(
          products.gram.address,
          products.cross?.address ?? 0,
          signal.address,
          ownSymbolTable(this.#ownSymbols, solves),
          noise?.address ?? 0,
          this.#results.address,
          squares,
          signal.stride,
          users,
          signal.length,
          this.#records.address,
          solves.length,
          hasUnitColumns,
          this.#decomposes && squares === 0,
          products.singleFloor ?? 0,
          SINGULAR_SHARE * meanEigenvalue,
          this.#scratch,
        ),
    );
    return solves.map((_, solve) => {
      const [own, powers, received, second] = [0, 1, 2, 3].map((block) =>
        this.#results.select((4 * solve + block) * users, users).window(0, signal.length)
      );
      return {
        own,
        powers,
        received,
        second,
        energy: this.#records.view()[solve * (users + 2) + 1],
      };
    });
  }
}
