// Figures of results: their legends, how their curves differ in grey, and the options of their look.
import assert from "node:assert/strict";
import { parseHTML } from "linkedom";
import { simulate, theory } from "scmimo";
import { plotResult } from "scmimo/display";
import { simulateNetwork } from "scmimo/network";
import outage from "../../examples/metrics/outage.ts";
import { assertRefused } from "../support/assert.ts";

const LINK = {
  antennas: 8,
  users: 2,
  channel: "rayleigh",
  taps: 4,
  frameLength: 16,
  frames: 4,
  snrDb: [-5, 0],
  workers: 1,
  onWarning() {},
};
const run = (changes) => simulate({ ...LINK, ...changes });
const KEYS = /theory|^Simulation|^Upper bound/;
const mine = Object.assign(function mine({ channel, gram, parameters }) {
  return channel.conj().matmul(gram.plusIdentity(parameters.w).inverse());
}, { parameters: { w: 1 } });

const documentOf = ({ svg }) => parseHTML(`<body>${svg}</body>`).document;
const textsOf = (figure, part) =>
  [...documentOf(figure).querySelectorAll(`[aria-label="${part}"] text`)].map((text) =>
    text.textContent
  );

/** Each entry of the legend, with its colour and with all that shows of its swatch in grey. */
function legendOf(figure) {
  const entries = [];
  let swatch = [];
  for (const node of documentOf(figure).querySelector('[aria-label="legend"]')?.children ?? []) {
    if (node.localName === "text") {
      const grey = swatch.map((
        part,
      ) => [
        part.getAttribute("d"),
        part.getAttribute("stroke-dasharray") ?? "none",
        part.getAttribute("fill") === "none",
      ]);
      entries.push({
        text: node.textContent,
        grey: JSON.stringify(grey),
        colour: swatch[0]?.getAttribute("stroke"),
      });
      swatch = [];
    } else if (node.localName !== "rect") swatch.push(node);
  }
  return entries;
}
const curvesOf = (figure) => legendOf(figure).filter(({ text }) => !KEYS.test(text));
const namesOf = (result, options) =>
  curvesOf(plotResult({ result, ...options })).map(({ text }) => text);

Deno.test("every curve differs in grey, and no text is a sentence or under 8 pt", async () => {
  const many = { antennas: [4, 6, 8], precoder: ["zf", "rzf", "tr"], snrDb: [-9, -6, -3, 0] };
  const cases = [
    [{ result: await run({ antennas: [8, 16] }) }, 4],
    [{ result: await run({ ...many, modulation: "qpsk" }) }, 9],
    [{ result: await run({ ...many, snrDb: 0, distribution: true }), cdf: true }, 9],
    [{
      result: await run({
        snrDb: 0,
        precoder: many.precoder,
        sweep: { equalizer: ["none", "bin"] },
      }),
    }, 3],
    [{ result: theory({ ...many, users: 2, channel: "rayleigh" }) }, 9],
  ];
  for (const [options, count] of cases) {
    const figure = plotResult(options);
    assert.equal(new Set(curvesOf(figure).map(({ grey }) => grey)).size, count);
    for (const [, size] of figure.svg.matchAll(/font-size="([\d.]+)"/g)) {
      assert.ok(size * 72 / 96 >= 8, size);
    }
    for (const text of documentOf(figure).querySelectorAll("text")) {
      assert.doesNotMatch(text.textContent, /[a-z]\.( |$)/);
    }
  }
  const all = legendOf(plotResult(cases[0][0]));
  assert.deepEqual(all.map(({ text }) => text), [
    "ZF, M = 8",
    "ZF, M = 16",
    "RZF, M = 8",
    "RZF, M = 16",
    "Exact theory",
    "Simulation",
  ]);
  assert.equal(new Set(all.map(({ grey }) => grey)).size, all.length);
});

