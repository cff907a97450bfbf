// The parts of the explorer that need no browser.
import assert from "node:assert/strict";
import {
  ComplexArray,
  createChannelSet,
  errorRates,
  simulate,
  steps,
  theory,
  wishartDensity,
} from "scmimo";
import { plot } from "scmimo/display";
import { SCENARIO_FIELDS } from "../../lib/experiments/fields.ts";
import { TABLES } from "../../lib/explorer/engine/jobs.ts";
import { sampleSpectrum } from "../../lib/explorer/engine/spectrum.ts";
import { readAddress, writeAddress } from "../../lib/explorer/settings/address.ts";
import { CONTROLS } from "../../lib/explorer/settings/controls.ts";
import { commandLine } from "../../lib/explorer/settings/repeat.ts";
import { LEFT_OUT } from "../../lib/explorer/settings/layout.ts";
import { noteOn } from "../../lib/explorer/settings/notes.ts";
import { keepPossiblePrecoders } from "../../lib/explorer/settings/possible_precoders.ts";
import { HINTS } from "../../lib/explorer/settings/wording.ts";
import { readControl, readSettings } from "../../lib/explorer/settings/settings.ts";
import { bitErrorRate } from "../../lib/explorer/views/ber_curve.ts";
import { constellationsView } from "../../lib/explorer/views/constellations.ts";
import { eigenvaluesView } from "../../lib/explorer/views/eigenvalues.ts";
import { errorRatesView } from "../../lib/explorer/views/error_rates.ts";
import { gainView } from "../../lib/explorer/views/gain.ts";
import { sceneCaption, theoryCaption } from "../../lib/explorer/views/link.ts";
import { scaleFactorsView } from "../../lib/explorer/views/scale_factors.ts";
import { usersView } from "../../lib/explorer/views/users.ts";
import { VIEWS } from "../../lib/explorer/views/views.ts";
import { diagnostic, option } from "../../lib/options/diagnostics.ts";
import { TIME_REVERSAL } from "../../lib/precoding/time_reversal.ts";
import { assertRefused } from "../support/assert.ts";

const read = (link) => readSettings(readAddress(link).settings, () => true);

Deno.test("an address gives back what was put in it", async () => {
  const settings = { snrDb: "-20:5:0", var: "a&b=c #%2C+", precoder: "zf,tr" };
  const pins = [{ file: { name: "a&b.npy", digest: "12ab" }, settings }, {
    file: undefined,
    settings: {},
  }];
  const address = { view: "users", file: { name: "Süd 1.mat", digest: undefined }, settings, pins };
  assert.deepEqual(readAddress(`#${writeAddress(address)}`), address);
  assert.match(writeAddress(address), /snrDb=-20:5:0&/);
  await assertRefused(() => readAddress("pin&pin&pin&pin"), /4 pins/);
  await assertRefused(() => readAddress("a".repeat(5000)), /shorter/);
});

Deno.test("no setting takes a path, or a value past the page's limits", () => {
  for (
    const link of [
      ...["precoder=zf,./a.ts", "channel=a.js", "channel=H.mat", "transmitter=./a.ts", "power=./a"],
      ...["sweep=precoder=./a.ts", "__proto__=1", "precoder=", "antennas=8,16", "antennas=8.5"],
      ...["frames=1e9", "frameLength=65536", "snrDb=-40:0.01:30", "snrDb=70", "taps=4096"],
      ...["array=./a.ts", "delays=0,1"],
    ]
  ) {
    const { choices, errors } = read(link);
    assert.ok(choices === undefined && errors[0].key === link.split("=")[0], link);
  }
  assert.deepEqual(read("precoder=RZF,rzf&dacBits=3").choices.scenario, {
    precoder: ["rzf"],
    dacBits: 3,
  });
});

Deno.test("each default lies within the page's limits", () => {
  for (const control of CONTROLS) {
    const { default: usual } = control.field;
    if (usual !== undefined) assert.deepEqual(read(`${control.key}=${usual}`).errors, []);
  }
});

