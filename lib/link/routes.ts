// The routes from the users' symbols to their estimates. The plain one forms F in every bin, and the
// others are shortcuts for F = A*(W + ρI)⁻¹. Tests hold each equal to the plain one.
import type { ChannelSize } from "../kernels/gram.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import type { ArraySize } from "../theory/checks.ts";
import type { Normalization } from "./matrices/chunk_matrices.ts";

/** With K > M, u is of size 1/ρ where W is singular, and under this ρ uᴴWu would keep under six digits. */
const LEAST_WIDE_REGULARIZATION = 5e-4;

/** The same for each antenna, where only a rare channel makes W singular. Three digits are then left. */
const LEAST_SINGULAR_REGULARIZATION = 1e-6;

/** Past this ρ for each antenna, B = I − ρ(W + ρI)⁻¹ would lose its digits. */
const MOST_GAIN_REGULARIZATION = 1e5;

interface GramShape extends ArraySize {
  /** Where it is false, W can be singular although K ≤ M, as when two users share a channel. */
  readonly isWishart?: boolean;
}

export interface RouteNeeds extends GramShape {
  readonly normalization: Normalization;
  /** Whether a receiver or a meter needs B in each bin. */
  readonly needsBinGains?: boolean;
  /** Whether any stage or meter works on the antennas' samples. */
  readonly needsSamples?: boolean;
  /** Whether the uplink's receivers fit their gains to what ideal transmitters would have sent. */
  readonly needsIdealUplink?: boolean;
}

interface Route {
  serves(point: LinkPoint, needs: RouteNeeds): boolean;
  /** Roughly, for one point in one bin of one antenna. */
  flops(size: ChannelSize): number;
  /** Whether its kernels can work in single precision. */
  readonly hasSingles: boolean;
}

/** A point takes the first that serves it. Each direction has a stage for each. */
export const ROUTES = {
  /** The precoder is given the symbols, and returns samples. */
  symbols: {
    serves: ({ precoder }) => precoder.sees === "symbols",
    flops: ({ users }) => 1000 * users,
    hasSingles: false,
  },
  /** The plain route, with all the bins in one call. */
  band: {
    serves: ({ precoder }) => precoder.sees === "band",
    flops: ({ users }) => 20 * users * (5 + users),
    hasSingles: false,
  },
  /** One reduction of an interpolated W serves every SNR, and the antennas are skipped, (5). */
  direct: {
    serves: (point, needs) => solvesWithGram(point, needs) && !needs.needsSamples,
    flops: () => 0,
    hasSingles: true,
  },
  /** The same, with the antennas' samples. */
  gram: { serves: solvesWithGram, flops: ({ users }) => 20 * users, hasSingles: true },
  /** (W + ρI)⁻¹ in every bin gives B and the norms of F's columns, still without F. */
  gains: {
    serves: (point, needs) => hasGramGains(point, needs) && !needs.needsIdealUplink,
    flops: ({ antennas, users }) => 4 * users ** 3 / antennas,
    hasSingles: true,
  },
  matrix: {
    serves: () => true,
    flops: ({ users, taps }) => users * (100 + (taps > 1 ? 20 * users : 0)),
    hasSingles: false,
  },
} as const satisfies Record<string, Route>;

export type RouteName = keyof typeof ROUTES;

function hasGramForm(
  { precoder, regularization }: LinkPoint,
  { antennas, users, isWishart = true }: GramShape,
): boolean {
  // ZF refuses a singular channel.
  const isTiny = regularization > 0 && regularization < LEAST_SINGULAR_REGULARIZATION * antennas;
  const losesDigits = users > antennas
    ? regularization < LEAST_WIDE_REGULARIZATION
    : !isWishart && isTiny;
  return precoder.gram !== undefined && !losesDigits;
}

/** Whether one solve with W + ρI gives all that is needed of a point. */
export function solvesWithGram(point: LinkPoint, needs: RouteNeeds): boolean {
  return hasGramForm(point, needs) && needs.normalization !== "bin" && !needs.needsBinGains;
}

/** Whether the inverse of W + ρI gives its B. */
export function hasGramGains(point: LinkPoint, size: GramShape): boolean {
  const { regularization } = point;
  const keepsDigits = regularization <= MOST_GAIN_REGULARIZATION * size.antennas ||
    regularization === Infinity;
  return hasGramForm(point, size) && keepsDigits;
}

export function routeOf(point: LinkPoint, needs: RouteNeeds): RouteName {
  return (Object.keys(ROUTES) as RouteName[]).find((name) => ROUTES[name].serves(point, needs))!;
}

/** Points of one channel estimate with the same value have the same F. */
export function matrixKey({ precoder, regularization, noiseVariance }: LinkPoint): string {
  return `${regularization} ${precoder.gram ? "" : `${noiseVariance} ${precoder.name}`}`;
}
