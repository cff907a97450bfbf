// When a SINR or its interval would mislead.
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { toDb } from "../numeric/decibels.ts";
import { studentQuantile } from "../numeric/intervals.ts";
import { type Diagnostic, diagnostic, type MessagePart, option } from "../options/diagnostics.ts";
import { earlierFrameWarnings } from "./earlier_frames.ts";
import {
  detectsWithEstimate,
  framesForGamma,
  framesForTail,
  namePoints,
  type Readings,
  realizationsOf,
  warnOfWorst,
} from "./meter.ts";
import type { SinrOptions } from "./sinr_options.ts";
import { channelDraws, measuredFrames } from "./unseen_frames.ts";
import { excessOverOne, unbiasedSinr, worstScale, worstSpread } from "./user_totals.ts";

export const UNFIT_TABLES: readonly MessagePart[] = [
  "the paper's scale factors do not fit this channel, so use ",
  option("scaling", "calibrated"),
];

/** Fewer frames give too uncertain a standard error to blame the calibration. */
const LEAST_TELLING_FRAMES = 8;
/** The standard error of a model's calibration that misses its target by far. */
const ROUGH_CALIBRATION = 0.02;
/** No advice asks for more frames, or for more realizations, than this. */
const MOST_ADVISED = { frames: 1e6, realizations: 1e5, tracks: 1e5 };
/** Past this relative deviation of the frames' powers, a few frames hold most of the total. */
const HEAVY_DEVIATION = 3;
/** From this relative deviation of the power on, frames that were not seen may hold much of the error. */
const TELLING_DEVIATION = 0.45;
/** The same for a set, whose normalization hides some of it, and for the error power itself. */
const TELLING_SET_DEVIATION = 0.4;
const TELLING_ERROR_DEVIATION = 0.6;
/** A set's β rests on about R·K²·L fades. With fewer than this, its interval may cover under 90 %. */
const LEAST_FADES = 48;

/**
 * The frames that an interval needs. The error power is skewed about as a gamma law. The transmit
 * power goes as 1/λ for a small eigenvalue λ, and so shows the tail of what a set's β rests on, and
 * of the interference, which goes as its square.
 */
function framesNeeded({ point, setup, moments: { errorPower, txPowerRatio } }: Readings): number {
  const { csiError, pilots, ageingDelay, ageingSteps, link } = setup.scenario;
  const { isSet } = realizationsOf(setup);
  // What the downlink pays in power for a weak channel, the uplink pays in noise.
  const hasHeavyErrors = knowledgeOf(setup.scenario).followsFading || link === "uplink";
  const interferes = point.precoder !== "zf" || csiError || pilots || ageingDelay || ageingSteps;
  const error = errorPower.relativeDeviation < TELLING_ERROR_DEVIATION
    ? 0
    : errorPower.relativeDeviation;
  const power = txPowerRatio.relativeDeviation < (isSet ? TELLING_SET_DEVIATION : TELLING_DEVIATION)
    ? 0
    : txPowerRatio.relativeDeviation;
  return Math.max(
    hasHeavyErrors ? framesForTail(error) : framesForGamma(error),
    isSet ? framesForTail(power) : 0,
    isSet ? LEAST_FADES / (point.users ** 2 * (setup.span + 1)) : 0,
    interferes
      ? Math.min(framesForTail(Math.sqrt((1 + power ** 2) ** 4 - 1)), 10 * framesForTail(power))
      : 0,
  );
}

/** Whether frames that have not been drawn yet, and that a longer run would draw, may matter. */
function lacksFrames(readings: Readings): boolean {
  const realizations = realizationsOf(readings.setup);
  if (realizations.isSet) return realizations.areMetVeryUnevenlyBy(readings.frames);
  const needed = Math.max(
    framesNeeded(readings),
    framesForTail(readings.moments.txPowerRatio.relativeDeviation),
  );
  return needed > readings.frames && needed <= MOST_ADVISED.frames;
}

