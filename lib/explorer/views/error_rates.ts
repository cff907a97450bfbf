// Bit error rates, or with an MCS block error rates, against the SNR.
import * as Plot from "@observablehq/plot";
import { isUpperBound } from "../../display/format.ts";
import { meanErrorRate } from "../../experiments/theory/theory_lines.ts";
import type { SimulationRow } from "../../experiments/result.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import { toDb } from "../../numeric/decibels.ts";
import { GRID_DB, type SnrRange, snrRangeOf } from "../engine/snr_range.ts";
import { commandLine } from "../settings/repeat.ts";
import type { Choices } from "../settings/settings.ts";
import { bitErrorRate } from "./ber_curve.ts";
import { BY_PRECODER, curves, precoderOf, rowsOf, SNR_LABEL, span } from "./curves.ts";
import {
  linePoints,
  linkJob,
  pathLossCaption,
  sceneCaption,
  theoryCaption,
  theoryPoints,
  withPooledUsers,
} from "./link.ts";
import type { Layer, View } from "./view.ts";

type TheoryRow = { precoder: string; snrDb: number; ber: number };

/** What the axis shows until a simulation has found its SNRs. */
const UNKNOWN_RANGE: SnrRange = { snrDb: [-20, 20], isFalling: true };

const ranges = new WeakMap<Choices, SnrRange | undefined>();

/** The user's own SNR points, or else those over which the curves fall, if theory can tell. */
function knownRange(choices: Choices): SnrRange | undefined {
  if (choices.scenario.snrDb !== undefined) return { snrDb: choices.snrDb, isFalling: true };
  if (ranges.has(choices)) return ranges.get(choices);
  const points = theoryPoints(choices, GRID_DB);
  const grid = points.flatMap(({ precoder, snrDb, sinrs }) =>
    sinrs.map((sinr) => ({ precoder, snrDb, sinrDb: toDb(sinr) }))
  );

  ranges.set(choices, grid.length > 0 ? snrRangeOf(choices.scenario, grid) : undefined);
  return ranges.get(choices);
}

function shownRange({ choices, range }: Layer): SnrRange {
  return range ?? knownRange(choices) ?? UNKNOWN_RANGE;
}

/** Errors are counted only where a modulation or an MCS is named. */
function withModulation(choices: Choices): Choices {
  const { scenario } = choices;
  if (scenario.mcs !== undefined) return choices;
  return { ...choices, scenario: { modulation: "qpsk", ...scenario } };
}

function scenarioOf(choices: Choices, range?: SnrRange): Scenario {
  return { ...withPooledUsers(withModulation(choices)), ...range && { snrDb: range.snrDb } };
}

export const errorRatesView: View<TheoryRow, SimulationRow> = {
  name: "error-rates",
  title: "Error rates",
  explain: ({ scenario: { mcs } }) =>
    mcs === undefined
      ? "The markers count the wrong bits of uncoded symbols. If noise and interference are " +
        "Gaussian, as under ZF on the downlink, the SINR γ alone sets the bit error rate. " +
        "Choose an MCS index under " +
        "“Modulation and coding” to count the errors of coded blocks."
      : "Each user's data is sent in 5G NR transport blocks with an LDPC code. The block error " +
        "rate is the share of these blocks that are not decoded correctly. It has no formula, so " +
        "all points are simulated.",
  equations: [{
    tex: String
      .raw`P_\text{b} \approx \frac4b\bigl(1-2^{-b/2}\bigr)\,Q\!\left(\sqrt{\frac{3\gamma}{2^b-1}}\right)\quad\text{for }2^b\text{-QAM}`,
    holds: ({ scenario: { mcs, modulation = "qpsk" } }) =>
      mcs === undefined && !["bpsk", "8psk"].includes(modulation),
  }],
  // An MCS brings its own modulation.
  uses: (key, { mcs }) => key !== "atSnrDb" && (key !== "modulation" || mcs === undefined),
  theory(choices) {
    const { mcs, modulation } = choices.scenario;
    const range = knownRange(choices);
    if (mcs !== undefined || range === undefined) return [];
    return linePoints(choices, range.snrDb).filter(({ isGaussian }) => isGaussian)
      .map((point) => ({
        precoder: point.precoder,
        snrDb: point.snrDb,
        ber: meanErrorRate(point, (sinrDb) => bitErrorRate(modulation, sinrDb)),
        theory: point.theory,
      }));
  },
  job(choices) {
    const range = knownRange(choices);
    const scenario = scenarioOf(choices, range);
    return range
      ? linkJob(choices, "rows", scenario, range.snrDb)
      : { table: "errorRates", scenario };
  },
  command: (choices, range = knownRange(choices)) =>
    range && commandLine("simulate", scenarioOf(choices, range), choices.file),
  draw(layers) {
    const [{ choices }] = layers;
    const isCoded = choices.scenario.mcs !== undefined;
    // Bits and blocks do not share an axis.
    const alike = layers.filter((layer) => (layer.choices.scenario.mcs !== undefined) === isCoded);
    const others = layers.filter((layer) => !alike.includes(layer)).map(({ pin }) => pin);
    const lines = rowsOf(alike, "theory", precoderOf).filter(({ ber }) => ber > 1e-30);
    const points = rowsOf(alike, "simulated", precoderOf);

    const y = isCoded ? "bler" : "ber";
    const measured = points.filter((row) => !isUpperBound({ ...row }, y));
    const least = Math.min(isCoded ? 1e-3 : 1e-7, ...measured.map((row) => row[y]! / 2));
    const snrs = span(alike.flatMap((layer) => shownRange(layer).snrDb), 0.03, 1);
    return {
      x: { label: SNR_LABEL, domain: snrs },
      y: { label: `${isCoded ? "Block" : "Bit"} error rate`, type: "log", domain: [least, 1.4] },
      color: BY_PRECODER,
      marks: [
        Plot.frame({ stroke: "none" }),
        curves(alike, { x: "snrDb", y }, { lines, points, isJoined: true }),
      ],
      caption: `${sceneCaption(withModulation(choices))}; ${pathLossCaption(choices, true)}. ` +
        "Markers are simulated, with 95 % intervals. " +
        (shownRange(layers[0]).isFalling
          ? ""
          : "The SINR stays too low for this modulation at every SNR. ") +
        (measured.length < points.length ? "Points with no errors are not drawn. " : "") +
        (isCoded
          ? "The lines only join the markers."
          : theoryCaption(choices, layers[0].theory, "Thick lines") +
            " Thin lines only join the markers.") +
        others.map((pin) => ` Pin ${pin} counts ${isCoded ? "bits" : "blocks"}, and is not shown.`)
          .join(""),
    };
  },
};
