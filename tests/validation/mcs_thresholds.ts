// `deno run -A tests/validation/mcs_thresholds.ts [CASES]` sends blocks at the threshold of random
// schemes and sizes, most of which were not measured, and counts how many are lost.
import { schemesOf, transportFormat } from "../../lib/coding/mcs.ts";
import { SIZES } from "../../lib/coding/threshold_table.ts";
import { thresholdDb } from "../../lib/coding/thresholds.ts";
import { formatText } from "../../lib/display/format.ts";
import { indices, median } from "../../lib/numeric/lists.ts";
import { blockSender } from "../../tools/gaussian_blocks.ts";
import { Random } from "../mixes/random.ts";

const CASES = Number(Deno.args[0] ?? 60);
const BLOCKS = 1000;
// A rate of 12 % has a standard error of 1 % in so many blocks.
const LIMIT = 0.12 + 3 * 0.0103;
const between = (low, high) => (random) => Math.round(low * (high / low) ** random.uniform(0, 1));
const KINDS = {
  "measured sizes": [(random) => random.pick(SIZES), CASES],
  "32 to 256 symbols": [between(32, 256), 4 * CASES],
  "256 to 8192 symbols": [between(256, 8192), 2 * CASES],
  "8192 to 65536 symbols": [between(8192, 65536), CASES / 5],
};

const table = Object.entries(KINDS).map(([kind, [drawSize, cases]]) => {
  const rates = indices(Math.ceil(cases)).flatMap((index) => {
    const random = new Random(kind, index);
    const frameLength = drawSize(random), mcsTable = random.pick([1, 2]);
    const mcs = random.whole(0, schemesOf(mcsTable).length - 1);
    const sinrDb = thresholdDb(mcs, mcsTable, frameLength);
    if (sinrDb === Infinity) return [];
    const isLost = blockSender(transportFormat({ mcs, mcsTable, frameLength }), 1000 + index);
    const rate = indices(BLOCKS).filter(() => isLost(sinrDb)).length / BLOCKS;
    if (rate > LIMIT) {
      console.log(
        `MCS ${mcs} of table ${mcsTable} loses ${rate} of its blocks of ${frameLength} symbols.`,
      );
      Deno.exitCode = 1;
    }
    return [rate];
  });
  return {
    kind,
    cases: rates.length,
    least: Math.min(...rates),
    median: median(rates),
    most: Math.max(...rates),
  };
});
console.log(formatText(table));