Deno.test("a link with no theory has no line, and the caption says why", () => {
  const captionOf = (link) => {
    const { choices } = read(link);
    return theoryCaption(choices, gainView.theory(choices));
  };
  assert.equal(captionOf("csiError=0.1&channel=tdl-a"), "Lines are exact theory.");
  assert.match(
    captionOf("correlation=0.5"),
    /^Lines are theory, of the kinds that the legend names\.$/,
  );
  assert.match(captionOf("antennas=6&users=2&taps=2"), /a rough one may be off/);
  for (
    const [link, cause] of [
      ["channel=tdl-d", /line of sight/],
      ["antennas=256&users=64&angularSpread=10", /too long/],
      ["channel=cdl-c&pilots=spatial-lmmse", /too long/],
      ["dacBits=2", /hardware/],
      ["cyclicPrefix=8", /prefix is short/],
      ["equalizer=bin", /equalize/],
      ["precoder=rzf,wmmse", /each frame is scaled/],
      ["correlation=0.5&scaling=wishart", /do not fit/],
    ]
  ) {
    const { choices } = read(link);
    assert.deepEqual([gainView.theory(choices), errorRatesView.theory(choices)], [[], []], link);
    assert.match(theoryCaption(choices, []), cause);
  }
});

Deno.test("bit errors have a line only under ZF on the downlink", () => {
  const lined = (
    link,
  ) => [...new Set(errorRatesView.theory(read(link).choices).map(({ precoder }) => precoder))];
  assert.deepEqual(["precoder=zf,rzf,tr", "link=uplink", "csiError=0.1"].map(lined), [
    ["zf"],
    [],
    [],
  ]);
});

Deno.test("captions and hints use words, and no names of options", () => {
  assert.equal(
    sceneCaption(read("csiError=0.1&uplinkSnrDb=-3&power=max-sum-rate").choices),
    "M = 64, K = 16, the paper's channel (Estimation error ε = 0.1; Uplink SNR = −3 dB; " +
      "Allocation: largest sum rate)",
  );
  for (const [key, hint] of Object.entries(HINTS)) {
    assert.ok(CONTROLS.some((control) => control.key === key), key);
    assert.doesNotMatch(hint, /--|\b[a-z]{2,}[A-Z]/);
  }
});

Deno.test("the page leaves ZF out exactly where the simulator refuses it", async () => {
  const base = "users=3&channel=rayleigh&taps=2&frameLength=8&frames=2&snrDb=0";
  for (const antennas of [2, 3, 4]) {
    for (const link of ["", "normalization=bin", "scaling=frame", "link=uplink"]) {
      const asked = read(`${base}&antennas=${antennas}&${link}`).choices;
      const { choices } = keepPossiblePrecoders(asked);
      const scenario = { ...asked.scenario, workers: 1, timeBudget: 1e-3, onWarning() {} };
      const code = await simulate(scenario).then(() => undefined, (error) => error.code);
      assert.equal(code, choices.precoders.includes("zf") ? undefined : "too-few-antennas", link);
      const hasLine = gainView.theory(choices).some(({ precoder }) => precoder === "rzf");
      assert.equal(hasLine, ["", "link=uplink"].includes(link), link);
    }
  }
});

Deno.test("the uplink is drawn without WMMSE", () => {
  const { choices, notes } = keepPossiblePrecoders(read("link=uplink&precoder=rzf,wmmse").choices);
  assert.deepEqual(choices.scenario.precoder, ["rzf"]);
  assert.match(notes[0].text, /WMMSE is not drawn.*downlink/);
});

Deno.test("the text gives ZF the gain M − K only where its line has it", () => {
  for (const link of ["", "link=uplink", "csiError=0.1", "power=max-sum-rate", "precoder=rzf"]) {
    const { choices } = read(link);
    const line = gainView.theory(choices).filter(({ precoder }) => precoder === "zf");
    const isFlat = line.length > 0 &&
      line.every(({ gainDb }) => Math.abs(gainDb - 10 * Math.log10(64 - 16)) < 1e-6);
    assert.equal(gainView.explain(choices).includes("M − K"), isFlat, link);
    assert.equal(gainView.equations[1].holds(choices), isFlat, link);
  }
  const [{ holds }] = errorRatesView.equations;
  const links = ["modulation=16qam", "modulation=8psk", "mcs=4"];
  assert.deepEqual(links.map((link) => holds(read(link).choices)), [true, false, false]);
});

Deno.test("each option has one control, or else a reason to have none", () => {
  for (const key of Object.keys(SCENARIO_FIELDS)) {
    assert.equal(
      CONTROLS.filter((control) => control.key === key).length,
      LEFT_OUT[key] ? 0 : 1,
      key,
    );
  }
  for (const key of Object.keys(LEFT_OUT)) assert.ok(key in SCENARIO_FIELDS, key);
  for (const { key, field } of CONTROLS) assert.ok(field.kind, `${key} is not an option`);
});

