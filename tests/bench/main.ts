// `deno task bench [SECTION…]` measures speed and memory. The sections numpy, best, network, curves and
// options take a pattern for their rows, as in `options=backOff`.
import { formatText } from "../../lib/display/format.ts";
import { suggest } from "../../lib/options/checks.ts";
import { medianMs, timeReuse } from "../../lib/studies/timing.ts";
import { theory } from "../../lib/mod.ts";
import { benchChannels } from "./channels.ts";
import { benchBestMcs, benchCodedFrames, benchDecoders } from "./coding.ts";
import { benchDirections } from "./directions.ts";
import { benchFiles } from "./files.ts";
import { benchKernels } from "./kernels.ts";
import { benchNetwork } from "./network.ts";
import { benchAgainstNumpy } from "./numpy.ts";
import { benchOptions } from "./options.ts";
import {
  benchCores,
  benchFirstRow,
  benchGrowth,
  benchRequiredSnr,
  benchStartUp,
} from "./processes.ts";
import { benchTheoryCurves } from "./theory.ts";

type Section = [title: string, run: (filter: RegExp) => Promise<object[]> | object[]];

const SECTIONS: Record<string, Section> = {
  numpy: ["Against NumPy, one core each", benchAgainstNumpy],
  reuse: [
    "ZF from scratch against RZF with reuse, at M = 128 and N = 2048",
    () =>
      [4, 8, 16, 32, 64].map((users) => timeReuse({ antennas: 128, users, frameLength: 2048 }, 7)),
  ],
  kernels: ["Kernels at (64, 16, 2048, 130), against 128-bit FMA", benchKernels],
  channels: ["A frame on each channel model, at (64, 16, 2048)", benchChannels],
  directions: ["ZF and RZF at 15 SNRs in each direction, at (64, 16, 2048)", benchDirections],
  options: ["Each option, and some pairs, on one worker at the usual size", benchOptions],
  decoders: ["LDPC decoders: 6144 bits at rate ½, ten full iterations", benchDecoders],
  coded: ["A coded frame against an uncoded one", benchCodedFrames],
  best: ["A frame under the best MCS, against one under a fixed MCS", benchBestMcs],
  network: ["One drop of a network, on one core", benchNetwork],
  files: ["Loading a 524 MB .npy of complex64", benchFiles],
  theory: ["One point of theory, at a size that is not cached", benchTheory],
  curves: ["A curve of theory on correlated antennas, at 15 SNRs", benchTheoryCurves],
  start: ["Start-up", benchStartUp],
  first: ["Time to the first row", benchFirstRow],
  search: ["The search for the SNR of a block error rate", benchRequiredSnr],
  cores: ["The simulate command on one core and on two", benchCores],
  growth: ["One worker, at the usual size and at ten times each of four things", benchGrowth],
};

function benchTheory(): object[] {
  return [[64, 16], [512, 128], [4096, 256]].map(([antennas, users]) => {
    let turn = 0;
    const timeMs = medianMs(() => theory({ antennas: antennas - turn++ % 9, users, snrDb: 0 }), 9);
    return { antennas, users, timeMs };
  });
}

async function runSection(argument: string): Promise<void> {
  const [name, ...pattern] = argument.split("=");
  if (!Object.hasOwn(SECTIONS, name)) {
    console.error(`There is no section ${name}; ${suggest(name, Object.keys(SECTIONS))}`);
    Deno.exit(2);
  }
  const [title, run] = SECTIONS[name];
  console.log(`${title}\n${formatText(await run(new RegExp(pattern.join("="))))}`);
}

if (Deno.args.length === 1) await runSection(Deno.args[0]);
else {
  // A process passes its peak memory on to those that it starts, so each section gets a fresh one.
  for (const argument of Deno.args.length > 0 ? Deno.args : Object.keys(SECTIONS)) {
    const args = ["task", "--quiet", "bench", argument];
    const { code } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
    if (code !== 0) Deno.exit(code);
  }
}
