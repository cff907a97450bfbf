// The paper's quantities for RZF on independent Rayleigh antennas, as a table.
import { asList } from "../numeric/lists.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { checkSize, noiseVarianceAt, type OperatingPoint } from "./checks.ts";
import { type RzfStatistics, rzfStatistics } from "./rzf_statistics.ts";

export const MOST_ROWS = 100_000;

/** The options of `theory` for the paper's own link. Each takes one value or a list. */
export interface TheoryOptions {
  /** M, from 1 to 4096. */
  antennas: number | readonly number[];
  /** K, from 1 to 256. */
  users: number | readonly number[];
  /** The input SNR 1/σ², from −80 to 80 dB. */
  snrDb: number | readonly number[];
}

/**
 * The paper's quantities at one operating point. On another link they describe the row's precoder, at
 * equal powers for β, and are means over the users.
 */
export interface PaperQuantities extends OperatingPoint, RzfStatistics {
  /** γ_eq, the SINR as the paper prints it, without a user's own inter-symbol interference. */
  gammaEq: number;
  /** γ_exact, the SINR that a simulation meets. On the paper's link it is 1/(α − 1). */
  gammaExact: number;
  /** β_ZF, the power factor of ZF on a known channel: √(M − K) on independent antennas, and 0 where ZF cannot serve the users. */
  betaZf: number;
}

/** One row for each combination of antennas, users and SNR, by quadrature. */
export function paperQuantities(options: TheoryOptions): PaperQuantities[] {
  const lists = [options.antennas, options.users, options.snrDb].map(asList);
  const count = lists.reduce((product, list) => product * list.length, 1);
  if (count < 1 || count > MOST_ROWS) {
    throw inputError(
      "too-large",
      option("antennas"),
      ", ",
      option("users"),
      " and ",
      option("snrDb"),
      ` give ${count} combinations; give from 1 to ${MOST_ROWS}.`,
    );
  }
  const points = lists[0].flatMap((antennas) =>
    lists[1].flatMap((users) => lists[2].map((snrDb) => ({ antennas, users, snrDb })))
  );
  points.forEach(checkSize);
  return points.map(theoryAt);
}

function theoryAt(point: OperatingPoint): PaperQuantities {
  const noiseVariance = noiseVarianceAt(point.snrDb);
  const statistics = rzfStatistics(point, noiseVariance);
  const { alpha, lambdaAlpha, lambdaBeta, offDiagonalVariance } = statistics;
  const interference = offDiagonalVariance * (point.users - 1);
  return {
    ...point,
    ...statistics,
    gammaEq: 1 / (alpha ** 2 * (interference + noiseVariance * lambdaBeta)), // (21)
    gammaExact: 1 / (alpha * noiseVariance * lambdaAlpha), // α − 1 = ασ²λ_α, by (19)
    betaZf: Math.sqrt(Math.max(0, point.antennas - point.users)),
  };
}
