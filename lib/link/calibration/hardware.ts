// What the nonlinear hardware does to each user, from frames sent with and without it.
import { fastLength } from "../../kernels/fourier.ts";
import type { Complex, ComplexArray } from "../../numeric/complex_array.ts";
import { type Groups, inPolarForm, shrunkToLine } from "../../numeric/jackknife.ts";
import { indices, innerProduct, quotient, sum } from "../../numeric/lists.ts";
import { InputError } from "../../options/errors.ts";
import { areAlike } from "../../precoding/sinr_model.ts";
import type { Reception } from "../receivers/reception.ts";
import { LinkSetup } from "../setup.ts";
import { type Finding, findingOf, type Prediction, type RoundGoal } from "./tally.ts";

/** From this length on, a frame has the peaks between its samples that a longer one has. */
const LEAST_SHORT_FRAME = 256;

/**
 * A record has these sums for each user, and then for each rank in path loss. Each holds them through
 * the real link, and then through the linear one.
 * - SERVED, SHARE: 1 for each frame in which it gets any power, and its share of the powers.
 * - REAL, IMAGINARY, POWER: the factor from a symbol to its noiseless estimate, and that estimate's
 *   power over the symbol's.
 * - NOISE, BUDGET_NOISE: what the estimate gets from the noise, and from one as strong as the budget
 *   or, on the uplink, as the detector's output.
 * - BIN_POWER, BIN_REAL, BIN_IMAGINARY: the power that reaches the user before any equalizer, and
 *   its correlation with that of the linear link, both over the budget.
 */
const [SERVED, SHARE, REAL, IMAGINARY, POWER, NOISE, BUDGET_NOISE] = indices(7);
const [BIN_POWER, BIN_REAL, BIN_IMAGINARY, LINEAR] = [7, 8, 9, 10];
const VALUES = 2 * LINEAR;

export function hardwareRecordWidth(users: number): number {
  return 2 * VALUES * users;
}

/** The built-in stages treat a sample alike in any frame, so a long one is cut to about the channel. */
export function hardwareFrameLength({ options, precoders, ensemble }: LinkSetup): number {
  const { model, frameLength } = ensemble;
  const length = fastLength(Math.max(LEAST_SHORT_FRAME, Math.ceil(1.5 * model.taps)));
  const dependsOnLength = model.frameLength !== undefined || options.transmitter !== undefined ||
    precoders.some(({ sees }) => sees === "band");
  return dependsOnLength || 2 * length > frameLength ? frameLength : length;
}

/** The link on which hardware is measured. A short prefix in a long frame matters little to that. */
export function hardwareSetup(setup: LinkSetup): LinkSetup {
  const { options, points, ensemble } = setup;
  const frameLength = hardwareFrameLength(setup);
  const changed = {
    ...frameLength < ensemble.frameLength && { frameLength, cyclicPrefix: undefined },
    mcs: undefined,
    scaling: setup.scaling,
    propagation: undefined,
    ebN0Db: undefined,
    snrDb: points.map(({ snrDb }) => snrDb),
  };
  return new LinkSetup({ ...options, ...changed }, {}, setup);
}

/** Adds one link's frame. Users that equalize need the `linearBins` of the same frame. */
export function addHardwareRecord(
  reception: Reception,
  link: { isLinear: boolean; powers: Float64Array; linearBins?: ComplexArray },
  record: Float64Array,
): void {
  const { isLinear, powers, linearBins } = link;
  const { frame: { order }, received, sent, gain, bins } = reception;
  order.forEach((k, rank) => {
    if (gain[k] === 0) return;
    const budget = reception.distortionReference(k);
    const energy = innerProduct(sent.view(k), sent.view(k)).re;
    const factor = innerProduct(received.view(k), sent.view(k));
    const variances = reception.noiseVariance(k);
    const values = new Float64Array(LINEAR);
    values[SERVED] = 1;
    values[SHARE] = powers[k] / sum(powers);
    values[REAL] = factor.re * gain[k] / energy;
    values[IMAGINARY] = factor.im * gain[k] / energy;
    values[POWER] = innerProduct(received.view(k), received.view(k)).re * gain[k] ** 2 / energy;
    values[NOISE] = typeof variances === "number" ? variances : sum(variances) / variances.length;
    values[BUDGET_NOISE] = reception.weightPower(k) * budget;
    if (bins && linearBins) {
      const correlation = innerProduct(bins.view(k), linearBins.slice(k).data);
      values[BIN_POWER] = innerProduct(bins.view(k), bins.view(k)).re / (bins.length * budget);
      values[BIN_REAL] = correlation.re / (bins.length * budget);
      values[BIN_IMAGINARY] = correlation.im / (bins.length * budget);
    }
    for (const place of [k, order.length + rank]) {
      record.set(values, VALUES * place + (isLinear ? LINEAR : 0));
    }
  });
}

/** What was found of some users together. */
interface Effect extends Complex {
  readonly served: number;
  readonly share: number;
  readonly distortion: number;
  readonly meanDistortion: number;
  /** 1/SINR, and what a unit of distortion adds to it. */
  readonly errorPower: number;
  readonly distortionWeight: number;
}

