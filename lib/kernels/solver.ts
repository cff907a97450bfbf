// Solves with W + ρI in every bin.
import { indices } from "../numeric/lists.ts";
import { diagnostic, option } from "../options/diagnostics.ts";
import { InputError } from "../options/errors.ts";
import type { ErrorSums } from "./error_meter.ts";
import type { BinProducts } from "./gram.ts";
import { NeedsDoubles, type Precision, precisionOf } from "./precision.ts";
import { Rows } from "./rows.ts";
import { Doubles, type Workspace } from "./workspace.ts";

/** An eigenvalue under this share of the mean one is lost in the rounding of W. */
export const SINGULAR_SHARE = 1e-12;
export const MAX_SOLVES = 32;
export const OUTPUT_BYTES = 2 ** 27;
/** Stands for an infinite ρ: with it, ρ(W + ρI)⁻¹ is I to the last digit. */
export const HUGE: Record<Precision, number> = { double: 2 ** 300, single: 2 ** 60 };

/** A channel that cannot be inverted in some bin. */
export class SingularChannelError extends InputError {
  constructor(readonly bin: number, readonly regularization: number, place: string = "") {
    const advice = regularization === 0
      ? ["ZF has no inverse there; use ", option("precoder", "rzf")]
      : ["a ", option("regularization"), ` of ${regularization} is too small; use a larger one`];
    super(diagnostic(
      "singular-channel",
      `The channel is singular in bin ${bin}${place}, as when two users share a channel or ` +
        "users outnumber antennas, so ",
      ...advice,
      ".",
    ));
  }
}

/** Runs `work`, and says of a singular bin which channel it is in, and which of `bins` it is. */
export function locateSingularity<T>(work: () => T, place: string, bins?: readonly number[]): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SingularChannelError)) throw error;
    const bin = bins?.[error.bin] ?? error.bin;
    throw new SingularChannelError(bin, error.regularization, ` of ${place}`);
  }
}

/**
 * Calls a kernel that returns the first bin in which W has an eigenvalue under a floor, or −1.
 * `meanEigenvalue` is the size of W's diagonal, against which singularity is judged.
 */
export function checkEigenvalues(
  { singleFloor }: BinProducts,
  meanEigenvalue: number,
  leastRegularization: number,
  kernel: (floor: number) => number,
): void {
  const bin = kernel(singleFloor ?? SINGULAR_SHARE * meanEigenvalue - leastRegularization);
  if (bin < 0) return;
  if (singleFloor !== undefined) throw new NeedsDoubles();
  throw new SingularChannelError(bin, leastRegularization);
}

/** One right-hand side: u = (W + ρI)⁻¹ diag(amplitudes) s. An infinite ρ stands for no inverse. */
export interface Solve {
  readonly regularization: number;
  readonly amplitudes: ArrayLike<number>;
  /** Its own s, which then every solve of the call has. */
  readonly symbols?: Rows;
}

/**
 * Writes the addresses of the solves' own symbols to a `table` and gives its address, or 0 where
 * they have none.
 */
export function ownSymbolTable(table: Doubles, solves: readonly Pick<Solve, "symbols">[]): number {
  return solves[0].symbols ? table.write(solves.map(({ symbols }) => symbols!.address)).address : 0;
}

/**
 * One reduction of W for all the solves, or a Cholesky factorization for each, which is faster for
 * one or two. They round differently, so the choice must not follow the list of points in a run.
 */
export type SolveMethod = "reduction" | "cholesky";

/** Receivers whose gains are known before the frame is sent. */
export interface KnownReceivers {
  /** A row for each user, with the symbols' stride. */
  readonly noise: Rows;
  /** For each solve, the factors g of the users' estimates. */
  readonly gains: readonly Float64Array[];
  /** Whether what they receive is wanted too. Writing it takes up to a quarter of the time. */
  readonly needsSignals: boolean;
}

/** The doubles of each user and solve: see assembly/solver/error_sums.ts. */
const ERROR_RECORD = 4;