Deno.test("a new option gets a control with no edit in the explorer", async () => {
  SCENARIO_FIELDS.trialMarginDb = { kind: "number", help: "a trial", default: 2, range: [0, 9] };
  try {
    // The query makes the module run again.
    const { GROUPS } = await import("../../lib/explorer/settings/controls.ts?again");
    const control = GROUPS.at(-1).controls.find(({ key }) => key === "trialMarginDb");
    assert.equal(control.label, "Trial margin (dB)");
    assert.equal(readControl(control, "4"), 4);
    await assertRefused(() => readControl(control, "10"), /from 0 to 9/);
  } finally {
    delete SCENARIO_FIELDS.trialMarginDb;
  }
});

Deno.test("a message names controls by their labels, and stands at the first of them", () => {
  const parts = [
    "Use ",
    option("drawUsers", true),
    ", ",
    option("users", 4),
    " or ",
    option("mcs"),
  ];
  assert.deepEqual(noteOn("error", diagnostic("trial", ...parts)), {
    kind: "error",
    text: "Use --draw-users (on the command line), “Users K” = 4 or “MCS index”",
    key: "users",
  });
  assert.equal(noteOn("error", diagnostic("trial", "The words mcs and users.")).key, undefined);
});

Deno.test("a precoder without a Gram form has no line, and the caption says so", () => {
  const { gram } = TIME_REVERSAL;
  delete TIME_REVERSAL.gram;
  try {
    for (const view of [gainView, usersView, errorRatesView]) {
      for (const [precoders, lines] of [["zf,tr", ["zf"]], ["tr", []]]) {
        const { choices } = read(`precoder=${precoders}`);
        const theory = view.theory(choices);
        assert.deepEqual([...new Set(theory.map((row) => row.precoder))], lines);
        const figure = view.draw([{ pin: 0, name: "Now", choices, theory, simulated: [] }]);
        assert.match(figure.caption, /no theory line for Time reversal/);
        assert.doesNotMatch(plot(figure).svg.replace(/base64,[^"')]*/g, ""), /NaN|undefined/);
      }
    }
  } finally {
    TIME_REVERSAL.gram = gram;
  }
});

Deno.test("each link leaves out the controls that have no meaning for it", () => {
  const both = "power=equal&reciprocityPhase=5&powerControl=0.5";
  const { choices } = read(`link=uplink&${both}`);
  assert.deepEqual(choices.scenario, { link: "uplink", powerControl: 0.5 });
  assert.deepEqual(read(both).choices.scenario, { power: "equal", reciprocityPhase: 5 });
});

Deno.test("the uplink's users lie on the line of full power control", () => {
  const { choices } = read(
    "link=uplink&antennas=16&users=4&atSnrDb=0&precoder=zf,tr&powerControl=0",
  );
  const theory = usersView.theory(choices).filter(({ powerControl }) => powerControl === 1);
  assert.equal(theory.length, 2 * 4);
  for (const { precoder, sinrDb } of theory) {
    // (M − K)/σ² and M/(K + σ²).
    const exact = { zf: 12, tr: 16 / 5 }[precoder];
    assert.ok(Math.abs(sinrDb - 10 * Math.log10(exact)) < 1e-6);
  }
});

Deno.test("users that differ have the lines of the link that their view simulates", () => {
  const { choices } = read(
    "link=uplink&antennas=32&users=4&channel=rayleigh&angularSpread=15&precoder=rzf",
  );
  const wanted = theory({ ...usersView.job(choices).scenario, show: "users" });
  assert.deepEqual(
    usersView.theory(choices).map(({ sinrDb }) => sinrDb),
    wanted.map(({ sinrDb }) => sinrDb),
  );
});

Deno.test("the view of α and β follows the correlation", () => {
  const { choices } = read("correlation=0.9");
  const row = scaleFactorsView.theory(choices).find(({ snrDb }) => snrDb === -10);
  // From the fixed point in NumPy.
  assert.deepEqual([row.alpha.toFixed(6), row.betaRzf.toFixed(6)], ["1.524285", "7.621015"]);
  assert.match(scaleFactorsView.command(choices), /--channel rayleigh --correlation 0.9/);
});

Deno.test("a command quotes what a shell would read as code", () => {
  const file = { name: "it's $HOME.mat", reading: { var: "H{:}", select: { user: [0, 2, 4, 6] } } };
  assert.equal(
    commandLine("simulate", { snrDb: [1, 1, 2, 4] }, file),
    String.raw`simulate --snr-db 1,1,2,4 --channel 'it'\''s $HOME.mat' --var 'H{:}' ` +
      "--select user=0:2:6",
  );
});

Deno.test("the quick bit error rate is within 0.1 % of the exact one", () => {
  for (const modulation of ["bpsk", "8psk", "64qam"]) {
    for (const sinrDb of steps(-20, 1.37, 40)) {
      const { ber } = errorRates({ modulation, sinrDb });
      assert.ok(ber < 1e-30 || Math.abs(bitErrorRate(modulation, sinrDb) / ber - 1) < 1e-3);
    }
  }
});

Deno.test("the histogram of a Rayleigh channel's eigenvalues follows (12)", async () => {
  for (const size of [{ antennas: 8, users: 3 }, { antennas: 3, users: 8 }]) {
    let bars;
    const scenario = { ...size, channel: "rayleigh", taps: 64, frames: 200 };
    await sampleSpectrum(scenario, { report: ({ rows }) => bars = rows });
    for (const { from, to, density } of bars) {
      const total = 200 * 8 * size.users * (to - from);
      const exact = wishartDensity({ ...size, eigenvalue: (from + to) / 2 });
      // Four Poisson deviations of the bar's count, and three counts for the rare bars.
      assert.ok(Math.abs(density - exact) * total < 4 * Math.sqrt(exact * total) + 3);
    }
  }
});

Deno.test("where a line leaves nothing out, the simulated points lie on it", async () => {
  const base =
    "channel=rayleigh&taps=32&antennas=16&users=4&frameLength=256&frames=150&snrDb=-12,0";
  for (
    const link of [
      "power=max-sum-rate&precoder=zf,rzf,tr",
      "power=equal&csiError=0.1&regularization=robust",
      "uplinkSnrDb=-20&pathLossSpreadDb=6",
      "link=uplink&csiError=0.1&precoder=zf,rzf,tr",
    ]
  ) {
    const { choices } = read(`${base}&${link}`), lines = gainView.theory(choices);
    const { rows } = await simulate({
      ...gainView.job(choices).scenario,
      workers: 1,
      onWarning() {},
    });
    for (const { precoder, snrDb, gainDb, gainLowDb, gainHighDb } of rows) {
      const exact = lines.find((row) => row.precoder === precoder && row.snrDb === snrDb);
      // The width of a 95 % interval is four standard errors.
      assert.ok(Math.abs(exact.gainDb - gainDb) < gainHighDb - gainLowDb, `${link}: ${precoder}`);
    }
  }
});

Deno.test("the line of bit errors counts the users that the simulation counts", async () => {
  const { choices } = read(
    "antennas=16&users=8&power=max-sum-rate&precoder=zf&snrDb=-16&frames=10",
  );
  const [{ ber }] = errorRatesView.theory(choices);
  const { rows: [row] } = await simulate({
    ...errorRatesView.job(choices).scenario,
    onWarning() {},
  });
  assert.ok(row.bits < 10 * 8 * 2 * 2048 && Math.abs(row.ber - ber) < row.berHigh - row.berLow);
});

Deno.test("every view has a figure before any frame, even with more users than antennas", () => {
  for (
    const link of [
      "",
      "antennas=3&users=5&precoder=rzf,tr",
      "antennas=1&users=1&precoder=rzf",
      "link=uplink&powerControl=0.5",
    ]
  ) {
    for (const view of VIEWS) {
      const { choices } = read(link), theory = view.theory(choices);
      const { svg } = plot(view.draw([{ pin: 0, name: "Now", choices, theory, simulated: [] }]));
      assert.doesNotMatch(
        svg.replace(/base64,[^"')]*/g, ""),
        /NaN|undefined/,
        `${view.name}: ${link}`,
      );
    }
  }
});

/** The choices of a link on a file whose flat channels have these entries. */
function onFile(link, shape, entry) {
  const array = ComplexArray.build([...shape, 1], (...at) => ({ re: entry(...at), im: 0 }));
  const file = { id: "", name: "H.npy", reading: {}, set: createChannelSet({ array }) };
  return readSettings(readAddress(link).settings, () => true, file).choices;
}

async function resultOf(view, choices) {
  const job = view.job(choices);
  const found = { warnings: [] };
  const report = (findings) => Object.assign(found, findings);
  await TABLES[job.table](job, {
    report,
    warn: ({ text }) => found.warnings.push(text),
    workers: 1,
  });
  return found;
}

Deno.test("the eigenvalues of a file are those of all its realizations, or a warning says not", async () => {
  const strongLater = (realization, m, k) => Number(m === k) * (realization < 100 ? 1 : 5);
  const { rows, warnings } = await resultOf(eigenvaluesView, onFile("", [300, 8, 2], strongLater));
  const mean = rows.reduce(
    (sum, { from, to, density }) => sum + density * (to ** 2 - from ** 2) / 2,
    0,
  );
  // Normalized users have a mean eigenvalue of M, and a bar places its values within its width.
  assert.ok(Math.abs(mean - 8) < rows[0].to, `${mean}`);
  assert.doesNotMatch(warnings.join(), /Only the first/);
  const some = await resultOf(eigenvaluesView, onFile("frames=100", [300, 8, 2], strongLater));
  assert.match(some.warnings.join(), /first 100 of the file's 300/);
});

Deno.test("on a singular file RZF is drawn, and ZF's failure is a note", async () => {
  const twins = (realization, m, k) => realization === 0 ? 1 + m : Math.cos(m * k + realization);
  const link = "frames=4&frameLength=16&snrDb=0";
  for (const view of [gainView, usersView, errorRatesView, constellationsView]) {
    const { rows, warnings } = await resultOf(view, onFile(link, [4, 4, 2], twins));
    assert.deepEqual([...new Set(rows.map((row) => row.precoder))], ["rzf"], view.name);
    assert.match(warnings.join(), /singular/, view.name);
    await assert.rejects(
      resultOf(view, onFile(`${link}&precoder=zf`, [4, 4, 2], twins)),
      /singular/,
    );
  }
});

Deno.test("the automatic SNRs span the fall of the block error rate", async () => {
  const base = "antennas=32&users=4&channel=rayleigh&taps=8&frameLength=256&frames=4&precoder=rzf";
  for (
    const link of [
      "mcs=4",
      "mcs=10&csiError=0.65",
      "mcs=10&link=uplink&powerControl=0",
      "mcs=10&link=uplink&powerControl=0.3&equalizer=bin",
      "mcs=16&correlation=0.95",
      "mcs=4&power=equal&pilots=ls&dacBits=5",
      "mcs=20&dacBits=2",
      "mcs=10&pilots=ls&correlation=0.9",
      "mcs=20&pilots=lmmse&uplinkSnrDb=-5&dacBits=8",
    ]
  ) {
    const { rows } = await resultOf(errorRatesView, read(`${base}&${link}`).choices);
    const rates = rows.map((row) => row.blockErrors / row.blocks);
    assert.ok(rates[0] > 0.7 && rates.at(-1) < 0.1, `${link}: ${rates}`);
  }
  for (const link of ["mcs=28&csiError=0.8", "mcs=28&reciprocityPhase=45"]) {
    const { choices } = read(`${base}&${link}`);
    const { range } = await resultOf(errorRatesView, choices);
    const layer = { pin: 0, name: "Now", choices, theory: [], simulated: [], range };
    assert.match(errorRatesView.draw([layer]).caption, /too low for this modulation/);
  }
});

Deno.test("a wide cloud does not shrink a tight one, and its hidden share is told", async () => {
  const { choices } = read("antennas=8&users=4&taps=8&frameLength=256&atSnrDb=10");
  const rows = (await resultOf(constellationsView, choices)).rows
    .map((row, at) => row.precoder === "zf" && at % 10 === 0 ? { ...row, real: 50 } : row);
  const theory = constellationsView.theory(choices);
  const figure = constellationsView.draw([{
    pin: 0,
    name: "Now",
    choices,
    theory,
    simulated: rows,
  }]);
  assert.ok(figure.x.domain[1] <= 3);
  assert.match(plot(figure).svg, /10 % of the dots lie outside/);
});

Deno.test("one channel of two equal taps has the arcsine law of eigenvalues", async () => {
  const array = ComplexArray.build([1, 1, 1, 2], () => ({ re: 1, im: 0 }));
  let bars;
  const scenario = { channel: createChannelSet({ array }), frames: 100 };
  await sampleSpectrum(scenario, { report: ({ rows }) => bars = rows, warn() {} });
  let share = 0;
  for (const { from, to, density } of bars) {
    share += density * (to - from);
    // The eigenvalue is 1 + cos ω, and 800 frequencies are spread evenly.
    assert.ok(Math.abs(share - Math.acos(Math.max(-1, 1 - to)) / Math.PI) < 0.01, `at ${to}`);
  }
});