/** The gain is a ratio of two means over the same frames, in which the fading cancels. */
function effectOf(sums: Float64Array, places: readonly number[]): Effect {
  const total = new Float64Array(VALUES);
  for (const place of places) {
    for (let at = 0; at < VALUES; at++) total[at] += sums[VALUES * place + at];
  }
  const linear = { re: total[LINEAR + REAL], im: total[LINEAR + IMAGINARY] };
  const { re, im } = quotient({ re: total[REAL], im: total[IMAGINARY] }, linear);
  const squared = re ** 2 + im ** 2;
  const signal = (linear.re ** 2 + linear.im ** 2) / total[SERVED];
  const distortion = Math.max(0, total[POWER] / squared - total[LINEAR + POWER]) /
    total[BUDGET_NOISE];
  // E|r/gain − linear|², in which no frame or bin weighs more than another.
  const residual =
    (total[BIN_POWER] - 2 * (re * total[BIN_REAL] + im * total[BIN_IMAGINARY])) / squared +
    total[LINEAR + BIN_POWER];
  return {
    re,
    im,
    served: total[SERVED] / places.length,
    share: total[SHARE] / total[SERVED],
    distortion,
    meanDistortion: total[BIN_POWER] > 0 ? Math.max(0, residual / total[SERVED]) : distortion,
    errorPower: Math.max(Number.EPSILON, (total[POWER] + total[NOISE]) / (squared * signal) - 1),
    distortionWeight: total[BUDGET_NOISE] / signal,
  };
}

export function analyseHardware(groups: Groups, goal: RoundGoal): Finding {
  const { setup, sent } = goal;
  const { total, replicates } = groups;
  const everyone = indices(setup.ensemble.model.users);
  const ofAll = effectOf(total, everyone);
  const size = Math.hypot(ofAll.re, ofAll.im);
  if (!(size > 1e-12 && size < Infinity)) {
    throw new InputError("The transmitter leaves nothing of the signal; check its stages.");
  }
  // Each place in the users' table may have its own constellation.
  const symbolsDiffer =
    new Set(setup.source.constellations.map(({ bitsPerSymbol }) => bitsPerSymbol)).size > 1;
  // Otherwise a calibrated uplink has the same users, with the same arrival powers, in every frame.
  const { fixedDb, rangeDb } = setup.direction === "uplink" && !symbolsDiffer
    ? { fixedDb: [0] }
    : setup.pathLoss;
  const usersAreAlike = areAlike(sent.statistics);
  const byRank = fixedDb === undefined && new Set(rangeDb).size !== 1;
  const byUser = !usersAreAlike || new Set(fixedDb).size > 1 ||
    (!byRank && (symbolsDiffer || setup.power === "max-sum-rate"));

  // A table has an entry for each user or each rank. One that is never served takes that of all users.
  const isServed = (place: number): boolean => total[VALUES * place + SERVED] > 1;
  const tableFrom = (first: number, differs: boolean): Table => {
    const effectsOf = (sums: Float64Array): Effect[] => {
      const pooled = effectOf(sums, everyone);
      return everyone.map((k) =>
        differs && isServed(first + k) ? effectOf(sums, [first + k]) : pooled
      );
    };
    const found = effectsOf(total);
    const rawOf = (sums: Float64Array): number[] =>
      effectsOf(sums).map(({ distortion }) => distortion);
    // Alike users get some distortion that is white, and some that follows their own share of the power.
    const distortionsOf = differs && usersAreAlike && !symbolsDiffer
      ? shrunkToLine(groups, rawOf, found.map(({ share }) => share))
      : rawOf;
    return { found, distortionsOf, ...inPolarForm(groups, effectsOf) };
  };
  const users = tableFrom(0, byUser);
  const ranks = byRank ? tableFrom(everyone.length, true) : undefined;

  // A user that gets no power in these frames keeps what an earlier round found.
  const orEarlier = (values: number[], earlier?: readonly number[]): number[] =>
    values.map((value, k) => isServed(k) ? value : earlier?.[k] ?? value);
  const earlier = sent.impairments?.byUser;
  const over = (own: number, usual: number): number => usual > 0 ? own / usual : 1;
  const impairments = {
    byUser: {
      gains: users.sizesOf(total),
      phases: users.phasesOf?.(total),
      distortions: orEarlier(users.distortionsOf(total), earlier?.distortions),
      meanDistortions: orEarlier(
        users.found.map((own) => own.meanDistortion),
        earlier?.meanDistortions,
      ),
    },
    byRank: ranks && {
      gains: ranks.found.map(({ re, im }) => Math.hypot(re, im) / size),
      distortions: ranks.distortionsOf(total).map((own) => over(own, ofAll.distortion)),
      meanDistortions: ranks.found.map((own) => over(own.meanDistortion, ofAll.meanDistortion)),
    },
  };

  // The rows are by rank where there are ranks, and the users' errors then average out.
  const { found, sizesOf, distortionsOf } = ranks ?? users;
  const mostServed = Math.max(...found.map(({ served }) => served));
  const servedShares = found.map(({ served }) => served / mostServed);
  const errorPowerAt = (distortion: number, k: number): number =>
    found[k].errorPower + (distortion - found[k].distortion) * found[k].distortionWeight;
  const predictions = replicates.map((sums): Prediction => {
    const balanced = goal.balances ? distortionsOf(sums).map(errorPowerAt) : undefined;
    return { gains: sizesOf(sums), servedShares, balanced };
  });
  const errorPowers = found.map(({ errorPower }) => errorPower);
  return findingOf({ impairments }, predictions, errorPowers, goal.wantedError);
}

type Table = ReturnType<typeof inPolarForm> & {
  found: Effect[];
  distortionsOf(sums: Float64Array): number[];
};