Deno.test("a precoder that lacks the swept key is drawn once", async () => {
  const result = await run({ precoder: ["mr", mine], scaling: "frame", sweep: { w: [0, 1] } });
  assert.equal(result.rows.length, 8);
  for (const given of [result, result.rows]) {
    assert.deepEqual(namesOf(given), ["MR", "mine, w = 0", "mine, w = 1"]);
  }
  assert.deepEqual(namesOf(await run({ sweep: { regularization: [1, 2] } })), [
    "ZF",
    "RZF, ρ = 1",
    "RZF, ρ = 2",
  ]);
  const own = Object.assign(function own({ ownEstimates, parameters }) {
    return ownEstimates.plus(parameters.w);
  }, { parameters: { w: 0 } });
  const network = await simulateNetwork({
    cells: 1,
    antennas: 4,
    users: 2,
    drops: 2,
    precoder: ["mr", own],
    sweep: { w: [0, 1] },
    onWarning() {},
  });
  assert.deepEqual(namesOf(network, { cdf: true }), ["MR", "own, w = 0", "own, w = 1"]);
});

Deno.test("curves of several runs are named by what differs between the runs", async () => {
  const rzf = (changes) => run({ precoder: "rzf", ...changes });
  const plain = await rzf();
  const cases = [
    [{ precoder: mine, frames: 6 }, ["RZF", "mine"]],

    [{ correlation: 0.5, seed: 2 }, ["Correlation r = 0", "Correlation r = 0.5"]],
    [{ channel: "tdl-a", taps: undefined, delaySpread: 1e-8 }, [
      "rayleigh, L = 4",
      "TDL-A, Delay spread = 1e-8 s",
    ]],
    [{ pilots: "lmmse" }, ["Pilots: none", "Pilots: lmmse"]],
    [{ snrDb: [-4, 1], scaling: "calibrated" }, ["Scaling: wishart", "Scaling: calibrated"]],
    [{ link: "uplink" }, ["downlink", "uplink"]],
    [{ taps: 2 }, ["Taps L = 4", "Taps L = 2"]],
    [{ precoder: "zf", dacBits: 3 }, ["RZF", "ZF, DAC bits = 3"]],
    [{ dacBits: 3 }, ["DAC bits: none", "DAC bits = 3"]],
    [{ scaling: "frame" }, ["Scaling: wishart", "Scaling: frame"]],
    [{ seed: 2 }, ["Seed = 1", "Seed = 2"]],
    [{ frames: 8 }, ["Run 1", "Run 2"]],
    // Further SNRs of the same link go on with its curve.
    [{ snrDb: [5, 10] }, []],
  ];
  for (const [changes, names] of cases) {
    assert.deepEqual(
      namesOf([plain, await rzf(changes)], { x: "snrDb" }),
      names,
      JSON.stringify(changes),
    );
  }
  const loaded = await Promise.all(
    [undefined, { w: 3 }].map((set) => run({ precoder: ["zf", mine], set })),
  );
  assert.deepEqual(namesOf(loaded), ["ZF", "mine", "mine, w = 3"]);
  const single = await Promise.all(
    [0, 0.3, 0.6].map((correlation) => rzf({ snrDb: 0, correlation })),
  );
  assert.match(
    plotResult({ result: single }).svg,
    /aria-label="SINR \(dB\) against Correlation r"/,
  );
});

