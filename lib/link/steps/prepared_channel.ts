// What the uplink leaves for the precoder to reuse.
import { responseAt, TAP_AXES } from "../../channel/taps.ts";
import type { ChannelSize } from "../../kernels/gram.ts";
import type { InverseCopy } from "../../kernels/inverses.ts";
import { type Precision, PRECISION_FIELD, singleFloorOf } from "../../kernels/precision.ts";
import { Workspace } from "../../kernels/workspace.ts";
import { checkArray, ComplexArray } from "../../numeric/complex_array.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { checkCount, checkKeys, checkNumber, refusal } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { readOption } from "../../options/fields.ts";
import { checkSize } from "../../theory/checks.ts";
import { checkFrameLength } from "../framing.ts";
import { BinMatrices } from "./bin_matrices.ts";

/** The per-bin matrices and inverses that the uplink computes and the RZF precoder reuses. */
export interface PreparedChannel extends ChannelSize {
  /** N. */
  readonly frameLength: number;
  /** The ρ in the inverses. */
  readonly regularization: number;
  /** How the inverses are stored. A channel that is too badly conditioned for singles has doubles. */
  readonly precision?: Precision;
  /** A copy of A_n of (5), with axes [antenna, user]. */
  matrix(bin: number): ComplexArray;
  /** A copy of the uplink's (A_nᴴA_n + ρI)⁻¹, whose conjugate is the inverse in (10). */
  inverse(bin: number): ComplexArray;
}

/** Options of {@linkcode prepareChannel}. */
export interface PrepareChannelOptions {
  /** Impulse responses with axes [antenna, user, tap]. */
  channel: ComplexArray;
  /** N. */
  frameLength: number;
  /** ρ: the uplink's noise variance for MMSE and RZF, or 0 for ZF. */
  regularization: number;
  /**
   * `"single"` makes this step and `precode` faster, and stores half as much. `precode` goes back to
   * doubles where rounding could move a SINR by 0.002 dB. Default: `"double"`.
   */
  precision?: Precision;
  /** An earlier result of the same size to overwrite and return, like NumPy's `out`. */
  into?: PreparedChannel;
}

/**
 * Transforms the taps, and inverts W + ρI in every bin.
 *
 * @example
 * ```ts
 * import { drawChannel, prepareChannel } from "scmimo";
 * import assert from "node:assert/strict";
 *
 * const channel = drawChannel({ antennas: 8, users: 2, taps: 4 });
 * const prepared = prepareChannel({ channel, frameLength: 12, regularization: 0.1 });
 * assert.deepEqual(prepared.inverse(11).shape, [2, 2]);
 * ```
 */
export function prepareChannel(options: PrepareChannelOptions): PreparedChannel {
  checkKeys("prepareChannel", options, [
    "channel",
    "frameLength",
    "regularization",
    "precision",
    "into",
  ]);
  checkChannel(options.channel);
  return prepareChecked(options);
}

/** The same, for a channel that has passed `checkChannel`. */
export function prepareChecked(options: PrepareChannelOptions): Prepared {
  const { channel, into } = options, [antennas, users, taps] = channel.shape;
  const frameLength = checkFrameLength(options.frameLength);
  const regularization = checkNumber("regularization", options.regularization, 0, 1e30);
  const precision = readOption({ precision: PRECISION_FIELD }, options, "precision");
  const size = { antennas, users, taps, frameLength };
  const prepared = into === undefined ? new Prepared(size) : asPrepared("into", into);
  if (describe(prepared) === describe(size)) {
    return prepared.load(channel, regularization, precision);
  }
  throw inputError(
    "size-mismatch",
    option("into"),
    ` has (M, K, L, N) = (${describe(prepared)}), but this ` +
      `channel has (${describe(size)}); leave `,
    option("into"),
    " out.",
  );
}

export function checkChannel(array: unknown): ChannelSize {
  const [antennas, users, taps] = checkArray("channel", array, TAP_AXES);
  checkSize({ antennas, users });
  return { antennas, users, taps };
}

export function asPrepared(name: string, prepared: unknown): Prepared {
  if (prepared instanceof Prepared) return prepared;
  throw refusal(
    "wrong-type",
    name,
    `must come from prepareChannel or detectUplink, but is ${quote(prepared)}.`,
  );
}

type FrameSize = ChannelSize & { readonly frameLength: number };

