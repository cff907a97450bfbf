// What a reader does for each of the "Things to try", as edits of the notebook's code.
import assert from "node:assert/strict";

/** Replaces the first match, which must exist. */
const change = (old, text) => (code) => {
  const edited = code.replace(old, text);
  assert.notEqual(edited, code, `The notebook has no ${old}.`);
  return edited;
};
const set = (name, value) =>
  change(new RegExp(`(?<=^const ${name} = )[^;]+`, "m"), JSON.stringify(value));
const add = (name, option) =>
  change(new RegExp(`(?<=^const ${name} = \\{[^]*?),?\\s*\\};`, "m"), `, ${option} };`);
const newCell = (cell) => (code) => `${code}\n${cell}`;
const both = (first, second) => (code) => second(first(code));

/** For each notebook and each of its items in order, the runs that the item asks for. */
const EDITS = {
  "00": [
    [set("antennas", 32), set("antennas", 20)],
    [both(set("modulation", "64qam"), set("snrDb", 10))],
    [both(set("snrDb", -20), change(/(?<=scaleFactors\(\{)/, ' power: "inverse-path-loss",'))],
  ],
  "01": [
    [set("snrDb", -10)],
    [change(/(?<=await simulate\([^]*?)frameLength,/, "frameLength: 10 * frameLength,")],
  ],
  "02": [[set("snrDb", 20), set("snrDb", -20)], [set("users", 14)]],
  "03": [[both(set("users", 4), set("draws", 10_000))], [set("users", 60)]],
  "04": [[both(change('"qpsk"', '"16qam"'), set("snrDb", -7))], [set("users", 64)]],
  "05": [
    [set("spreadDb", 40)],
    [set("snrDb", 20), set("snrDb", -50)],
    [change('"equal-sinr"]', '"equal-sinr", "equal"]')],
  ],
  "06": [
    [set("taps", 1024)],
    [newCell('table(counts.withColumns(pl.col("users").div(10).add(1).alias("ratio")));')],
  ],
  "07": [
    [newCell('await saveFigure({ figure: fig2, file: "fig2.pdf" });')],
    [set("users", 48)],
    [set("antennas", 128)],
  ],
  "08": [
    [set("snrDb", -10)],
    [change('"antenna", "user"', '"user", "antenna"')],
    [newCell('assert.equal(await runProgram(["inspect", file]), 0);')],
  ],
  "09": [
    [set("snrDb", 20)],
    [change('regularization: "robust"', 'regularization: "noise"')],
    [change("rollOff: 3", "rollOff: 1000")],
  ],
  "10": [[set("modulation", "qpsk")], [set("users", 56)], [add("link", 'waveform: "ofdm"')]],
  "11": [
    [set("snrDb", -15)],
    [add("run", "correlation: 0.7")],
    [change(/return (.*\(regularization\).*);/, "const F = $1; return F.dividedBy(F.norm(-2));")],
  ],
  "12": [
    [set("mcs", 0), set("mcs", 20)],
    [add("link", 'decoder: "sum-product"')],
    [add("link", 'power: "equal"')],
    [add("link", 'pilots: "lmmse"')],
  ],
  "13": [
    [add("rayleigh", 'modulation: "64qam"')],
    [change("frames: 30,", 'frames: 30, transmitter: "../examples/transmitters/clip.ts",')],
    [add("hardware", "correlation: 0.9")],
    [set("users", 4)],
  ],
  "14": [
    [set("powerControl", 0.5)],
    [set("precoder", "tr")],
    [set("leakageLimitDb", -36), set("leakageLimitDb", -45)],
  ],
  "15": [
    [set("pilotReuse", 1), set("pilotReuse", 4)],
    [add("network", "uncorrelated: true")],
    [add("network", "coherenceBlock: 30")],
    [both(add("network", "powerControl: 1"), change('"downlinkEdge"]', '"uplinkEdge"]'))],
  ],
  "16": [[set("correlation", 0.5)], [set("users", 32)]],
};

/** What stands between two cells in the text that is edited. */
export const NEXT_CELL = "\n// next cell\n";

/** The runs that a notebook suggests: the item's `text`, and the edited `cells`. */
export function thingsToTry({ name, code, prose }) {
  const items = prose.split("## Things to try")[1].match(/^- .*(\n {2}.*)*/gm);
  const edits = EDITS[name.slice(0, 2)];
  assert.equal(edits?.length, items.length, `Give each item of ${name} its edits.`);
  return items.flatMap((item, at) =>
    edits[at].map((edit) => ({
      text: item.slice(2).replace(/\s+/g, " "),
      cells: edit(code.join(NEXT_CELL)).split(NEXT_CELL),
    }))
  );
}