/** Solves in every bin for many regularizations. */
export class BinSolver {
  /** The most solves in one call. */
  readonly capacity: number;
  readonly #results: Rows;
  readonly #records: Doubles;
  readonly #ownSymbols: Doubles;
  readonly #errorRecords: Doubles;
  readonly #noiseEnergies: Doubles;
  readonly #scratch: number;

  constructor(
    workspace: Workspace,
    readonly users: number,
    bins: number,
    wanted: number,
    readonly method: SolveMethod = "reduction",
  ) {
    const fitting = Math.floor(OUTPUT_BYTES / (16 * users * bins));
    this.capacity = Math.max(1, Math.min(wanted, MAX_SOLVES, fitting));
    this.#results = Rows.padded(workspace, this.capacity * users, bins);
    this.#records = new Doubles(workspace, this.capacity * (users + 2));
    this.#ownSymbols = new Doubles(workspace, this.capacity);
    this.#errorRecords = new Doubles(workspace, this.capacity * users * ERROR_RECORD);
    this.#noiseEnergies = new Doubles(workspace, users);
    this.#scratch = workspace.reserve(workspace.kernels.solveScratchBytes(users, this.capacity));
  }

  /** Leaves as results either u, or the AᵀÂ*u that the users receive before path loss. */
  run(
    products: BinProducts,
    meanEigenvalue: number,
    symbols: Rows,
    solves: readonly Solve[],
    output: "weights" | "received",
  ): void {
    this.#solve(products, meanEigenvalue, symbols, solves, output);
  }

  /** For each solve, the errors in what the users receive. */
  sumErrors(
    products: BinProducts,
    meanEigenvalue: number,
    symbols: Rows,
    solves: readonly Solve[],
    receivers: KnownReceivers,
  ): ErrorSums[][] {
    const { noise, gains } = receivers;
    const records = this.#errorRecords.view();
    const placeOf = (solve: number, user: number): number =>
      ERROR_RECORD * (user * solves.length + solve);
    gains.forEach((list, solve) =>
      list.forEach((gain, user) => records[placeOf(solve, user)] = gain)
    );
    this.#solve(products, meanEigenvalue, symbols, solves, "received", receivers);
    const noiseEnergies = noise.energies(this.#noiseEnergies);
    return gains.map((list, solve) =>
      indices(this.users).map((user) => {
        const at = placeOf(solve, user);
        return {
          gain: list[user],
          errorEnergy: records[at + 1],
          correlation: list[user] * records[at + 2],
          noiseCorrelation: records[at + 3],
          noiseEnergy: noiseEnergies[user],
        };
      })
    );
  }

  #solve(
    products: BinProducts,
    meanEigenvalue: number,
    symbols: Rows,
    solves: readonly Solve[],
    output: "weights" | "received",
    receivers?: KnownReceivers,
  ): void {
    const records = this.#records.view();
    const precision = precisionOf(products);
    const huge = HUGE[precision];
    let least = Infinity;
    solves.forEach(({ regularization, amplitudes }, index) => {
      const at = index * (this.users + 2), scale = regularization === Infinity ? huge : 1;
      records[at] = Math.min(regularization, huge);
      for (let k = 0; k < this.users; k++) records[at + 2 + k] = scale * amplitudes[k];
      least = Math.min(least, regularization);
    });
    checkEigenvalues(
      products,
      meanEigenvalue,
      least,
      (floor) =>
        symbols.workspace.kernelsIn(precision).solveBins(
          products.gram.address,
          products.cross?.address ?? 0,
          symbols.address,
          ownSymbolTable(this.#ownSymbols, solves),
          receivers?.noise.address ?? 0,
          this.#errorRecords.address,
          receivers?.needsSignals === false ? 0 : this.#results.address,
          symbols.stride,
          this.users,
          symbols.length,
          this.#records.address,
          solves.length,
          output === "weights" ? 0 : products.cross ? 2 : 1,
          this.method === "reduction",
          floor,
          this.#scratch,
        ),
    );
  }

  /** One row for each user. */
  result(solve: number): Rows {
    return this.#results.select(solve * this.users, this.users);
  }

  /** Σ‖Â*u‖² over the bins: the energy that the antennas send. */
  energy(solve: number): number {
    return this.#records.view()[solve * (this.users + 2) + 1];
  }
}
