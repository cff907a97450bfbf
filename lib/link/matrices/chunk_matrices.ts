// F in a chunk of bins, from a precoder's formula.
import { Rows } from "../../kernels/rows.ts";
import { SingularMatrixError } from "../../numeric/algebra/equations.ts";
import { withPool } from "../../numeric/algebra/pool.ts";
import { checkArray, ComplexArray } from "../../numeric/complex_array.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import type { Field } from "../../options/fields.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { Precoder, PrecoderFunction } from "../../precoding/precoder.ts";

import { type Dependence, type RequestInput, Requests } from "../../precoding/request.ts";

import type { ArraySize } from "../../theory/checks.ts";

/** One β for all bins and frames, as in the paper, or unit columns of F in each bin. */
export type Normalization = "ensemble" | "bin";

export const NORMALIZATION_FIELD: Field = {
  kind: "word",
  placeholder: "kind",
  help: "ensemble, for the paper's one β, or bin, for unit columns of F",
  default: "ensemble",
  choices: ["ensemble", "bin"],
};

/** A chunk's channel, and the few arrays that a formula makes of it, stay in the cache. */
const CHUNK_ENTRIES = 2 ** 16;
const AXES = ["bin", "antenna", "user"];

export function binsPerChunk({ antennas, users }: ArraySize): number {
  return Math.ceil(CHUNK_ENTRIES / (antennas * users));
}

/** Writes some columns of M·K rows of bins as the first rows of `target`, and returns those. */
export function writeMatrices(rows: Rows, columns: readonly number[], target: Rows): Rows {
  // Neighbouring columns go together.
  for (let at = 0, count; at < columns.length; at += count) {
    for (count = 1; columns[at + count] === columns[at] + count;) count++;
    target.select(at, count).setTranspose(rows.window(columns[at], count));
  }
  return target.select(0, columns.length);
}

/** The same columns as an array [bin, antenna, user]. */
export function toMatrices(rows: Rows, columns: readonly number[], users: number): ComplexArray {
  return rows.workspace.borrow((workspace) => {
    const matrices = writeMatrices(
      rows,
      columns,
      Rows.packed(workspace, columns.length, rows.count),
    );
    return ComplexArray.copyOf([columns.length, rows.count / users, users], matrices.viewAll());
  });
}

/** Gives F at each point for one chunk of bins. A formula that reads no noise is called once. */
export class ChunkMatrices {
  readonly #requests: Requests;
  #noiseFree?: { precoder: Precoder; matrix: ComplexArray };

  constructor(input: RequestInput, readonly normalization: Normalization, readonly place: string) {
    this.#requests = new Requests(input);
  }

  /** Whether the last F serves its precoder at every SNR. */
  get isNoiseFree(): boolean {
    return this.#noiseFree !== undefined;
  }

  /** `isFinite` is a caller's quicker test, which is given a new F unless that is to be normalized. */
  at(point: LinkPoint, isFinite?: (matrix: ComplexArray) => boolean): ComplexArray {
    const { precoder } = point;
    if (this.#noiseFree?.precoder === precoder) return this.#noiseFree.matrix;
    const reads = new Set<Dependence>();
    const request = this.#requests.create(precoder, point, reads);
    const normalizes = this.normalization === "bin" && !precoder.setsPowers;
    const form = (formula: PrecoderFunction): ComplexArray =>
      checkMatrix(
        withPool(() => formula(request)),
        request.channel.shape,
        normalizes ? undefined : isFinite,
      );
    const given = precoder.own
      ? precoder.own.run(this.place, form)
      : explainSingular(precoder, this.place, () => form(precoder.matrix));
    const matrix = normalizes ? withUnitColumns(given) : given;
    this.#noiseFree = reads.has("noise") ? undefined : { precoder, matrix };
    return matrix;
  }
}

function explainSingular(
  { name }: Precoder,
  place: string,
  call: () => ComplexArray,
): ComplexArray {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw inputError(
      "singular-channel",
      `The channel is singular in a bin of ${place}, as when two users share a channel, ` +
        `so ${name} has no inverse there; use `,
      option("precoder", "rzf"),
      ", with a large enough ",
      option("regularization"),
      ".",
    );
  }
}

function checkMatrix(
  matrix: unknown,
  shape: readonly number[],
  isFinite?: (matrix: ComplexArray) => boolean,
): ComplexArray {
  if (matrix instanceof ComplexArray && String(matrix.shape) === String(shape)) {
    if (!isFinite?.(matrix)) checkArray("F", matrix, AXES);
    return matrix;
  }
  const found = matrix instanceof ComplexArray
    ? `shape [${matrix.shape.join(", ")}]`
    : quote(matrix);
  throw new InputError(
    `it returned ${found}; return a ComplexArray of the channel's shape, [${shape.join(", ")}] ` +
      `for [${AXES.join(", ")}]`,
  );
}

/** A column of zeros stays so. */
function withUnitColumns({ shape, data }: ComplexArray): ComplexArray {
  const width = 2 * shape[2], block = shape[1] * width, scales = new Float64Array(width);
  const result = new Float64Array(data);
  for (let start = 0; start < data.length; start += block) {
    scales.fill(0);
    for (let row = start; row < start + block; row += width) {
      for (let at = 0; at < width; at++) scales[at] += data[row + at] ** 2;
    }
    for (let at = 0; at < width; at += 2) {
      const energy = scales[at] + scales[at + 1];
      scales[at] = scales[at + 1] = energy && 1 / Math.sqrt(energy);
    }
    for (let row = start; row < start + block; row += width) {
      for (let at = 0; at < width; at++) result[row + at] *= scales[at];
    }
  }
  return new ComplexArray(shape, result);
}
