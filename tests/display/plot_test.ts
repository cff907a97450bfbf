import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import {
  guide,
  Plot,
  plot,
  simulatedPoints,
  theoryLine,
  toFrame,
  upperBounds,
} from "../../lib/display/mod.ts";
import { assertRefused } from "../support/assert.ts";
import { bounds, boxOf, lines, select, texts } from "./svg.ts";

const rows = ["zf", "rzf"].flatMap((precoder, rank) =>
  [0, 10, 20].map((snrDb) => {
    const gainDb = 17 + rank, isBound = snrDb === 20;
    const rate = isBound ? 0.02 / (1 + rank) : 10 ** (-2 - rank - snrDb / 5);
    return {
      ...{ precoder, snrDb, antennas: 32 * (1 + rank), angles: [rank, 5] },
      ...{ gainDb, gainLowDb: gainDb - 0.5, gainHighDb: gainDb + 0.25, sinrDb: gainDb + snrDb },
      ...{ ber: rate, ser: rate, berLow: 0, berHigh: 2 * rate, berIsUpperBound: isBound },
      ...{ bler: rate, blerIsUpperBound: isBound, expectedBer: rate },
    };
  })
);
const gain = { x: "snrDb", y: "gainDb", stroke: "precoder" };
const draw = (marks, options) => plot({ marks, ...options }).svg;
const attribute = (svg, selector, name) =>
  select(svg, selector).map((node) => node.getAttribute(name));

Deno.test("a frame draws as its rows do, with a curve and an entry for each value", () => {
  const marks = (data) => [Plot.line(data, gain), simulatedPoints(data, gain)];
  const framed = marks(toFrame(rows)), svg = draw(framed);
  assert.equal(svg, draw(marks(rows)));
  assert.equal(svg, draw(framed), "marks can be drawn twice");
  assert.deepEqual(lines(svg).map((line) => line.length), [3, 3]);
  assert.deepEqual(texts(svg, "legend"), ["zf", "rzf"]);
  assert.deepEqual(texts(svg, "x-axis label"), ["SNR (dB)"]);
  assert.equal(svg.match(/<svg/g).length, 1);
});

Deno.test("numbers and lists name curves too, each with its own colour and dashes", () => {
  const names = { antennas: ["Antennas M = 32", "Antennas M = 64"], angles: ["0 5", "1 5"] };
  for (const [stroke, expected] of Object.entries(names)) {
    const svg = draw([theoryLine(rows, { ...gain, stroke })]);
    assert.deepEqual(texts(svg, "legend"), expected);
    for (const name of ["stroke", "stroke-dasharray"]) {
      const looks = attribute(svg, '[aria-label="line"] path', name);
      assert.equal(new Set(looks).size, 2);
      assert.deepEqual(attribute(svg, '[aria-label="legend"] path', name), looks);
    }
  }
});

Deno.test("a swept key that is unset in some rows still names their curve", () => {
  const data = [null, 2].flatMap((dacBits, y) => [0, 1].map((x) => ({ dacBits, x, y })));
  const columns = { x: "x", y: "y", stroke: "dacBits" };
  for (const marks of [[Plot.line, Plot.dot], [theoryLine, simulatedPoints]]) {
    const svg = draw(marks.map((mark) => mark(toFrame(data), columns)));
    assert.deepEqual(texts(svg, "legend"), ["DAC bits = none", "DAC bits = 2"]);
    assert.deepEqual([lines(svg).length, select(svg, '[aria-label="dot"] > *').length], [2, 4]);
  }
  const facets = draw([theoryLine(data, { x: "x", y: "y", fx: "dacBits" })]);
  assert.deepEqual(texts(facets, "fx-axis tick label").sort(), ["DAC bits = 2", "DAC bits = none"]);
});

Deno.test("intervals are found by name, and land on their values", () => {
  for (const [y, centre] of [["gainDb", 17], ["sinrDb", 27]]) {
    const svg = draw([simulatedPoints([rows[1]], { x: "snrDb", y })], {
      y: { domain: [centre - 1, centre + 1] },
    });
    const { top, bottom } = boxOf(svg, "frame");
    const shares = ["y1", "y2"].map((end) =>
      (bottom - attribute(svg, '[aria-description="interval"] line', end)[0]) / (bottom - top)
    );
    assert.deepEqual(shares.map((share) => share.toFixed(3)), ["0.250", "0.625"]);
  }
  const svg = draw([simulatedPoints([rows[0]], { x: "snrDb", y: "ber" })], { y: { type: "log" } });
  assert.equal(
    Number(attribute(svg, '[aria-description="interval"] line', "y1")),
    boxOf(svg, "frame").bottom,
  );
});