Deno.test("a plain table joins a run, whatever its headings' spelling, and never goes missing", async () => {
  const ours = { ...await run({ modulation: "qpsk" }), name: "ours" };
  const rival = {
    name: "rival",
    rows: [{ "SNR (dB)": 0, BER: 0.01 }, { "SNR (dB)": -5, BER: 0.1 }],
  };
  assert.deepEqual(namesOf([ours, rival]), ["ZF", "RZF", "rival"]);
  const same = {
    name: "theirs",
    rows: [-5, 0].map((snrDb) => ({ precoder: "RZF", snrDb, ber: 0.1 })),
  };
  assert.deepEqual(namesOf([ours, same]), ["ZF", "RZF, ours", "RZF, theirs"]);
  const methods = ["a", "b"].flatMap((method, at) =>
    [0, 5].map((snrDb) => ({ method, snrDb, sinrDb: snrDb + at }))
  );
  assert.deepEqual(namesOf(methods), ["a", "b"]);

  const typed = ["Mine", "mine ", "zf"].map((precoder, snrDb) => ({ precoder, snrDb, ber: 0.1 }));
  assert.deepEqual(namesOf(typed), ["Mine", "ZF"]);
  await assertRefused(
    () => namesOf([...typed, { snrDb: 9, ber: 0.1 }]),
    /Row 4 .* nothing in the column precoder/,
  );

  const withRows = (rows, options) => () =>
    plotResult({ result: [ours, { name: "rival", rows }], ...options });
  await assertRefused(
    withRows([{ snrDb: 0, bers: 0.1 }]),
    /needs the column ber, which rival lacks; give that name to one of its columns snrDb, bers/,
  );
  await assertRefused(withRows([{ snr: 0, ber: 0.1 }]), /column snrDb, which rival lacks/);
  await assertRefused(
    withRows([{ snrDb: 0, ber: "low" }]),
    /Row 1 of rival has "low" in the column ber/,
  );
  await assertRefused(withRows([{ snrDb: "Total", ber: 0.1 }]), /"Total" in the column snrDb/);
  await assertRefused(
    withRows([{ snrDb: 0, ber: 0.1 }, { snrDb: 0, ber: 0.2 }]),
    /has 2 rows at snrDb = 0/,
  );
  await assertRefused(withRows([{ snrDb: 0, ber: null }]), /ber of rival has no number/);
});

Deno.test("labels replace a precoder, a setting, an entry, a run or an axis", async () => {
  const result = await run({ antennas: [8, 16] });
  const label = {
    rzf: "Ours",
    "antennas=8": "small",
    "ZF, M = 16": "<Large>",
    "snr-db": "1/σ^{2}",
    y: "Gain",
    "exact theory": "Analysis",
  };
  const figure = plotResult({ result, label });
  assert.deepEqual(legendOf(figure).map(({ text }) => text), [
    "ZF, small",
    "<Large>",
    "Ours, small",
    "Ours, M = 16",
    "Analysis",
    "Simulation",
  ]);
  assert.deepEqual([textsOf(figure, "x-axis label"), textsOf(figure, "y-axis label")], [["1/σ2"], [
    "Gain",
  ]]);
  const runs = [{ ...await run({ precoder: "rzf" }), name: "rzf" }, {
    ...await run({ scaling: "frame" }),
    name: "b",
  }];
  assert.deepEqual(namesOf(runs, { label: { b: "B" } }), ["RZF", "RZF, B", "ZF, B"]);
  await assertRefused(
    () => plotResult({ result, label: { rfz: "Ours" } }),
    /"rfz", which is not in this figure; did you mean/,
  );
  await assertRefused(
    () => plotResult({ result, label: { rzf: "ZF" } }),
    /gives two curves the name/,
  );
});

Deno.test("ranges, colours and the width are as given, or refused by name", async () => {
  const result = await run({ antennas: [8, 16], modulation: "qpsk" });
  const draw = (options) => plotResult({ result, ...options });
  const ranged = draw({ xRange: [-10, 10], yRange: [1e-4, 1] });
  assert.deepEqual(textsOf(ranged, "x-axis tick label"), ["−10", "−5", "0", "5", "10"]);
  assert.deepEqual(textsOf(ranged, "y-axis tick label").filter(Boolean), [
    "10−4",
    "10−3",
    "10−2",
    "10−1",
    "100",
  ]);
  const coloursOf = (colors) => curvesOf(draw({ colors })).map(({ colour }) => colour);
  const [black, red] = ["rgb(0, 0, 0)", "rgb(255, 0, 0)"];
  assert.deepEqual(coloursOf(["black", "#f00"]), [black, black, red, red]);
  assert.deepEqual(coloursOf(["black", "red", "red", "black"]), [black, red, red, black]);
  for (
    const [width, pixels] of [["page", 687], ["5in", 480], ["12.7cm", 480], [5, 480], [500, 500]]
  ) {
    assert.match(draw({ width }).svg, new RegExp(`^<svg [^>]*width="${pixels}"`));
  }
  const refusals = [
    [{ xRange: [3, 1] }, /xRange must be two numbers, the lower first/],
    [{ xRange: [40, 50] }, /points lie from -5 to 0/],
    [{ yRange: [0, 1] }, /logarithmic; start it above 0/],
    [{ colors: ["bleu"] }, /"bleu", which is no colour/],
    [{ colors: ['red" onload="x'] }, /no colour/],
    [{ width: "wide" }, /width must be column, page, or a length/],
  ];
  for (const [options, pattern] of refusals) await assertRefused(() => draw(options), pattern);
});

