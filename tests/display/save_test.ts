import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { create } from "fontkit";
import pl from "nodejs-polars";
import { figure, Plot, saveFigure, saveTable, toFrame } from "../../lib/display/mod.ts";
import { assertRefused } from "../support/assert.ts";

const plot = (label) =>
  figure({
    x: { label: "x" },
    y: { label },
    series: [{ data: [{ x: 0, y: 1 }, { x: 1, y: 2 }], x: "x", y: "y", style: "line" }],
  });

/** The bytes that `save` writes to a file of this name, in a folder that does not yet exist. */
async function saved(save, options, name) {
  const folder = await Deno.makeTempDir();
  try {
    const file = join(folder, "new", name);
    await save({ ...options, file });
    return Buffer.from(await Deno.readFile(file));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("an SVG file is the figure's svg", async () => {
  const figure = plot("y");
  assert.equal(String(await saved(saveFigure, { figure }, "a.SVG")), figure.svg);
});

Deno.test("an SVG carries a font with the glyphs of its text, and few others", () => {
  const bytes = Buffer.from(plot("β_{ZF} < 1").svg.match(/base64,([^)]+)/)[1], "base64");
  const font = create(bytes), has = (sign) => font.hasGlyphForCodePoint(sign.codePointAt(0));
  assert.deepEqual([..."βZF<1Ж"].map(has), [true, true, true, true, true, false]);
  assert.ok(bytes.length < 20_000);
});

Deno.test("a PDF is 3.5 in wide, vector, embeds its one font, and repeats", async () => {
  const pdf = await saved(saveFigure, { figure: plot("β_{RZF}") }, "a.pdf");
  const text = pdf.toString("latin1");
  assert.match(text, /\/MediaBox \[0 0 252 /);
  assert.match(text, /\/FontFile2/);
  assert.doesNotMatch(text, /Helvetica|\/Subtype \/Image/);
  assert.deepEqual(await saved(saveFigure, { figure: plot("β_{RZF}") }, "a.pdf"), pdf);
});

Deno.test("a PNG has and records 300 dpi, and shows its text", async () => {
  const png = await saved(saveFigure, { figure: plot("β") }, "a.png");
  assert.equal(png.readUInt32BE(16), 3.5 * 300);
  assert.equal(Math.round(png.readUInt32BE(png.indexOf("pHYs") + 4) * 0.0254), 300);
  assert.ok(!png.equals(await saved(saveFigure, { figure: plot("α") }, "a.png")));
});

Deno.test("a PNG can be made of marks that lie far outside the frame", async () => {
  const data = [[0, 0], [30, 0], [0, 30]].map(([x, y]) => ({ x, y, low: y, high: y + 1 }));
  const axis = { label: "a", domain: [0, 1] };
  const series = [{ data, x: "x", y: "y", low: "low", high: "high", style: "markers" }];
  const far = { x1: 30, x2: 31, y1: 0, y2: 1, opacity: 0.5 };
  const marks = [Plot.line(data, { x: "x", y: "y", marker: "arrow" }), Plot.rect([0], far)];
  const drawn = figure({ x: axis, y: axis, series, marks });
  const png = await saved(saveFigure, { figure: drawn }, "a.png");
  assert.equal(png.readUInt32BE(16), 3.5 * 300);
});

Deno.test("CSV and Parquet keep every digit and null", async () => {
  const data = [{ name: "zf", gain: null, ok: true }, { name: "rzf", gain: 1 / 3, ok: false }];
  for (const form of [data, toFrame(data)]) {
    assert.deepEqual(
      pl.readParquet(await saved(saveTable, { data: form }, "a.parquet")).toRecords(),
      data,
    );
    assert.equal(
      String(await saved(saveTable, { data: form }, "a.csv")),
      "name,gain,ok\nzf,,true\nrzf,0.3333333333333333,false\n",
    );
  }
});

Deno.test("LaTeX is rounded and escaped", async () => {
  const data = [{ a_b: "[β] 5% \\x", gainDb: -1.234, ber: 1.5e-7 }, { a_b: "<", gainDb: null }];
  assert.equal(
    String(await saved(saveTable, { data }, "a.tex")),
    String.raw`% Needs \usepackage{booktabs}.
\begin{tabular}{lrr}
\toprule
a\_b & gain (dB) & ber \\
\midrule
{[}$\beta$] 5\% \textbackslash{}x & $-1.23$ & $1.500 \times 10^{-7}$ \\
$<$ & -- & -- \\
\bottomrule
\end{tabular}
`,
  );
});

Deno.test("what cannot be saved is refused", async () => {
  await assertRefused(
    () => saved(saveFigure, { figure: plot("y") }, "a.jpg"),
    /\.svg, \.pdf, \.png/,
  );
  await assertRefused(
    () => saved(saveFigure, { figure: {} }, "a.svg"),
    /result of plotResult\(\) or plot\(\)/,
  );
  await assertRefused(() => saved(saveFigure, { figure: plot("信") }, "a.pdf"), /has no "信"/);
  await assertRefused(() => saved(saveTable, { data: [] }, "a.xlsx"), /\.csv, \.parquet, \.tex/);
});
