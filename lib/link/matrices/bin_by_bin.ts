// The check that a user's F in one bin does not depend on the other bins that it is given.
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { InputError } from "../../options/errors.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { RequestInput } from "../../precoding/request.ts";
import { ChunkMatrices, type Normalization } from "./chunk_matrices.ts";

/** An iteration that stops for all bins together may differ by this much in power, and no more. */
const TOLERANCE = 1e-6;

export function checkBinByBin(
  point: LinkPoint,
  input: RequestInput,
  normalization: Normalization,
  place: string,
): void {
  const last = input.channel().shape[0] - 1;
  if (last === 0 || !point.precoder.own || point.precoder.sees !== "bins") return;
  const matrixOf = (given: RequestInput): ComplexArray =>
    new ChunkMatrices(given, normalization, place).at(point);
  const alone = (): ComplexArray =>
    matrixOf({
      ...input,
      channel: () => input.channel().take([last], 0),
      frequencies: input.frequencies?.slice(last),
    });
  const reference = alone();
  const differs = (other: ComplexArray): boolean =>
    other.minus(reference).meanPower() > TOLERANCE * reference.meanPower();
  // A precoder that draws random numbers differs even from itself, and cannot be judged.
  if (!differs(matrixOf(input).take([last], 0)) || differs(alone())) return;
  throw new InputError(
    `The precoder ${point.precoder.name} gives an F in one bin that depends on the other bins, ` +
      "but it is handed any few bins at a time; take each mean, norm or sum over the last two " +
      'axes only, or export sees = "band".',
  );
}