function describe({ antennas, users, taps, frameLength }: FrameSize): string {
  return [antennas, users, taps, frameLength].join(", ");
}

/** The kernels' memory for one size, and whose channel is in it. */
interface KernelMemory {
  readonly matrices: BinMatrices;
  owner?: Prepared;
}

/** The last one waits for the next result of its size, unless it holds more than this. */
const KEPT_BYTES = 2 ** 28;
let lastMemory: KernelMemory | undefined;

/**
 * Owns copies of the taps and the inverses. Fresh memory for the kernels would
 * cost more than the arithmetic, so each result takes over the memory of the last. One that is used
 * again after that gets memory of its own.
 */
class Prepared implements PreparedChannel {
  readonly antennas: number;
  readonly users: number;
  readonly taps: number;
  readonly frameLength: number;
  regularization: number = 0;
  #memory: KernelMemory;
  #channel!: ComplexArray;
  #inverses!: InverseCopy;
  /** For inverses in singles: the largest of their traces, and the same channel in doubles. */
  #largestTrace?: number;
  #inDoubles?: Prepared;
  #strongest = 0;

  constructor(size: FrameSize) {
    const { antennas, users, taps, frameLength } = size;
    [this.antennas, this.users, this.taps, this.frameLength] = [antennas, users, taps, frameLength];
    this.#memory = lastMemory && describe(lastMemory.matrices) === describe(size)
      ? lastMemory
      : { matrices: new BinMatrices(new Workspace(), size, frameLength) };
    lastMemory = this.#memory.matrices.workspace.bytes <= KEPT_BYTES ? this.#memory : undefined;
  }

  /** A singular channel throws, and leaves the last one in place. */
  load(channel: ComplexArray, regularization: number, precision: Precision): this {
    this.#memory.owner = undefined;
    const matrices = this.#memory.matrices.load(channel, regularization, precision);
    this.#inverses = matrices.inverses.copy();
    this.#strongest = matrices.precision === "single" ? matrices.strongest : 0;
    this.#largestTrace = undefined;
    this.#inDoubles = undefined;
    this.#channel = ComplexArray.copyOf(channel.shape, channel.data);
    this.regularization = regularization;
    this.#memory.owner = this;
    return this;
  }

  /** This channel in the kernels' memory, until the next of its size is loaded. */
  open(): BinMatrices {
    if (this.#memory.owner !== this) {
      const matrices = new BinMatrices(new Workspace(), this, this.frameLength);
      this.#memory = {
        matrices: matrices.restore(this.#channel, this.regularization, this.#inverses),
        owner: this,
      };
    }
    return this.#memory.matrices;
  }

  get precision(): Precision {
    return this.#inverses.precision;
  }

  /** The same, in doubles unless singles serve a signal's dynamic range. */
  openFor(dynamicRangeOf: (strongest: number) => number): BinMatrices {
    if (this.precision === "double") return this.open();
    const dynamicRange = dynamicRangeOf(this.#strongest);
    const { taps, frameLength: symbols } = this;
    const floor = singleFloorOf({ strongest: this.#strongest, dynamicRange, symbols, taps });
    this.#largestTrace ??= this.#inverses.largestTrace(this.frameLength);
    if (floor !== undefined && this.#largestTrace < 1 / floor) return this.open();
    this.#inDoubles ??= new Prepared(this).load(this.#channel, this.regularization, "double");
    return this.#inDoubles.open();
  }

  /** The mean over bins of a user's diagonal entry of the inverse. */
  meanInverseDiagonal(user: number): number {
    const entries = indices(this.frameLength).map((bin) =>
      this.#inverses.entry(bin, user, user).re
    );
    return sum(entries) / this.frameLength;
  }

  matrix(bin: number): ComplexArray {
    this.#checkBin(bin);
    const { frameLength } = this;
    return responseAt(
      this.#channel,
      (tap) => -2 * Math.PI * (tap * bin % frameLength) / frameLength,
    );
  }

  inverse(bin: number): ComplexArray {
    this.#checkBin(bin);
    // The conjugate of a Hermitian matrix is its transpose.
    return ComplexArray.build([this.users, this.users], (i, j) => this.#inverses.entry(bin, j, i));
  }

  #checkBin(bin: number): void {
    checkCount("bin", bin, 0, this.frameLength - 1);
  }
}
