import assert from "node:assert/strict";
import * as Plot from "@observablehq/plot";
import * as fc from "fast-check";

import { withoutFont } from "../../lib/display/figures/font.ts";
import { figure, toFrame } from "../../lib/display/mod.ts";
import { assertRefused } from "../support/assert.ts";
import { bounds, boxOf, lines, select, texts } from "./svg.ts";

const axes = { x: { label: "x" }, y: { label: "y" } };
const data = [{ x: 1, y: 1 }, { x: 2, y: 4 }, { x: 3, y: 9 }];
const line = { data, x: "x", y: "y", style: "line" };
const draw = (options) => figure({ ...axes, series: [line], ...options }).svg;

Deno.test("a figure is one SVG of a column's width, with no ids, style sheet or long numbers", () => {
  const svg = draw({ series: [{ ...line, label: "a", style: "line+markers" }] });
  assert.match(svg, /^<svg xmlns="[^"]+" width="336"/);
  assert.equal(svg.match(/<svg/g).length, 1);
  assert.doesNotMatch(withoutFont(svg), /<style| id=|class=|NaN|\.\d{3}/);
  assert.match(draw({ width: "page" }), / width="687"/);
});

Deno.test("a DataFrame draws as its rows do, and null rows are skipped", () => {
  const frame = toFrame([{ x: 0, y: null }, ...data]);
  assert.equal(draw({ series: [{ ...line, data: frame }] }), draw({}));
});

Deno.test("data lands where the axes say, and is cut at the frame", () => {
  const svg = draw({
    x: { label: "x", domain: [0, 4] },
    y: { label: "y", domain: [1, 100], log: true },
    series: [{ ...line, style: "line+markers", data: [{ x: 1, y: 10 }, { x: 3, y: 1000 }] }],
  });
  const { left, top, right, bottom } = boxOf(svg, "frame");
  const start = [left + (right - left) / 4, (top + bottom) / 2];
  assert.deepEqual(lines(svg), [[start, [left + 0.75 * (right - left), top - (bottom - top) / 2]]]);
  const [clip] = select(svg, "clipPath rect"), markers = select(svg, '[aria-label="dot"] circle');
  assert.deepEqual(["y", "height"].map((name) => Number(clip.getAttribute(name))), [
    top,
    bottom - top,
  ]);
  assert.equal(select(svg, '[aria-label="line"][clip-path]').length, 1);
  assert.deepEqual(
    markers.map((marker) => ["cx", "cy"].map((name) => Number(marker.getAttribute(name)))),
    [start],
  );
});