Deno.test("a curve ends at its last point with errors", () => {
  const y = { type: "log" };
  for (const column of ["ber", "ser", "bler"]) {
    for (
      const mark of [
        Plot.line,
        Plot.lineY,
        theoryLine,
        (data, options) => simulatedPoints(data, { ...options, line: true }),
      ]
    ) {
      const svg = draw([mark(toFrame(rows), { ...gain, y: column })], { y });
      assert.deepEqual(lines(svg).map((line) => line.length), [2, 2]);
      assert.equal(bounds(svg).length, 0);
      assert.deepEqual(texts(svg, "legend"), ["zf", "rzf"]);
    }
  }
  const cells = draw([Plot.cell(rows, { x: "snrDb", y: "precoder", fill: "ber" })]);
  const bars = draw([Plot.barY(rows.slice(0, 3), { x: "snrDb", y: "ber" })]);
  assert.deepEqual([select(cells, '[aria-label="cell"] rect').length, bounds(cells).length], [
    4,
    0,
  ]);
  assert.deepEqual([select(bars, '[aria-label="bar"] rect').length, bounds(bars).length], [2, 0]);
});

Deno.test("a bound does not stretch the axis, and upperBounds draws only the bounds", () => {
  const ber = { ...gain, y: "ber" };
  const log = { y: { type: "log" } };
  const measured = rows.filter((row) => !row.berIsUpperBound);
  const heights = (data) =>
    lines(draw([simulatedPoints(data, { ...ber, line: true })], log)).flat().map(([, y]) => y);
  const high = rows.map((row) => row.berIsUpperBound ? { ...row, ber: 0.9, berHigh: 0.9 } : row);
  assert.deepEqual(heights(high), heights(measured));
  const svg = draw([simulatedPoints(rows, ber), upperBounds(rows, ber)], log);
  assert.equal(bounds(svg).length, 2);
  assert.deepEqual(texts(svg, "legend"), ["zf", "rzf", "Upper bound"]);
  const empty = draw([simulatedPoints(rows.filter((row) => row.berIsUpperBound), ber)], log);
  assert.doesNotMatch(empty, /NaN/);
});

Deno.test("a bound is left out along x too, and so is a mean over one", () => {
  const sideways = draw([Plot.dot(rows, { x: "ber", y: "snrDb" })]);
  assert.deepEqual([select(sideways, "circle").length, bounds(sideways).length], [4, 0]);
  const mean = draw([Plot.line(rows, Plot.groupX({ y: "mean" }, { x: "snrDb", y: "ber" }))]);
  assert.deepEqual([lines(mean)[0].length, bounds(mean).length], [2, 0]);
});

Deno.test("a histogram on a log axis stands on the frame", () => {
  const svg = draw([Plot.rectY([1, 1, 1, 5, 5], Plot.binX())], { y: { type: "log" } });
  const feet = select(svg, '[aria-label="rect"] rect')
    .map((bar) => Math.round(Number(bar.getAttribute("y")) + Number(bar.getAttribute("height"))));
  assert.deepEqual(feet, Array(2).fill(boxOf(svg, "frame").bottom));
});

Deno.test("flat data has a plain tick", () => {
  assert.deepEqual(texts(draw([Plot.lineY([21, 21])]), "y-axis tick label"), ["21"]);
});

Deno.test("expected rates are filled, and the legend says so", () => {
  const fills = (y) =>
    attribute(draw([simulatedPoints(rows, { ...gain, y })]), '[aria-label="dot"] path', "fill");
  assert.deepEqual([...new Set(fills("expectedBer"))], ["#0072b2", "#d55e00"]);
  assert.deepEqual([...new Set(fills("ber"))], [null]);
  assert.match(
    texts(draw([simulatedPoints(rows, { ...gain, y: "expectedBer" })]), "legend").at(-1),
    /^Expected/,
  );
});

Deno.test("facets are named, by a mark's channel or by the facet option", () => {
  const frame = toFrame(rows), line = { x: "snrDb", y: "gainDb" };
  for (
    const svg of [
      draw([theoryLine(frame, { ...line, fx: "antennas" })]),
      draw([theoryLine(frame, line)], { facet: { data: frame, x: "antennas" } }),
    ]
  ) {
    assert.deepEqual(texts(svg, "fx-axis tick label"), ["Antennas M = 32", "Antennas M = 64"]);
    assert.deepEqual(lines(svg).map((line) => line.length), [3, 3]);
  }
});

