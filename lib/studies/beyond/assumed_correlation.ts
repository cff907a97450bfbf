// What a link loses when its tables were made for another correlation than the true one.
import type { Markish } from "@observablehq/plot";
import { guide, simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import {
  type ArraySize,
  drawChannel,
  drawSymbols,
  fromDb,
  precode,
  propagate,
  receive,
  scaleFactors,
  steps,
  theory,
  toDb,
} from "../../mod.ts";
import { indices } from "../../numeric/lists.ts";
import { Moments } from "../../numeric/moments.ts";
import { type Comparison, equals, FLOOR_DB } from "../claims.ts";
import { SHORT_RAYLEIGH, type StudyContext, type StudyPart } from "../study.ts";

const SNRS_DB = [-10, 10];
const TOLERATED_DB = 0.5;
const LARGEST_CORRELATION = 0.99;
/** The true correlation of the figure, and those that its tables assume. */
const CORRELATION = 0.7;
const ASSUMED = steps(0.5, 0.1, 0.9);
const FRAMES = 60;

interface Link extends ArraySize {
  readonly snrDb: number;
  readonly correlation: number;
}

/** The SINR, and the transmit power over the budget. */
interface Outcome {
  readonly sinrDb: number;
  readonly txPowerDb: number;
}

export function assumedCorrelation(context: StudyContext): StudyPart {
  const links = SNRS_DB.map((snrDb) => ({ ...context.size, snrDb, correlation: CORRELATION }));
  const rowOf = (link: Link, assumed: number, { sinrDb, txPowerDb }: Outcome): object => ({
    curve: `${link.snrDb} dB`,
    snrDb: link.snrDb,
    assumed,
    lossDb: predict(link, link.correlation).sinrDb - sinrDb,
    txPowerDb,
  });
  const lines = links.flatMap((link) =>
    steps(ASSUMED[0], 0.01, ASSUMED.at(-1)!).map((assumed) =>
      rowOf(link, assumed, predict(link, assumed))
    )
  );
  const runs = links.flatMap((link) =>
    ASSUMED.map((assumed) => ({
      link,
      assumed,
      predicted: predict(link, assumed),
      ...send(link, assumed, context),
    }))
  );
  const rows = runs.map(({ link, assumed, measured }) => rowOf(link, assumed, measured));
  const comparisons = (name: keyof Outcome): Comparison[] =>
    runs.map((
      { predicted, measured, errors },
    ) => [predicted[name], measured[name], Math.max(FLOOR_DB, 4 * errors[name])]);
  const marksOf = (y: string): Markish[] => [
    guide({ y: TOLERATED_DB, label: `${TOLERATED_DB} dB tolerated` }),
    theoryLine(lines, { x: "assumed", y, stroke: "curve" }),
    simulatedPoints(rows, { x: "assumed", y, stroke: "curve" }),
  ];
  const x = { label: `Assumed correlation, where the true one is ${CORRELATION}` };
  return {
    sheets: [{
      name: "assumed-correlation-loss",
      caption:
        "Tables for too high a correlation send too little power, and lose SINR. Lines are " +
        "large-system theory, and markers are simulated.",
      rows,
      figure: { x, y: { label: "Loss of SINR (dB)" }, marks: marksOf("lossDb") },
    }, {
      name: "assumed-correlation-power",
      caption:
        "Tables for too low a correlation seem to gain, but only because they exceed the budget.",
      rows,
      figure: { x, y: { label: "Transmit power over budget (dB)" }, marks: marksOf("txPowerDb") },
    }, {
      name: "assumed-correlation-range",
      headings: {
        correlation: "True correlation",
        least: "Least that may be assumed",
        most: "Most that may be assumed",
      },
      caption:
        "The correlations that a table may assume, by large-system theory, before the link " +
        "exceeds its budget or loses SINR by 0.5 dB. The stronger the correlation, the better it must be known.",
      rows: SNRS_DB.flatMap((snrDb) =>
        [0.3, 0.5, 0.7, 0.9].map((correlation) => {
          const link = { ...context.size, snrDb, correlation };
          const [least, most] = [0, LARGEST_CORRELATION].map((end) => farthestTolerated(link, end));
          return { snrDb, correlation, least, most };
        })
      ),
    }],
    findings: [
      equals("Tables for a wrong correlation give the predicted SINR (dB)", comparisons("sinrDb")),
      equals("They also give the predicted transmit power (dB)", comparisons("txPowerDb")),
    ],
  };
}

/** The true link's statistics, under the α and β of the assumed correlation. */
function predict(link: Link, assumed: number): Outcome {
  const [truth, { alpha, betaRzf }] = [link.correlation, assumed]
    .map((correlation) => theory({ ...link, channel: "rayleigh", correlation })[0]);
  const interference = truth.diagonalVariance + (link.users - 1) * truth.offDiagonalVariance;
  const noise = fromDb(-link.snrDb) / betaRzf ** 2;
  const bias = alpha / truth.alpha - 1;
  return {
    sinrDb: -toDb(bias ** 2 + alpha ** 2 * (interference + noise)),
    txPowerDb: 2 * toDb(betaRzf / truth.betaRzf),
  };
}

/** Sends frames on the tables of the assumed correlation. The `errors` are standard errors. */
function send(
  link: Link,
  assumed: number,
  { seed, effort }: StudyContext,
): { measured: Outcome; errors: Outcome } {
  const { antennas, users, snrDb, correlation } = link;
  const { frameLength, ...model } = SHORT_RAYLEIGH;
  const factors = scaleFactors({ ...link, channel: "rayleigh", correlation: assumed });
  const [errorPower, txPower] = [new Moments(), new Moments()];
  for (const frame of indices(effort(FRAMES))) {
    const channel = drawChannel({ ...model, antennas, users, correlation, seed, frame });
    const symbols = drawSymbols({ users, frameLength, seed, frame });
    const samples = precode({ channel, symbols, factors });
    const received = propagate({ channel, samples, snrDb, seed, frame });
    const estimates = receive({ received, factors, cyclicPrefix: model.taps - 1 });
    errorPower.add(estimates.minus(symbols).meanPower());
    txPower.add(samples.meanPower() * antennas / users);
  }
  const errorDb = ({ mean, standardError }: Moments): number => toDb(1 + standardError / mean);
  return {
    measured: { sinrDb: -toDb(errorPower.mean), txPowerDb: toDb(txPower.mean) },
    errors: { sinrDb: errorDb(errorPower), txPowerDb: errorDb(txPower) },
  };
}

/** By bisection between the true correlation and `end`, to three decimals. */
function farthestTolerated(link: Link, end: number): number {
  const best = predict(link, link.correlation).sinrDb;
  let [near, far] = [link.correlation, end];
  while (Math.abs(far - near) > 1e-4) {
    const middle = (near + far) / 2;
    const { sinrDb, txPowerDb } = predict(link, middle);
    if (Math.max(best - sinrDb, txPowerDb) > TOLERATED_DB) far = middle;
    else near = middle;
  }
  return Number(near.toFixed(3));
}
