// The rows that `theory` gives for one point of a link.
import { toDb } from "../../numeric/decibels.ts";
import { mean } from "../../numeric/lists.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { areAlike, perUser, pooled } from "../../precoding/sinr_model.ts";
import type { TheoryMethod } from "../../link/theory/ensemble_theory.ts";
import { isRough } from "../../link/theory/roughness.ts";
import type { PointColumns } from "../../meters/meter.ts";
import type { PaperQuantities } from "../../theory/paper_quantities.ts";
import type { SweptColumns } from "../result.ts";
import type { LinkTheory, Prediction } from "./link_theory.ts";

/** What the theory says of the whole link. */
export interface TheoryColumns {
  /** The SINR that `simulate` measures: γ_exact in decibels. */
  sinrDb: number;
  /** The SINR over the input SNR. */
  gainDb: number;
  /** `exact` for Rayleigh fading at any size, or `large-system` for the limit of many antennas and users. */
  method: TheoryMethod;
  /** Whether the SINR may be off by more than 0.2 dB on this link. A warning says why. */
  isRough: boolean;
}

/**
 * One precoder at one operating point. The paper's quantities describe that precoder, and are means over
 * the users where those differ.
 */
export interface TheoryRow extends PaperQuantities, PointColumns, TheoryColumns, SweptColumns {}

/** What the theory says of one user, beside its `sinrDb`, `gainDb`, `method` and `isRough`. */
export interface TheoryUserColumns extends TheoryColumns {
  /** The user or, where path losses are drawn, their rank from the least loss up. */
  user: number;
  /** The user's path loss; null where each frame draws its own. */
  pathLossDb: number | null;
  /** α_k, which removes the bias. */
  alpha: number;
  /** q_k on the downlink. On the uplink, what the user sends over what the nearest user does. */
  userPower: number;
}

/** One user at one point. */
export interface TheoryUserRow
  extends PointColumns, TheoryUserColumns, SweptColumns<TheoryUserColumns> {}

export function linkColumns(
  { setup, betaZf }: LinkTheory,
  point: LinkPoint,
  { statistics, meanInverse, sinr, printedSinr, method, errorsDb }: Prediction,
): Omit<TheoryRow, keyof PointColumns> {
  const { users } = setup.ensemble.model;
  const means = areAlike(statistics) ? statistics : pooled(statistics);

  return {
    lambdaAlpha: meanInverse,
    lambdaBeta: means.columnPower,
    alpha: mean(Array.from(perUser(statistics, users).meanGains, (gain) => 1 / gain)),
    betaRzf: means.columnPower ** -0.5,
    offDiagonalVariance: means.offDiagonalVariance,
    diagonalVariance: means.diagonalVariance,
    gammaEq: printedSinr,
    gammaExact: sinr,
    betaZf,
    ...sinrColumns(sinr, point.snrDb),
    method,
    isRough: isRough(errorsDb),
  };
}

export function userColumns(
  { setup }: LinkTheory,
  point: LinkPoint,
  { users, method, errorsDb }: Prediction,
): TheoryUserColumns[] {
  return users.map(({ alpha, userPower, sinr }, user) => ({
    user,
    pathLossDb: setup.pathLoss.fixedDb?.[user] ?? null,
    alpha,
    userPower,
    ...sinrColumns(sinr, point.snrDb),
    method,
    isRough: isRough(errorsDb),
  }));
}

export function sinrColumns(sinr: number, snrDb: number): Pick<TheoryColumns, "sinrDb" | "gainDb"> {
  return { sinrDb: toDb(sinr), gainDb: toDb(sinr) - snrDb };
}