Deno.test("a heat map has a colour bar whose ends are the colours of its cells", () => {
  const svg = draw([Plot.cell(toFrame(rows), { x: "snrDb", y: "precoder", fill: "sinrDb" })]);
  const fills = attribute(svg, '[aria-label="cell"] rect', "fill");
  const png = Buffer.from(
    attribute(svg, '[aria-label="colour bar"] image', "href")[0].split(",")[1],
    "base64",
  );
  const pixels = inflateSync(png.subarray(png.indexOf("IDAT") + 4)).subarray(1);
  assert.deepEqual([0, 255].map((at) => `#${pixels.toString("hex", 4 * at, 4 * at + 3)}`), [
    fills[0],
    fills[5],
  ]);
  assert.match(
    draw([Plot.raster(rows, { x: "snrDb", y: "gainDb", fill: "sinrDb", pixelSize: 20 })]),
    /aria-label="raster"[^>]*><image/,
  );
});

Deno.test("no colour needs a browser's style sheet", () => {
  const svg = draw([Plot.boxY(toFrame(rows), { x: "precoder", y: "sinrDb" })]);
  assert.deepEqual(attribute(svg, '[aria-label="bar"]', "fill"), ["#ccc"]);
  assert.doesNotMatch(svg, /var\(|light-dark/);
});

Deno.test("users' text stays text, wherever it stands", () => {
  const text = `<b a="1">&amp;\u0001`, data = [{ x: text, y: 1 }];
  const marks = [
    Plot.dot(data, { x: "x", y: "y", stroke: "x", fx: "x", title: "x" }),
    guide({ y: 1, label: text }),
  ];
  const svg = draw(marks, { title: text, caption: text, y: { label: text } });
  assert.ok(!svg.includes("<b ") && !svg.includes("\u0001"));
  assert.deepEqual(texts(svg, "legend"), [`<b a="1">&amp; `]);
});

Deno.test("what would draw a wrong or empty figure is refused", async () => {
  const cases = [
    [
      () => [theoryLine(rows, { x: "snrDb", y: "gainDb" })],
      /two values of gainDb at snrDb = 0.*stroke: "precoder"/,
    ],
    [() => [Plot.line(toFrame(rows), { ...gain, y: "gain" })], /column "gain".*mean "gainDb"/],
    [() => [Plot.dot(rows, { ...gain, fx: "antenas" })], /mean "antennas"/],
    [() => [simulatedPoints(rows, { ...gain, stroke: "precodr" })], /mean "precoder"/],
    [() => [simulatedPoints(rows, { ...gain, low: "gainLowDb" })], /high must be text/],
    [() => [guide({ y: NaN })], /guide must have/],
    [() => [Plot.line({ rows }, gain)], /DataFrame or a list of rows/],
    [() => [Plot.line(toFrame(rows).lazy(), gain)], /DataFrame or a list of rows/],
    [() => undefined, /marks must be a list/],
  ];
  for (const [marks, pattern] of cases) await assertRefused(() => draw(marks()), pattern);
  await assertRefused(() => draw([Plot.dot(rows, gain)], { y: { log: true } }), /type: "log"/);
  const y = { type: "log", domain: [0, 1] };
  await assertRefused(() => draw([Plot.dot(rows, gain)], { y }), /y.domain must be positive/);
});

Deno.test("the marks and the style load in a browser", async () => {
  const seen = new Set(
    ["draw_plot", "marks"].map((name) => import.meta.resolve(`../../lib/display/plot/${name}.ts`)),
  );
  for (const url of seen) {
    const code = await Deno.readTextFile(new URL(url));
    for (const [, from] of code.matchAll(/^import (?!type )[^;]*"(.+)";/gm)) {
      if (from.startsWith(".")) seen.add(new URL(from, url).href);
      else assert.match(from, /^(@observablehq\/plot|fastest-levenshtein)$/, url);
    }
  }
  assert.ok(seen.size > 10);
});

Deno.test("numbers on a point scale have no trailing zeros", () => {
  const marks = [Plot.dot([{ x: 4, y: 1 }, { x: 16, y: 2 }], { x: "x", y: "y" })];
  assert.match(plot({ x: { type: "point" }, marks }).svg, />4<.*>16</s);
});
