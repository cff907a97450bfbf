// A histogram of the eigenvalues of W, over bins of the frames that `simulate` would draw.
import { type ChannelOptions, createModel, modelWarnings } from "../../channel/models.ts";
import type { ChannelSet } from "../../channel/sets/channel_set.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import { frameKey } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { withScratch } from "../../kernels/workspace.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { breathe } from "../../runtime/host.ts";
import type { Reporter } from "./reporter.ts";

const BARS = 48;
const BINS_PER_FRAME = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** One bar. The areas add up to the share of the eigenvalues that are not zero by rank. */
export interface Bar {
  from: number;
  to: number;
  density: number;
}

export async function sampleSpectrum(
  scenario: Scenario,
  { report, warn }: Reporter,
): Promise<void> {
  const { frames = 1, ...options } = scenario;
  const eigenvalues: number[] = [];
  const { usedBins, frameLength } =
    (typeof scenario.channel === "object" ? scenario.channel : {}) as Partial<ChannelSet>;
  const model = createModel(options as ChannelOptions);
  const { antennas, users, taps: length } = model;
  for (const warning of modelWarnings(options as ChannelOptions, model)) warn(warning);
  if (frames < (model.realizations ?? 0)) {
    warn(someRealizationsWarning(frames, model.realizations!));
  }
  // Taps have a response at every frequency, but a file of bins only in those that it uses.
  const frequencyAt = (share: number): number => {
    if (frameLength === undefined) return share;
    const bin = usedBins?.[Math.floor(share * usedBins.length)] ?? Math.floor(share * frameLength);
    return bin / frameLength;
  };
  // All bins of a flat channel are the same.
  const bins = length === 1 ? 1 : BINS_PER_FRAME;
  let lastPause = -Infinity;
  for (let frame = 0; frame < frames; frame++) {
    // `drawChannel` would repeat the model's warnings on the console in every frame.
    const taps = withScratch((workspace) => {
      const target = Rows.packed(workspace, antennas * users, length);
      model.createDrawer(workspace).draw(target, frameKey({ seed: scenario.seed, frame }));
      return target.read([antennas, users, length]);
    });
    // Steps of the golden ratio cover the band evenly, however few are taken.
    const frequencies = indices(bins)
      .map((at) => (frame * bins + at) * GOLDEN_RATIO % 1)
      .map(frequencyAt);
    const dft = ComplexArray.build([bins, length], (bin, tap) => {
      const angle = -2 * Math.PI * frequencies[bin] * tap;
      return { re: Math.cos(angle), im: Math.sin(angle) };
    });
    const matrices = dft.matmul(taps.reshape([-1, length]).transpose()).reshape([
      -1,
      antennas,
      users,
    ]);
    for (const { re } of matrices.singularValues().values()) eigenvalues.push(re * re);
    if (frame < frames - 1 && performance.now() - lastPause < 100) continue;
    report({
      rows: histogram(eigenvalues, (frame + 1) * bins * users),
      frames: frame + 1,
    });
    await breathe();
    lastPause = performance.now();
  }
}

function someRealizationsWarning(frames: number, realizations: number): Diagnostic {
  return diagnostic(
    "unused-realizations",
    `Only the first ${frames} of the file's ${realizations} realizations are counted; clear `,
    option("frames"),
    " to count all.",
  );
}

function histogram(values: readonly number[], total: number): Bar[] {
  const top = values.reduce((a, b) => Math.max(a, b), 1e-9);
  // A round width holds the bars still while frames come in.
  const unit = 10 ** Math.floor(Math.log10(top / BARS));
  const width = unit *
    [1, 1.5, 2, 2.5, 4, 5, 7.5, 10].find((size) => size * unit * BARS >= top * 0.999)!;
  const counts = new Array(Math.floor(top / width) + 1).fill(0);
  for (const value of values) counts[Math.floor(value / width)]++;
  return counts.map((count, at) => (
    { from: at * width, to: (at + 1) * width, density: count / (total * width) }
  ));
}