Deno.test("ticks have real minus signs, and powers of ten on a log axis", () => {
  const svg = draw({
    x: { label: "16-QAM at -3 dB", domain: [-1, 1], ticks: [-1, 0.5, 7] },
    y: { label: "y", domain: [1e-2, 1], log: true },
  });
  assert.deepEqual(texts(svg, "x-axis tick label"), ["−1", "0.5"]);
  assert.deepEqual(texts(svg, "x-axis label"), ["16-QAM at −3 dB"]);
  assert.deepEqual(texts(svg, "y-axis tick label"), ["10−2", "10−1", "100"]);
  const doubling = draw({ x: { label: "x", log: true, ticks: [1, 8, 64, 512] } });
  assert.deepEqual(texts(doubling, "x-axis tick label"), ["1", "8", "64", "512"]);
  assert.match(svg, /10<tspan[^>]* dy="-[^>]*>−2</);
});

Deno.test("the user's text stays text", () => {
  const label = `<script>"a" &amp; $& b_c</script>`;
  const svg = draw({ title: label, series: [{ ...line, label }], guides: [{ y: 2, label }] });
  assert.doesNotMatch(svg, /<script/);
  assert.deepEqual([...texts(svg, "legend"), ...texts(svg, "rule")], [label, label]);
});

Deno.test("a label is one entry, a group is one colour, and muted series take none", () => {
  const svg = draw({
    series: [
      { ...line, muted: true },
      { ...line, label: "a" },
      { ...line, label: "a", style: "markers" },
      { ...line, label: "b", group: 1 },
      { ...line, group: 1, style: "upper-bounds" },
    ],
  });
  assert.deepEqual(texts(svg, "legend"), ["a", "b"]);
  assert.match(svg, /#d55e00/);
  assert.doesNotMatch(svg, /#009e73/);
});

Deno.test("the legend covers no part of any curve", async () => {
  const point = fc.record({
    x: fc.integer({ min: 0, max: 100 }),
    y: fc.integer({ min: 0, max: 100 }),
  });
  const places = new Set();
  const curves = fc.array(fc.array(point, { minLength: 2, maxLength: 5 }), {
    minLength: 1,
    maxLength: 6,
  });
  await fc.assert(
    fc.property(curves, (curves) => {
      const svg = draw({
        x: { label: "x", domain: [0, 100] },
        y: { label: "y", domain: [0, 100] },
        series: curves.map((data, at) => ({ ...line, data, label: `Precoder ${at}` })),
      });
      const [frame, legend] = [boxOf(svg, "frame"), boxOf(svg, "legend")];
      places.add(legend.top > frame.bottom ? "below" : "inside");
      assert.ok(legend.right <= 336 && legend.bottom <= Number(/height="(\d+)"/.exec(svg)[1]));
      for (const [from, to] of curves.flatMap((c) => c.slice(1).map((end, at) => [c[at], end]))) {
        for (let t = 0; t <= 1; t += 1 / 128) {
          const x = frame.left + (from.x + t * (to.x - from.x)) / 100 * (frame.right - frame.left);
          const y = frame.bottom -
            (from.y + t * (to.y - from.y)) / 100 * (frame.bottom - frame.top);
          assert.ok(x < legend.left || x > legend.right || y < legend.top || y > legend.bottom);
        }
      }
    }),
    { seed: 1, numRuns: 40 },
  );
  assert.equal(places.size, 2);
});

Deno.test("empty, flat, tiny and huge data still give a sound figure", () => {
  const styles = ["line+markers", "scatter", "bars", "upper-bounds"];
  for (const values of [[], [5], [3, 3], [1e-300, 1e-290], [1, 1 + 1e-15], [1e-200, 1e200]]) {
    for (const log of [false, true]) {
      const data = values.map((y, x) => ({ x, y, low: 0, high: Infinity }));
      const series = styles.map((style) => ({ ...line, data, style, low: "low", high: "high" }));
      const svg = draw({ y: { label: "y", log }, series });
      assert.doesNotMatch(withoutFont(svg), /NaN|Infinity|undefined/, `${values}, log ${log}`);
    }
  }
});

Deno.test("a constellation is square, centred and small", () => {
  const data = Array.from({ length: 4000 }, (_, n) => ({ x: Math.sin(n), y: Math.sin(n * n) / 2 }));
  const svg = draw({ aspect: 1, series: [{ ...line, data, style: "scatter" }] });
  const { left, top, right, bottom } = boxOf(svg, "frame");
  assert.equal(right - left, bottom - top);
  assert.deepEqual(texts(svg, "x-axis tick label"), texts(svg, "y-axis tick label"));
  assert.ok(svg.length < 80_000);
});

Deno.test("extra marks widen the axes, and their ids repeat but do not clash", () => {
  const withMark = (y) => draw({ marks: [Plot.line([[0, 0], [3, y]], { markerEnd: "arrow" })] });
  assert.ok(texts(withMark(100), "y-axis tick label").includes("100"));
  assert.equal(withMark(100), withMark(100));
  const [first, second] = [100, 50].map((y) => withMark(y).match(/(?<= id=")[^"]+/g));
  assert.ok(first.every((id) => !second.includes(id) && withMark(100).includes(`url(#${id})`)));
});

Deno.test("the legend keeps the order of the series, and extra marks keep their colours", () => {
  const series = [{ ...line, label: "front", style: "markers" }, { ...line, label: "back" }];
  assert.deepEqual(texts(draw({ series }), "legend"), ["front", "back"]);
  const svg = draw({ marks: [Plot.dot(data, { x: "x", y: "y", fill: () => "extra" })] });
  assert.equal(select(svg, '[aria-label="dot"] circle').length, 3);
});

Deno.test("in a notebook a figure is a PNG of twice its width, or SVG if the font lacks a glyph", async () => {
  const shown = (title) =>
    figure({ ...axes, series: [line], title })[Symbol.for("Jupyter.display")]();
  const { "text/html": html, "image/png": png } = await shown('β "<');
  const [, width, data] = /^<img width="(\d+)" alt="[^"<]+" src="data:image\/png;base64,(.*)">$/
    .exec(html);
  assert.equal(data, png);
  // A PNG has its width at byte 16.
  assert.equal(new DataView(Uint8Array.fromBase64(png).buffer).getUint32(16), 2 * width);
  assert.deepEqual(Object.keys(await shown("信")), ["image/svg+xml", "text/plain"]);
});

Deno.test("bad options are refused in one sentence", async () => {
  const withSeries = (changes) => ({ series: [{ ...line, ...changes }] });
  const logY = { y: { label: "y", log: true } };
  const cases = [
    [{ tilte: "a" }, /no key "tilte"; did you mean "title"/],
    [{ x: undefined }, /x takes an object/],
    [{ x: { label: "x", domain: [2, 1] } }, /x.domain must be two finite numbers, the lower first/],
    [{ y: { label: "y", log: true, domain: [0, 1] } }, /two positive numbers/],
    [{ x: { label: "x", ticks: [NaN] } }, /x.ticks must hold/],
    [{ series: line }, /series must be a list/],
    [withSeries({ y: "yy" }), /series\[0\].y names the column "yy".*did you mean "y"/],
    [withSeries({ style: "dots" }), /style must be one of/],
    [withSeries({ low: "y" }), /both or neither/],
    [withSeries({ data: [1] }), /Row 0 of series\[0\].data/],
    [withSeries({ data: [{ x: 1, y: NaN }] }), /row 0 has NaN/],
    [withSeries({ data: [{ x: "1", y: 1 }] }), /row 0 has "1"/],
    [{ ...logY, ...withSeries({ data: [{ x: 1, y: 0 }] }) }, /positive numbers on a log axis/],
    [{ series: Array.from({ length: 9 }, () => ({ ...line })) }, /8 groups.*series\[8\]/],
    [{ guides: [{ x: 1, y: 1 }] }, /either x/],
    [{ ...logY, guides: [{ y: 0 }] }, /positive on a log axis/],
    [{ marks: [Plot.barY([1, 2])] }, /Plot cannot draw these marks: scale incompatible/],
  ];
  for (const [options, pattern] of cases) await assertRefused(() => draw(options), pattern);
});

Deno.test("an error rate's upper bounds are left out of its curve", () => {
  const data = [1e-2, 1e-5, 1e-4].map((ber, x) => ({ x, ber, berIsUpperBound: x === 2 }));
  const svg = draw({
    y: { label: "y", log: true },
    series: [{ data, x: "x", y: "ber", style: "line+markers" }],
  });
  assert.deepEqual([lines(svg)[0].length, bounds(svg).length], [2, 0]);
});

Deno.test("a group that names a column gives a curve for each of its values", () => {
  const data = ["zf", "rzf"].flatMap((precoder, y) => [0, 1].map((x) => ({ precoder, x, y })));
  const svg = draw({
    series: [{ ...line, data, group: "precoder" }, {
      ...line,
      data,
      group: "precoder",
      label: "Simulated",
      style: "markers",
    }],
  });
  assert.deepEqual(lines(svg).map((line) => line.length), [2, 2]);
  assert.deepEqual(texts(svg, "legend"), ["zf", "rzf", "Simulated, zf", "Simulated, rzf"]);
  assert.doesNotMatch(svg, /#009e73/);
});
