// The paper's Fig. 2: the gain of each precoder against the SNR.
import { guide } from "../../display/plot/marks.ts";
import type { SimulationRow } from "../../experiments/result.ts";
import { toDb } from "../../numeric/decibels.ts";
import type { PrecoderName } from "../../precoding/precoders.ts";
import { commandLine } from "../settings/repeat.ts";
import type { Choices } from "../settings/settings.ts";
import {
  BY_PRECODER,
  cursor,
  curves,
  precoderOf,
  rowsOf,
  signed,
  SNR_LABEL,
  span,
} from "./curves.ts";
import {
  isBalanced,
  isIdeal,
  isUplink,
  linePoints,
  linkJob,
  pathLossCaption,
  sceneCaption,
  theoryCaption,
  theoryPoints,
  withPooledUsers,
} from "./link.ts";
import type { View } from "./view.ts";

type GainRow = Pick<SimulationRow, "precoder" | "snrDb" | "gainDb">;

const IDEAL_GAINS: Partial<Record<PrecoderName, string>> = {
  zf: "ZF has the gain M − K at every SNR.",
  rzf: "The gain of RZF rises to M at low SNR, where noise matters more than interference.",
  tr: "Time reversal cancels no interference, so its gain falls as the SNR rises.",
};

function explain(choices: Choices): string {
  const { csiError, powerControl = 1 } = choices.scenario;
  const sentences = isUplink(choices)
    ? [
      "The gain is the output SINR divided by the nearest user's input SNR.",
      "On the uplink, the base station uses the transpose of each precoder as a detector.",
    ]
    : ["The gain is the output SINR divided by the input SNR."];
  if (isIdeal(choices) && isBalanced(choices)) {
    return [...sentences, ...choices.precoders.flatMap((name) => IDEAL_GAINS[name] ?? [])].join(
      " ",
    );
  }
  if (csiError) {
    sentences.push(
      "The estimation error leaves interference that does not shrink with the noise, so the " +
        "gain falls at high SNR.",
    );
  }
  if (powerControl < 1) sentences.push("With power control below 1, far users arrive weaker.");
  sentences.push("For comparison, the line M is the gain of a single user on an ideal link.");
  return sentences.join(" ");
}

function isPaperLinkWith(precoder: PrecoderName): (choices: Choices) => boolean {
  return (choices) =>
    choices.precoders.includes(precoder) && isIdeal(choices) && isBalanced(choices);
}

export const gainView: View<GainRow, SimulationRow> = {
  name: "gain",
  title: "Gain (Fig. 2)",
  explain,
  equations: [{
    tex: String
      .raw`\mathbf F_n = \mathbf A_n^*\,(\mathbf A_n^{\mathsf T}\mathbf A_n^* + \sigma^2\mathbf I)^{-1}`,
    number: 10,
    holds: (choices) => isPaperLinkWith("rzf")(choices) && !isUplink(choices),
  }, {
    tex: String.raw`\gamma_\text{ZF} = \frac{M-K}{\sigma^2}`,
    holds: isPaperLinkWith("zf"),
  }, {
    tex: String.raw`\gamma_\text{RZF} = \frac{1}{\alpha-1}`,
    holds: isPaperLinkWith("rzf"),
  }],
  uses: (key) => key !== "mcs",
  theory: (choices) =>
    linePoints(choices, choices.snrDb)
      .map(({ precoder, snrDb, gainDb, theory }) => ({ precoder, snrDb, gainDb, theory })),
  job: (choices) => linkJob(choices, "rows", withPooledUsers(choices), choices.snrDb),
  command: (choices) => commandLine("simulate", withPooledUsers(choices), choices.file),
  draw(layers) {
    const [{ choices }] = layers;
    const { antennas, users, atSnrDb } = choices;
    const lines = rowsOf(layers, "theory", precoderOf);
    const points = rowsOf(layers, "simulated", precoderOf);
    const [top, bottom] = [toDb(antennas), toDb(Math.max(0, antennas - users))];
    const snrs = span(layers.flatMap(({ choices }) => choices.snrDb), 0.03, 1);
    const gains = span([top, ...[...lines, ...points].map((row) => row.gainDb)], 0.14, 0.5);
    const readings = theoryPoints(choices, [atSnrDb]).map((point) =>
      `${precoderOf(point)} ${signed(point.gainDb, 2)} dB`
    ).join(", ");
    return {
      x: { label: SNR_LABEL, domain: snrs },
      y: { label: "Gain (dB)", domain: gains },
      color: BY_PRECODER,
      marks: [
        guide({ y: top, label: "M" }),
        bottom > gains[0] ? guide({ y: bottom, label: "M − K" }) : null,
        cursor(atSnrDb, snrs, readings && `Theory: ${readings}`),
        curves(layers, { x: "snrDb", y: "gainDb" }, { lines, points }),
      ],
      caption: `${sceneCaption(choices)}; ${pathLossCaption(choices, true)}. Markers are ` +
        `simulated, with 95 % intervals. ${theoryCaption(choices, layers[0].theory)}` +
        (readings && ` At ${signed(atSnrDb)} dB the theory gives ${readings}.`),
    };
  },
};