/** Why a result that calibration should have fixed is off, and what to do. */
function explainMiss(readings: Readings): readonly MessagePart[] {
  const { scenario, isWishart } = readings.setup;
  if (scenario.scaling === "wishart" && !isWishart) return UNFIT_TABLES;
  if (readings.frames < LEAST_TELLING_FRAMES) {
    return ["so few frames may show that by chance, so run more frames"];
  }
  const isComputed = scenario.scaling === "theory" && readings.factorError === undefined;
  if (isComputed && !isWishart && !lacksFrames(readings)) {
    return ["the theory is too rough for this link, so use ", option("scaling", "calibrated")];
  }
  if (scenario.scaling === "frame") {
    const isImpaired = "errorShare" in readings.moments ||
      scenario.cyclicPrefix < readings.setup.span;
    return isImpaired
      ? [
        option("scaling", "frame"),
        " shares the power as if the hardware and the prefix were ideal",
      ]
      : ["rare channel draws weigh heavily here, so run more frames"];
  }
  const isRough = Math.sqrt(readings.factorError?.variance ?? 0) > ROUGH_CALIBRATION;
  const realizations = realizationsOf(readings.setup);
  if (isRough && !realizations.isSet) {
    return ["calibration ended too early, so its SINR cannot be trusted"];
  }
  if (knowledgeOf(scenario).equalizes && scenario.cyclicPrefix < readings.setup.span) {
    return [
      "calibration takes the short prefix's leak as equally strong in all bins, which fails where the " +
      "gains fade deeply; use a longer ",
      option("cyclicPrefix"),
    ];
  }
  if (!lacksFrames(readings)) {
    return ["calibration does not fit this link, so its SINR cannot be trusted"];
  }
  return realizations.isSet
    ? [`the frames weigh the realizations unevenly, so run a multiple of ${realizations.count}`]
    : ["rare channel draws weigh heavily here, so run more frames"];
}

function explainBias(readings: Readings): readonly MessagePart[] {
  const { scenario, isWishart } = readings.setup;
  if (!detectsWithEstimate(scenario) || isWishart || readings.frames < LEAST_TELLING_FRAMES) {
    return explainMiss(readings);
  }
  const cause =
    "the base station has only an estimate, whose gains differ from the true ones on this channel";
  if (scenario.scaling === "calibrated") {
    return [`${cause}, and by more in some bins than in others`];
  }
  return [
    `${cause}; to allow for that, give fixed path losses and `,
    option("scaling", "calibrated"),
  ];
}

function adviseOnRareFrames(points: readonly Readings[]): MessagePart[] {
  const { scenario } = points[0].setup;
  if (knowledgeOf(scenario).followsFading) {
    return [
      "the deepest fades dominate the SINR when the receiver tracks the fading, so compare the " +
      "error rates or spectralEfficiency instead",
    ];
  }
  const { unit } = realizationsOf(points[0].setup);
  const needed = Number(Math.max(...points.map(framesNeeded)).toPrecision(1));
  if (needed <= MOST_ADVISED[unit]) return [`trust it from about ${needed} ${unit} on`];
  const advice = `no practical number of ${unit} would settle it, so use fewer users`;
  return scenario.link === "uplink" ? [advice] : [advice, ", or ", option("normalization", "bin")];
}

export function sinrWarnings(points: readonly Readings<unknown, SinrOptions>[]): Diagnostic[] {
  return [
    ...earlierFrameWarnings(points),
    ...calibrationMisses(points),
    ...tailWarnings(points.filter(({ frames }) => frames > 1)),
    ...unreachableTarget(points),
    ...warnOfWorst(
      "unserved-users",
      points,
      (readings) => readings.frames * readings.setup.users - measuredFrames(readings),
      ({ setsPowers, sums }) => [
        setsPowers || sums.userUnsentShare?.some(Boolean)
          ? "the precoder"
          : option("power", "max-sum-rate"),
        sums.userUnsentShare?.some(Boolean)
          ? " gives some users no power in some bins. These bins have a rate of zero, and are excluded from the SINR and the uncoded error rates"
          : " gives some users no power. These users have a rate of zero, and are excluded from the SINR and the error rates",
      ],
    ),
  ];
}

