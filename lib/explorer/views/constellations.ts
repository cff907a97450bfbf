// What the nearest and the farthest user make of one frame.
import * as Plot from "@observablehq/plot";
import type { Scenario } from "../../experiments/scenario.ts";
import { modulate } from "../../link/steps/modulation.ts";
import { groupBy, indices, mean } from "../../numeric/lists.ts";
import { constellation } from "../../theory/constellation.ts";
import type { SymbolRow } from "../engine/jobs.ts";
import { commandLine } from "../settings/repeat.ts";
import type { Choices } from "../settings/settings.ts";
import { BY_PRECODER, precoderOf, rowsOf, signed } from "./curves.ts";
import {
  isBalanced,
  isIdeal,
  isUplink,
  pathLossCaption,
  sceneCaption,
  withFixedUsers,
} from "./link.ts";
import type { View } from "./view.ts";

/** The axes may be this many times as wide as the tightest cloud needs. */
const MOST_SHRINKING = 2;

type Point = { real: number; imag: number };

function scenarioOf(choices: Choices): Scenario {
  return { ...withFixedUsers(choices), snrDb: choices.atSnrDb, frames: 1 };
}

function reachOf({ real, imag }: Point): number {
  return Math.max(Math.abs(real), Math.abs(imag));
}

/** The shared axes hold nearly all dots, unless a wide cloud would shrink a tight one to a dot. */
function axisReach(panels: readonly SymbolRow[][]): number {
  const reaches = panels.filter(([{ sinrDb }]) => sinrDb !== null).map((panel) =>
    panel.map(reachOf).sort((a, b) => a - b)[Math.floor(0.995 * panel.length)]
  );
  const far = Math.min(Math.max(0, ...reaches), MOST_SHRINKING * Math.min(...reaches));
  return Math.max(1.7, Math.ceil(2.3 * far) / 2);
}

function panelText(panel: readonly SymbolRow[], reach: number): string {
  const [{ sinrDb }] = panel;
  if (sinrDb === null) return "No power";
  const percent = Math.round(100 * mean(panel.map((dot) => Number(reachOf(dot) > reach))));
  return `SINR ${signed(sinrDb, 1)} dB${
    percent > 1 ? `\n${percent} % of the dots lie outside` : ""
  }`;
}

export const constellationsView: View<Point, SymbolRow> = {
  name: "constellations",
  title: "Constellations",
  explain(choices) {
    const receiver = isUplink(choices)
      ? "The base station separates the users with the transpose of the precoder."
      : choices.scenario.equalizer === "bin"
      ? "Each user equalizes every frequency bin with one tap."
      : "Each user only scales what it receives, and has no equalizer.";
    const isLevel = isIdeal(choices) && isBalanced(choices);
    const level = isLevel ? " The nearest and the farthest user have the same mean SINR." : "";
    return `${receiver} The crosses are the points that were sent, and the dots are their ` +
      `estimates.${level}`;
  },
  equations: [{
    tex: String
      .raw`\hat{\mathbf s}_n = \alpha\,\mathbf Q^{-1/2}\bigl(\mathbf A_n^{\mathsf T}\mathbf F_n\mathbf Q^{1/2}\,\mathbf s_n + \mathbf P^{1/2}\,\mathbf w_n/\beta\bigr)`,
    number: 22,
    holds: (choices) => isIdeal(choices) && !isUplink(choices),
  }],
  uses: (key) => !["mcs", "snrDb", "frames"].includes(key),
  theory({ scenario: { modulation } }) {
    const { bitsPerSymbol } = constellation(modulation);
    const bits = indices(2 ** bitsPerSymbol)
      .flatMap((word) => indices(bitsPerSymbol).map((bit) => word >> bit & 1));
    return modulate({ bits: [bits], modulation }).values().map(({ re, im }) => ({
      real: re,
      imag: im,
    }));
  },
  job(choices) {
    const losses = choices.pathLossDb;
    const nearest = losses.indexOf(Math.min(...losses));
    const farthest = losses.lastIndexOf(Math.max(...losses));
    return { table: "symbols", scenario: scenarioOf(choices), shownUsers: { nearest, farthest } };
  },
  command: (choices) =>
    commandLine("simulate", { ...scenarioOf(choices), show: "users" }, choices.file),
  draw(layers) {
    const [{ choices, theory }, ...pins] = layers;
    const rows = rowsOf(layers.slice(0, 1), "simulated", precoderOf);
    const panels = groupBy(rows, (row) => row.curve + row.place);
    const reach = axisReach(panels);
    const tick = Math.max(1, Math.floor(0.7 * reach));
    const axis = { domain: [-reach, reach], ticks: [-tick, 0, tick] };
    const facets = { fx: "place", fy: "curve" };
    const plane = { x: "real", y: "imag" };
    const cloud = { ...plane, ...facets, r: 0.9 };
    return {
      width: 440,
      aspect: 2 / choices.precoders.length,
      legend: "none",
      x: { label: "In phase", ...axis },
      y: { label: "Quadrature", ...axis },
      fx: { domain: ["nearest", "farthest"], tickFormat: (place: string) => `The ${place} user` },
      fy: { domain: choices.precoders.map((precoder) => precoderOf({ precoder })) },
      color: BY_PRECODER,
      marks: [
        Plot.dot(rowsOf(pins, "simulated", precoderOf), { ...cloud, fill: "#b0b0b0" }),
        Plot.dot(rows, { ...cloud, fill: "curve", fillOpacity: 0.75 }),
        Plot.dot([...theory], {
          ...plane,
          symbol: "plus",
          r: theory.length > 16 ? 1 : 2.2,
          strokeWidth: 0.9,
        }),
        Plot.text(panels.map((panel) => ({ ...panel[0], text: panelText(panel, reach) })), {
          ...facets,
          text: "text",
          frameAnchor: "top-left",
          dx: 6,
          dy: 5,
        }),
      ],
      caption: `${sceneCaption(choices)}, SNR ${signed(choices.atSnrDb)} dB; ` +
        `${
          pathLossCaption(choices, false)
        }. The dots are the first symbols of one simulated frame.` +
        (pins.length > 0 ? ` Grey: ${pins.map(({ name }) => name).join("; ")}.` : ""),
    };
  },
};
