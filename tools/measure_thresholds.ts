// Writes lib/coding/threshold_table.ts: the SINR that each MCS needs in Gaussian noise, at each size.
// That takes some minutes, so it is done only if the code that decides the table has changed.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { isDecodable } from "../lib/coding/blocks.ts";
import { schemeName, schemesOf, type TransportFormat, transportFormat } from "../lib/coding/mcs.ts";
import { toDb } from "../lib/numeric/decibels.ts";
import { indices } from "../lib/numeric/lists.ts";
import { blockSender } from "./gaussian_blocks.ts";

const TABLE = new URL("../lib/coding/threshold_table.ts", import.meta.url);
const SOURCES = ["block_code", "compiled", "decoder", "labels", "plans"]
  .map((name) => `../lib/coding/${name}.ts`).concat("gaussian_blocks.ts", "measure_thresholds.ts");

/** Powers of two from 32 on and, up to 8192, the sizes halfway between them. */
const SIZES = [
  ...indices(17).map((at) => (at % 2 === 0 ? 32 : 48) * 2 ** (at >> 1)),
  16384,
  32768,
  65536,
];
/** The blocks that are sent for one threshold, and the most symbols in all of them. */
const BLOCKS = 2000;
const MOST_SYMBOLS = 2 ** 24;

/** In symbols, roughly. A longer frame has more code blocks, and no steeper waterfall. */
const LONGEST_CODE_BLOCK = 4096;

interface Scheme {
  readonly mcs: number;
  readonly mcsTable: 1 | 2;
}

/** A coarse search by halving, and then the stochastic approximation of Robbins and Monro. */
function thresholdDb(format: TransportFormat, symbols: number, seed: number): number {
  const isLost = blockSender(format, seed);
  const shannon = 2 ** (format.payloadBits / symbols) - 1;
  let sinrDb = toDb(shannon) + 6;
  for (let step = 3; step > 0.02; step /= 2) {
    sinrDb += indices(8).some(() => isLost(sinrDb)) ? step : -step;
  }
  // The normal approximation gives the width of the waterfall, and so the slope of the error rate.
  const widthDb = toDb(Math.E) *
    Math.sqrt((1 + 2 / shannon) / Math.min(symbols, LONGEST_CODE_BLOCK));
  const blocks = Math.min(BLOCKS, MOST_SYMBOLS / symbols);
  // One standard error under 10 %.
  const aim = 0.1 - Math.sqrt(0.1 * 0.9 / blocks);
  for (let block = 0; block < blocks; block++) {
    sinrDb += 10 * widthDb * (Number(isLost(sinrDb)) - aim) / (block + 20);
  }
  return Number(sinrDb.toFixed(3));
}

function measure({ mcs, mcsTable }: Scheme): string {
  const formats = SIZES.map((frameLength) => transportFormat({ mcs, mcsTable, frameLength }));
  const thresholds = formats.map((format, at) =>
    isDecodable(format) ? thresholdDb(format, SIZES[at], 100 * mcsTable + mcs) : "null"
  );
  return `  "${schemeName(formats[0])}": [${thresholds.join(", ")}],`;
}

/** Each scheme of the two tables once, on all the cores. */
async function measureAll(): Promise<string[]> {
  const ofFirst = schemesOf(1).map(schemeName);
  const schemes = ([1, 2] as const).flatMap((mcsTable) =>
    schemesOf(mcsTable).flatMap((scheme, mcs) =>
      mcsTable === 2 && ofFirst.includes(schemeName(scheme)) ? [] : [{ mcs, mcsTable }]
    )
  );
  const lines: string[] = [];
  const waiting = [...schemes.entries()];
  await Promise.all(
    indices(navigator.hardwareConcurrency).map(async () => {
      const worker = new Worker(import.meta.url, { type: "module", name: "thresholds" });
      while (waiting.length > 0) {
        const [at, scheme] = waiting.pop()!;
        worker.postMessage(scheme);
        lines[at] = await new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
      }
      worker.terminate();
    }),
  );
  return lines;
}

async function writeTable(): Promise<void> {
  const hash = createHash("sha256");
  for (const path of SOURCES) hash.update(await Deno.readFile(new URL(path, import.meta.url)));
  const stamp = `// Its sources have the digest ${hash.digest("hex").slice(0, 16)}.`;
  if (existsSync(TABLE) && (await Deno.readTextFile(TABLE)).includes(stamp)) return;
  console.error("Measuring the thresholds of the MCS, which takes some minutes.");
  await Deno.writeTextFile(
    TABLE,
    [
      "// The SINRs in dB at which the default decoder loses just under 10 % of its blocks in Gaussian noise.",
      "// `deno task data` writes this file.",
      stamp,
      "",
      "/** The symbols in a block. */",
      "// deno-fmt-ignore",
      `export const SIZES: readonly number[] = [${SIZES.join(", ")}];`,
      "",
      "/** For each scheme and size. A block that cannot be decoded at any SINR has none. */",
      "// deno-fmt-ignore",
      "export const THRESHOLDS_DB: Readonly<Record<string, readonly (number | null)[]>> = {",
      ...await measureAll(),
      "};",
      "",
    ].join("\n"),
  );
}

if (self.name === "thresholds") {
  const port = self as unknown as MessagePort;
  port.onmessage = ({ data }) => port.postMessage(measure(data));
} else await writeTable();
