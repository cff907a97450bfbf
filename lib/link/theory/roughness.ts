// When a theory may be off by more than 0.2 dB. "How rough it is" in docs/theory.md has the rule's test.
import type { ChannelModel } from "../../channel/model.ts";
import { groupBy, sum } from "../../numeric/lists.ts";
import {
  type Diagnostic,
  diagnostic,
  type MessagePart,
  option,
} from "../../options/diagnostics.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { LinkStatistics } from "../../precoding/sinr_model.ts";
import { nameSnrs } from "../../precoding/point_names.ts";

/** How far a SINR may be off, by cause. */
export interface ErrorsDb {
  /** The system is not infinitely large. */
  readonly ofLimit: number;
  /** The model's bins are not quite Gaussian. */
  readonly ofModel: number;
  /** The estimate is not equally good in all bins. */
  readonly ofPilots: number;
  /** The mean over drawn path losses has only so many draws. */
  readonly ofDraws?: number;
}

const TOLERATED_DB = 0.2;

/**
 * The least of the users' dimensions. RZF that `passes` only a small share of a symbol acts like time
 * reversal, which needs no limit, so that user's dimensions count for more.
 */
export function countedDimensions(
  dimensions: readonly number[],
  passes: readonly number[],
): number {
  return Math.min(...dimensions.map((own, k) => own / Math.min(1, 4 * passes[k])));
}

/** The error falls as the square of a user's dimensions. This bound passes 0.2 dB at about 2.5 of them. */
export function limitErrorDb(dimensions: number): number {
  return 1.3 / dimensions ** 2;
}

/** The interference that RZF leaves by choice. */
export interface RegularizedLeak {
  /** Statistics with no other variance. */
  readonly statistics: LinkStatistics;
  /** Its share in each user's error, or in that of all, were the powers equal and the noise ρ. */
  readonly matchedShares: readonly number[];
  readonly dimensions: number;
}

/**
 * This interference is known only to a share of about 1/d. In an MMSE filter that error cancels against the one in
 * the noise. It remains as far as a user's `shares` of the interference differ from such a filter's.
 */
export function leakErrorDb(
  { matchedShares, dimensions }: RegularizedLeak,
  shares: readonly (number | undefined)[],
  balancedPowers?: Float64Array,
): number {
  const misses = shares.map((share, k) =>
    share === undefined ? 0 : share - matchedShares[k % matchedShares.length]
  );
  // Equal SINRs spread each user's miss over all, as far as that user takes the power.
  const miss = balancedPowers
    ? Math.abs(sum(misses.map((own, k) => own * balancedPowers[k]))) / sum(balancedPowers)
    : Math.max(...misses.map(Math.abs));
  return 3 * miss / dimensions;
}

export function isRough({ ofLimit, ofModel, ofPilots, ofDraws = 0 }: ErrorsDb): boolean {
  return ofLimit + ofModel + ofPilots + ofDraws > TOLERATED_DB;
}

function causesOn({ covariances }: ChannelModel): Record<keyof ErrorsDb, readonly MessagePart[]> {
  return {
    ofLimit: [
      "some users' channels have only a few dimensions beside those of the others, and " +
      "large-system theory needs many",
    ],
    ofModel: covariances!.departure?.cause ?? [],
    ofPilots: [
      "paths between samples make the estimate of ",
      option("pilots"),
      " better in some bins than in others",
    ],
    ofDraws: [
      "the result varies much with the drawn path losses, which a fixed ",
      option("pathLossDb"),
      " avoids",
    ],
  };
}

/** One warning for each cause that is the largest at some rough point. */
export function roughnessWarnings(
  model: ChannelModel,
  points: readonly { point: LinkPoint; errorsDb: ErrorsDb }[],
  advice: readonly MessagePart[],
): Diagnostic[] {
  const { antennas, users } = model;
  const causes = causesOn(model);
  const causeOf = ({ errorsDb }: typeof points[number]): keyof ErrorsDb =>
    (Object.keys(causes) as (keyof ErrorsDb)[])
      .reduce((most, cause) => (errorsDb[cause] ?? 0) > errorsDb[most]! ? cause : most);
  return groupBy(points.filter(({ errorsDb }) => isRough(errorsDb)), causeOf).map((alike) => {
    const named = nameSnrs(
      alike.map(({ point }) => ({ precoder: point.precoder.name, snrDb: point.snrDb })),
    );
    return diagnostic(
      "rough-theory",
      `With ${named} (${antennas} antennas, ${users} users) the theory may be off by more than ${TOLERATED_DB} dB, because `,
      ...causes[causeOf(alike[0])],
      "; ",
      ...advice,
      ".",
    );
  });
}