/** Where the power, the bias or the users' equality is not what the scale factors promised. */
function calibrationMisses(points: readonly Readings[]): Diagnostic[] {
  const [{ setup: { scenario } }] = points;
  const member = scenario.pathLossDb === undefined ? "rank" : "user";
  return [
    ...warnOfWorst(
      "off-budget",
      // Hardware may take power, which is what the column is there to show.
      points.filter(({ moments }) => !("errorShare" in moments)),
      ({ moments }) => excessOverOne(moments.txPowerRatio),
      (readings) => {
        const missDb = toDb(readings.moments.txPowerRatio.mean).toFixed(2);
        return [`the transmit power is ${missDb} dB off its budget; `, ...explainMiss(readings)];
      },
    ),
    ...warnOfWorst(
      "bias",
      points,
      (readings) => worstScale(readings).excess,
      (readings) => {
        const { user, scale } = worstScale(readings);
        const whose = user === undefined ? "the estimates" : `the estimates of ${member} ${user}`;
        // Where the bias is nearly all of the error, chance can leave less than nothing of it.
        const sinrDb = toDb(Math.max(0, unbiasedSinr(readings)) || 0);
        const unbiased = Number.isFinite(sinrDb)
          ? `, and without that bias sinrDb would be ${sinrDb.toFixed(2)}`
          : "";
        return [
          `${whose} are biased, with symbols scaled by ${scale.toFixed(3)}${unbiased}; `,
          ...explainBias(readings),
        ];
      },
    ),
    ...warnOfWorst(
      "unequal-sinrs",
      scenario.power === "equal-sinr" ? points.filter(({ setsPowers }) => !setsPowers) : [],
      (readings) => worstSpread(readings).excessDb,
      (readings) => [
        `equal-sinr leaves the users' SINRs ${
          worstSpread(readings).spreadDb.toFixed(1)
        } dB apart; `,
        ...explainMiss(readings),
      ],
    ),
  ];
}

/** Where rare frames weigh heavily. */
function tailWarnings(points: readonly Readings[]): Diagnostic[] {
  const skewed = points.filter((readings) =>
    !realizationsOf(readings.setup).isOneChannel && framesNeeded(readings) > channelDraws(readings)
  );
  return [
    ...warnOfWorst(
      "heavy-power",
      points,
      ({ moments }) => moments.txPowerRatio.relativeDeviation - HEAVY_DEVIATION,
      () => [
        "a few nearly singular channels take most of the power, and the one β for all frames is set by them",
      ],
    ),
    ...skewed.length === 0 ? [] : [diagnostic(
      "rare-frames",
      `With ${namePoints(skewed)} a few rare frames dominate the average. The confidence ` +
        "interval may be too narrow, and the measured gain may be too high; ",
      ...adviseOnRareFrames(skewed),
      ".",
    )],
  ];
}

function unreachableTarget(points: readonly Readings<unknown, SinrOptions>[]): Diagnostic[] {
  const { targetIntervalDb = Infinity } = points[0].setup.scenario;
  const floorDb = ({ factorError: error }: Readings): number =>
    error ? toDb(Math.exp(2 * studentQuantile(error.freedom) * Math.sqrt(error.variance))) : 0;
  const advice = realizationsOf(points[0].setup).isSet ? "bring more realizations" : "ask for less";
  return warnOfWorst(
    "unreachable-target",
    points,
    (readings) => floorDb(readings) - targetIntervalDb,
    (readings) => [
      `the scale factors alone leave an interval of ${
        floorDb(readings).toPrecision(2)
      } dB, so no ` +
      `number of frames meets the target; ${advice}`,
    ],
  );
}
