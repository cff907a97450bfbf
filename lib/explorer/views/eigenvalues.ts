// The eigenvalues of the chosen channel against the density (12).
import * as Plot from "@observablehq/plot";
import { indices } from "../../numeric/lists.ts";
import { wishartDensity } from "../../theory/wishart.ts";
import type { Bar } from "../engine/spectrum.ts";
import { type Choices, SET_BY_FILE } from "../settings/settings.ts";
import { curves, rowsOf } from "./curves.ts";
import { sceneCaption } from "./link.ts";
import type { View } from "./view.ts";

const POINTS = 300;
const FRAMES = 100;

type Density = { eigenvalue: number; density: number };

/** By default, each realization of a file counts, and counts equally. */
function framesOf({ scenario, file }: Choices): number {
  const realizations = file?.set.channels.shape[0] ?? 1;
  return scenario.frames ?? realizations * Math.ceil(FRAMES / realizations);
}

export const eigenvaluesView: View<Density, Bar> = {
  name: "eigenvalues",
  title: "Eigenvalues",
  explain: () =>
    "The theory rests on the density f(z) of the eigenvalues of W = AᵀA*, where A is the " +
    "channel in one frequency bin. Eigenvalues near zero make the channel costly to invert, and " +
    "correlated antennas give more of them.",
  equations: [{
    tex: String
      .raw`f(z) = \frac{z^{M-K}e^{-z}}{K}\sum_{k=0}^{K-1}\frac{k!\,\bigl[L_k^{M-K}(z)\bigr]^2}{(k+M-K)!}`,
    number: 12,
  }],
  uses: (key) => key !== "pathLossSpreadDb" && [...SET_BY_FILE, "frames", "seed"].includes(key),
  theory({ antennas, users }) {
    const top = (Math.sqrt(antennas) + Math.sqrt(users) + 1) ** 2;
    return indices(POINTS).map((at) => (at + 0.5) * top / POINTS)
      .map((eigenvalue) => ({
        eigenvalue,
        density: wishartDensity({ antennas, users, eigenvalue }),
      }));
  },
  job: (choices) => ({
    table: "eigenvalues",
    scenario: { ...choices.scenario, frames: framesOf(choices) },
  }),
  draw(layers) {
    const [{ choices, simulated }, ...pins] = layers;
    const bars = simulated.map((bar) => ({ ...bar, curve: "Simulated" }));
    const pinned = rowsOf(pins, "simulated", () => "Simulated")
      .map((bar) => ({ ...bar, eigenvalue: (bar.from + bar.to) / 2 }));
    const lines = [...rowsOf(layers, "theory", () => "Wishart density"), ...pinned];
    const zeros = choices.users > choices.antennas ? " The K − M at zero are left out." : "";
    return {
      x: { label: "Eigenvalue z of W" },
      y: { label: "Probability density", zero: true },
      color: { domain: ["Simulated", "Wishart density"] },
      marks: [
        Plot.rectY(bars, { x1: "from", x2: "to", y: "density", fill: "curve", fillOpacity: 0.45 }),
        curves(layers, { x: "eigenvalue", y: "density" }, { lines }),
      ],
      caption: `${sceneCaption(choices)}. The bars count eigenvalues across the band of each ` +
        `simulated frame. The line is the theory for independent Rayleigh antennas.${zeros}`,
    };
  },
};