Deno.test("a rate's axis has powers of ten in any range, and an outage that was never seen is a bound", async () => {
  const narrow = [{ snrDb: 0, ber: 0.08 }, { snrDb: 1, ber: 0.02 }];
  const ticksOf = (options) =>
    textsOf(plotResult({ result: narrow, ...options }), "y-axis tick label").filter(Boolean);
  assert.deepEqual(ticksOf(), ["10−2", "10−1"]);
  assert.ok(ticksOf({ yRange: [0.02, 0.08] }).includes("2×10−2"));
  const figure = plotResult({
    result: await run({ precoder: "zf", snrDb: [-10, 20], metric: outage }),
  });
  assert.deepEqual(textsOf(figure, "y-axis label"), ["Outage probability"]);
  assert.deepEqual(legendOf(figure).map(({ text }) => text), ["Upper bound"]);
});

Deno.test("runs of one point each have each their own theory, and pilots their own ε", async () => {
  const errors = [0.3, 0, 0.1];
  const link = { precoder: "zf", snrDb: 10, pathLossDb: 0 };
  const apart = await Promise.all(errors.map((csiError) => run({ ...link, csiError })));
  const swept = await run({ ...link, sweep: { csiError: errors } });
  assert.equal(plotResult({ result: apart }).svg, plotResult({ result: swept }).svg);
  const pilots = await run({ ...link, snrDb: -30, pilots: "ls" });
  const ticks = textsOf(
    plotResult({ result: [swept, pilots], x: "csiError" }),
    "x-axis tick label",
  );
  assert.ok(Number(ticks.at(-1)) > pilots.rows[0].csiError / 2);
});

Deno.test("searches for different targets are different curves, and join no ordinary run", async () => {
  const search = (targetBer, sizes) => ({
    scenario: { targetBer },
    rows: sizes.map((antennas) => ({
      antennas,
      precoder: "zf",
      snrDb: 1 / antennas,
      snrLowDb: 0,
      snrHighDb: 1,
    })),
  });
  assert.deepEqual(namesOf([search(0.01, [8, 16]), search(0.001, [12, 24])]), [
    "Target BER = 0.01",
    "Target BER = 0.001",
  ]);
  const result = [search(0.01, [8, 16]), await run()];
  await assertRefused(() => plotResult({ result }), /draw them apart/);
});

Deno.test("no curve of a table is merged or lost without a word", async () => {
  const digitized = (name, values) =>
    [-6, 0, 6, -5, 1, 5].map((snrDb, at) => ({
      [name]: values[+(at > 2)],
      snrDb,
      "Bit error rate": 0.1 / (at + 1),
    }));
  assert.deepEqual(namesOf(digitized("Scheme", ["THP", "VP"])), ["Scheme: THP", "Scheme: VP"]);
  assert.deepEqual(namesOf(digitized("M", [8, 16])), ["M = 8", "M = 16"]);
  // More trials at the higher SNRs make no second curve.
  assert.deepEqual(
    namesOf([0, 1, 2, 3].map((snrDb) => ({ snrDb, trials: snrDb > 1 ? 900 : 90, ber: 0.1 }))),
    [],
  );
  const wide = [0, 5].map((snrDb) => ({ snrDb, ZF: 0.1, THP: 0.01 }));
  await assertRefused(
    () => plotResult({ result: wide }),
    /numbers in the columns ZF, THP; choose one/,
  );
  await assertRefused(() => plotResult({ result: [{ snrDb: 0, ber: 20 }] }), /share from 0 to 1/);
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  plotResult({ result: [{ snrDb: 0, ber: 0.1 }, { snrDb: 5, ber: 0 }], onWarning });
  plotResult({ result: [await run({ modulation: "qpsk" }), await run({ seed: 2 })], onWarning });
  assert.match(
    warnings.join("\n"),
    /ber is 0 in 1 of its rows.*\nRun 2 has no column ber, so the figure shows gainDb/,
  );
});
