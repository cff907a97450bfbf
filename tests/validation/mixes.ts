// Holds random mixes of all options to the laws in tests/mixes/, and to the plain reference link.
//   deno run -A tests/validation/mixes.ts [--count 60] [--seed 1] [--first 0] [--law WORD]
// `--mix JSON` checks one mix, and `--shrink` drops the options that a broken law does not need.
// `--screen 4` is quicker, and sees only faults of four times the slack.
// `--link uplink` skips the mixes of the other direction.
// `--seconds 600` starts no further mix after that time.
// In a program, `simulate(scenarioOf(mix))` runs a printed mix.
import { parseArgs } from "node:util";
import { checkMix, checkRandomMix, describe, shrink, type Verdict } from "../mixes/check_mixes.ts";
import { drawMix } from "../mixes/draw_mix.ts";
import { LAWS } from "../mixes/laws.ts";
import { METRIC_LAW } from "../mixes/metric_law.ts";
import { PLAN_LAWS } from "../mixes/plan_laws.ts";
import { PRECISION_LAW } from "../mixes/precision_law.ts";
import { REFERENCE_LAW, uncoveredOptions } from "../mixes/reference_law.ts";

const { values: flags } = parseArgs({
  args: Deno.args,
  options: {
    count: { type: "string", default: "60" },
    seed: { type: "string", default: "1" },
    first: { type: "string", default: "0" },
    screen: { type: "string", default: "1" },
    seconds: { type: "string", default: "Infinity" },
    law: { type: "string", default: "" },
    link: { type: "string" },
    mix: { type: "string" },
    shrink: { type: "boolean", default: false },
  },
});
const laws = [...LAWS, ...PLAN_LAWS, METRIC_LAW, PRECISION_LAW, REFERENCE_LAW].filter(({ name }) =>
  new RegExp(flags.law).test(name)
);
const count = flags.mix ? 1 : Number(flags.count);
if (laws.length === 0 || !(count >= 1)) {
  console.error("error: Nothing would be checked; give a count from 1, and a word of a law.");
  Deno.exit(2);
}

if (![undefined, "uplink", "downlink"].includes(flags.link)) {
  console.error(`error: The link must be uplink or downlink, but is ${flags.link}.`);
  Deno.exit(2);
}

const verdicts: Verdict[] = [];
const refusals: string[] = [];
let done = 0;
for (let index = Number(flags.first); done < count; index++) {
  if (performance.now() > 1000 * Number(flags.seconds)) break;
  if (flags.link && drawMix(Number(flags.seed), index).link !== flags.link) continue;
  done++;
  const checked = flags.mix
    ? { verdicts: await checkMix(JSON.parse(flags.mix), laws), refusals: [] }
    : await checkRandomMix(Number(flags.seed), index, laws, Number(flags.screen));
  verdicts.push(...checked.verdicts);
  refusals.push(...checked.refusals);
  for (const verdict of checked.verdicts.filter(({ outcome }) => outcome === "broken")) {
    const law = laws.find(({ name }) => name === verdict.law);
    console.log(
      `Mix ${index}, ${describe(flags.shrink && law ? await shrink(verdict, law) : verdict)}`,
    );
  }
}

function printCounts(title: string, texts: readonly string[]): void {
  console.log(title);
  const groups = Map.groupBy(texts, (text) => text.replace(/\d+(\.\d+)?/g, "#").slice(0, 110));
  const sorted = [...groups].sort(([, one], [, other]) => other.length - one.length);
  for (const [text, { length }] of sorted) console.log(`${String(length).padStart(6)}  ${text}`);
}

const outcomes = ["held", "excused", "refused", "broken"];
const withOutcome = (wanted: string, list = verdicts) =>
  list.filter(({ outcome }) => outcome === wanted);
const reasons = (outcome: string) =>
  withOutcome(outcome).map(({ law, details }) => `${law}: ${details.join("; ")}`);
const share = 100 * refusals.length / (refusals.length + done);
printCounts(`\n${done} mixes ran; ${share.toFixed(0)} % of the draws were refused:`, refusals);
printCounts("Excused by a warning:", reasons("excused"));
printCounts("Variants that were refused:", reasons("refused"));
console.log(`The reference link leaves out: ${uncoveredOptions().join(", ")}.`);
console.table(Object.fromEntries(
  [...Map.groupBy(verdicts, ({ law }) => law)].map(([law, list]) => [
    law,
    Object.fromEntries(outcomes.map((outcome) => [outcome, withOutcome(outcome, list).length])),
  ]),
));
Deno.exit(withOutcome("broken").length > 0 ? 1 : 0);
