// A user's own metric: what it is given, its columns, its errors, and long runs.
import assert from "node:assert/strict";
import { join } from "node:path";
import {
  ComplexArray,
  createChannelSet,
  drawChannel,
  InputError,
  merge,
  requiredSnr,
  simulate,
  simulateFrame,
  toDb,
} from "scmimo";
import { checkpointFile, loadScenario } from "scmimo/io";
import antennaPower from "../../examples/metrics/antenna_power.ts";
import energyEfficiency from "../../examples/metrics/energy_efficiency.ts";
import outage from "../../examples/metrics/outage.ts";
import { symbolRzf } from "../mixes/own_precoders.ts";
import {
  assertArraysNear,
  assertNear,
  assertRefused,
  assertRelative,
  assertRowsNear,
} from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, parseCsv, projectPath } from "../support/data.ts";

const model = { channel: "rayleigh", antennas: 6, users: 3, taps: 3 };
const small = {
  ...model,
  frameLength: 16,
  precoder: "rzf",
  snrDb: 5,
  frames: 6,
  workers: 1,
  onWarning() {},
};
const OUTAGE = projectPath("examples/metrics/outage.ts");
const UNITARY = { unitary: true };
const reals = (array) => array.values().map(({ re }) => re);
const errorPower = ({ estimates, symbols }) => ({ mse: estimates.minus(symbols).meanPower() });

/** All that a metric is given, for each frame and point in turn. */
async function capture(scenario, names) {
  const seen = [];
  const metric = (frame) => {
    seen.push(Object.fromEntries(names.map((name) => [name, frame[name]])));
    return { one: 1 };
  };
  return { ...await simulate({ ...small, ...scenario, metric }), seen };
}

/** The rows and the failures of a run whose metric goes wrong. */
async function failing(metric, scenario = {}) {
  const failures = [];
  const result = await simulate({
    ...small,
    ...scenario,
    metric,
    onFailure: (text) => failures.push(text),
  });
  return { ...result, failures };
}

/** From [row, sample] to the columns [bin, row, 1]. */
const inBins = (rows) => rows.fft(1, UNITARY).transpose().reshape([rows.shape[1], -1, 1]);

Deno.test("a metric changes no other column, and its mean error power is the SINR's", async () => {
  for (
    const changes of [{}, { link: "uplink" }, { equalizer: "bin" }, { waveform: "ofdm" }, {
      modulation: "16qam",
    }]
  ) {
    const scenario = { ...small, ...changes, precoder: ["zf", "rzf"], snrDb: [0, 10] };
    const plain = await simulate(scenario);
    const { rows } = await simulate({ ...scenario, metric: [errorPower, antennaPower] });
    assertRowsNear(rows, plain.rows, 0);
    for (const { mse, sinrDb } of rows) assertNear(-toDb(mse), sinrDb, 1e-9);
  }
});

Deno.test("a metric is called once for each frame of each point, and never in calibration", async () => {
  const scenario = { correlation: 0.5, backOffDb: 3, snrDb: [0, 10] };
  const { seen } = await capture(scenario, ["symbols", "estimates", "noiseVariance"]);
  assert.equal(seen.length, 2 * small.frames);
  const frames = await simulateFrame({ ...small, ...scenario, frame: 5 });
  frames.forEach(({ symbols, estimates, snrDb }, point) => {
    assertArraysNear(seen[10 + point].symbols, symbols, 0);
    assertArraysNear(seen[10 + point].estimates, estimates, 1e-12);
    assertRelative(seen[10 + point].noiseVariance, 10 ** (-snrDb / 10), 1e-12);
  });
});

Deno.test("arrays that are kept or overwritten stay right, and change nothing", async () => {
  const scenario = { precoder: ["zf", "rzf"], snrDb: [0, 10] };
  const names = ["symbols", "estimates", "samples", "channel", "precoder"];
  const copies = [];
  const spoil = (frame) => {
    copies.push(names.map((name) => frame[name].data.slice()));
    for (const name of names) frame[name].data.fill(7);
    return { one: 1 };
  };
  const spoiled = await simulate({ ...small, ...scenario, metric: spoil });
  const { seen, rows } = await capture(scenario, names);
  assert.deepEqual(spoiled.rows, rows);
  assert.deepEqual(seen.map((arrays) => names.map((name) => arrays[name].data)), copies);

  let kept;
  await simulate({ ...small, metric: (frame) => (kept = frame, { one: 1 }) });
  await assertRefused(() => kept.samples, /frame is over/);
});

Deno.test("on the downlink the samples are F·s, and the users get Aᵀ of them", async () => {
  const own = ({ channel, gram }) => channel.conj().matmul(gram.plusIdentity(0.3).inverse());
  const names = ["symbols", "samples", "channel", "precoder", "pathLoss"];
  const mixes = [
    {},
    { precoder: "zf", taps: 1 },
    { precoder: own },
    { normalization: "bin" },
    { scaling: "frame" },
    { pilots: "lmmse" },
    { papr: true },
  ];
  for (const changes of mixes) {
    const { seen, rows: [row] } = await capture(changes, names);
    for (const { symbols, samples, precoder } of seen) {
      assertArraysNear(
        precoder.matmul(inBins(symbols)),
        inBins(samples),
        1e-9,
        JSON.stringify(changes),
      );
    }
    const ratios = seen.map(({ samples, pathLoss }) =>
      6 * samples.meanPower() / reals(pathLoss.sum())[0]
    );
    assertRelative(ratios.reduce((a, b) => a + b) / seen.length, row.txPowerRatio, 1e-9);
    const taps = drawChannel({ ...model, taps: changes.taps ?? 3, frame: 2 });
    const padded = taps.concat(ComplexArray.zeros([6, 3, 16 - taps.shape[2]]), 2);
    assertArraysNear(seen[2].channel, padded.fft(2).moveAxis(2, 0), 1e-12);
  }
});

Deno.test("on the uplink Fᵀ of what arrives from the samples is the estimates", async () => {
  // At 80 dB, ZF's noise has an amplitude of about 10⁻⁴ over that of the weakest arrival.
  const scenario = {
    link: "uplink",
    precoder: "zf",
    snrDb: 80,
    pathLossDb: [3, 9, 15],
    powerControl: 0.5,
  };
  const { seen } = await capture(scenario, [
    "estimates",
    "samples",
    "channel",
    "precoder",
    "pathLoss",
  ]);
  for (const { estimates, samples, channel, precoder, pathLoss } of seen) {
    const received = channel.dividedBy(pathLoss.sqrt()).matmul(inBins(samples));
    assertArraysNear(precoder.transpose().matmul(received), inBins(estimates), 2e-3);
  }
});

Deno.test("F is zero in the empty bins of a channel file, and a precoder of samples has none", async () => {
  const array = drawChannel({ ...model, taps: 8 }).times([1, 1, 1, 0, 0, 1, 1, 1]);
  const channel = createChannelSet({ array, axes: ["antenna", "user", "bin"] });
  const { seen: [frame] } = await capture({ channel, taps: undefined, frameLength: 8 }, [
    "precoder",
    "symbols",
    "samples",
  ]);
  assert.deepEqual(reals(frame.precoder.norm()).map((size) => +(size > 0)), [
    1,
    1,
    1,
    0,
    0,
    1,
    1,
    1,
  ]);
  assert.deepEqual([frame.symbols.shape, frame.samples.shape], [[3, 6], [6, 8]]);
  const { failures } = await failing(({ precoder }) => ({ size: precoder.size }), {
    precoder: symbolRzf,
  });
  assert.match(failures[0], /sees the symbols, and has no F; read samples/);
});

Deno.test("a list gives a column for each user, in the table's order, and its mean in the rows", async () => {
  const metric = ({ estimates, symbols, pathLoss }) => ({
    mse: reals(estimates.minus(symbols).norm(1)).map((size) => size ** 2 / 16),
    loss: pathLoss,
  });
  const { rows: [row], userRows } = await simulate({ ...small, power: "equal", metric });
  for (const user of userRows) assertNear(-toDb(user.mse), user.sinrDb, 1e-9);
  // Drawn path losses are ranked from the least up.
  assert.ok(userRows[0].loss < userRows[1].loss && userRows[1].loss < userRows[2].loss);
  assertNear(-toDb(row.mse), row.sinrDb, 1e-9);
});

Deno.test("a number gets Student's interval, and true or false gets Wilson's", async () => {
  let call = 0;
  const metric = () => ({
    levelDb: [1, 2, 3, 4, 5][call++],
    never: false,
    none: [false, false, false],
  });
  const { rows: [row] } = await simulate({ ...small, frames: 5, metric });
  // SciPy: t.interval(0.95, 4, 3, sem([1, 2, 3, 4, 5])).
  assertRowsNear([row], [{ levelDb: 3, levelLowDb: 1.036757, levelHighDb: 4.963243 }], 1e-6);
  // R: prop.test(0, 5) with its correction for continuity. Three users that may fail together say no more.
  const bound = { never: 0, neverLow: 0, neverHigh: 0.5370560, neverCount: 0, noneHigh: 0.5370560 };
  assertRowsNear([row], [bound], 1e-6);
});

Deno.test("a mean that rare frames rule, or that never left zero, gets a warning", async () => {
  let call = 0;
  const metric = () => ({ rare: +(++call === 9), quiet: 0 });
  const { diagnostics } = await simulate({ ...small, frames: 40, metric });
  assert.deepEqual(diagnostics.map(({ code }) => code), ["skewed-metric", "constant-metric"]);
});

Deno.test("the outage probability of equalized ZF is that of a gamma law", async () => {
  // With unit columns a user's gain is Gamma(M − K + 1) = Gamma(2), so P(gain < x) = 1 − e⁻ˣ(1 + x).
  // Measuring each SINR on 256 symbols adds under 0.001 to that. The interval is 4 standard errors wide.
  const flat = {
    antennas: 4,
    taps: 1,
    frameLength: 256,
    pathLossDb: 0,
    power: "equal",
    normalization: "bin",
    equalizer: "bin",
  };
  const { rows } = await simulate({
    ...small,
    ...flat,
    precoder: "zf",
    snrDb: 10,
    frames: 600,
    metric: outage,
    sweep: { thresholdDb: [5, 10] },
  });
  for (const { thresholdDb, outage, outageLow, outageHigh } of rows) {
    const x = 10 ** (thresholdDb / 10 - 1);
    assertNear(outage, 1 - Math.exp(-x) * (1 + x), outageHigh - outageLow);
  }
});

Deno.test("a user that gets no power is in outage at any threshold", async () => {
  const link = {
    snrDb: -20,
    pathLossDb: [0, 0, 40],
    power: "max-sum-rate",
    set: { thresholdDb: -90 },
  };
  const { userRows } = await simulate({ ...small, ...link, metric: outage });
  assert.deepEqual(userRows.map(({ outage }) => outage), [0, 0, 1]);
});

Deno.test("the examples give the power at each antenna, and an energy efficiency", async () => {
  const scenario = {
    ...small,
    precoder: "zf",
    pathLossDb: 0,
    snrDb: 10,
    frameLength: 512,
    frames: 100,
  };
  const { rows: [row] } = await simulate({ ...scenario, metric: [antennaPower, energyEfficiency] });
  // Antennas are alike, and an interval is 4 standard errors wide.
  for (const name of ["antenna0", "antenna5"]) {
    assertNear(row[name], 1, row[`${name}High`] - row[`${name}Low`]);
  }
  assert.ok(row.strongestAntenna > 1.2);
  // 0.1 W · K · 10 dB through an efficiency of 0.4, and 6 circuits of 0.5 W.
  assertRelative(row.watts, 7.5 * row.txPowerRatio + 3, 1e-9);
  // ZF's SINR is (M − K)·10 in every frame. The power's spread adds about 3 % to the mean of the ratio.
  assertRelative(row.energyEfficiency, 20 * 3 * Math.log2(31) / row.watts, 0.06);
});

Deno.test("a wrong value costs only its own column, and is named once", async () => {
  let call = 0;
  const cases = [
    [
      () => ({ good: 1, bad: ++call === 4 ? NaN : 1 }),
      /in frame 3 of rzf at 5 dB, returned NaN for "bad"/,
    ],
    [() => ({ good: 1, bad: [1, Infinity, 1] }), /Infinity for "bad" of user 1/],
    [() => ({ good: 1, bad: [1, 2] }), /2 values for "bad", but there are 3 users/],
    [() => ({ good: 1, bad: "high" }), /"high" for "bad"/],
    [({ symbols }) => ({ good: 1, bad: symbols.get(0, 0) }), /real number, such as its part re/],
    [() => ({ good: 1, "<b>": 1 }), /cannot head a column/],
    [
      () => ++call === 3 ? { good: 1, bad: 1 } : { good: 1 },
      /name "bad" in frame 2 .*, but not in frame 0/,
    ],
    [
      () => ++call === 3 ? { good: 1 } : { good: 1, bad: 1 },
      /name "bad" in frame 0 .*, but not in frame 2/,
    ],
    [
      () => ({ good: 1, bad: ++call === 2 || 1 }),
      /true or false for "bad" in frame 1 .* but a number/,
    ],
    [() => ({ good: 1, sinrDb: 1 }), /already have a column sinrDb/],
    [() => ({ good: 1, rate: [1, 1, 1] }), /already have a column rate/],
    [() => ({ good: 1, goodLow: 1 }), /already gives a column goodLow/],
    [
      [() => ({ good: 1 }), () => ({ good: 2 })],
      /metric own-2 .* metric own already gives a column good/,
    ],
  ];
  const { rows: [plain] } = await simulate(small);
  for (const [metric, pattern] of cases) {
    call = 0;
    const { rows: [row], failures } = await failing(metric);
    assert.equal(failures.length, 1, String(pattern));
    assert.match(failures[0], pattern);
    assert.deepEqual(row, { ...plain, good: 1, goodLow: 1, goodHigh: 1 });
  }
});

Deno.test("names must not change between points either, nor be those of swept keys", async () => {
  const byNoise = ({ noiseVariance }) => ({ good: 1, [noiseVariance < 1 ? "quiet" : "loud"]: 1 });
  const { rows, failures } = await failing(byNoise, { snrDb: [-5, 5] });
  assert.match(
    failures[0],
    /"quiet" in frame 0 of rzf at 5 dB, but not in frame 0 of rzf at -5 dB/,
  );
  assert.ok(rows.every((row) => row.good === 1 && !("quiet" in row || "loud" in row)));
  for (
    const [name, sweep] of [["taps", { taps: [1, 2] }], ["ber", { modulation: [null, "qpsk"] }]]
  ) {
    const { rows: [first], failures } = await failing(() => ({ [name]: 9 }), { sweep });
    assert.match(failures[0], /rename it/);
    assert.notEqual(first[name], 9);
  }
});

Deno.test("a metric that throws leaves the rows, and the other metrics, in the error's result", async () => {
  const broken = ({ estimate }) => ({ size: estimate.size });
  await assert.rejects(simulate({ ...small, metric: [broken, errorPower] }), (error) => {
    assert.ok(error instanceof InputError);
    assert.match(
      error.message,
      /metric broken failed in frame 0 .* metrics_test.ts:\d+: .* asks for estimate, but is given symbols/,
    );
    assertNear(-toDb(error.result.rows[0].mse), error.result.rows[0].sinrDb, 1e-9);
    return true;
  });
  for (const metric of [() => 1, () => [1], () => ({}), () => {}]) {
    assert.match((await failing(metric)).failures[0], /return names with their values/);
  }
  await assertRefused(
    () => simulate({ ...small, metric: "outage" }),
    /metric must be a function or the path/,
  );
  await assertRefused(
    () => requiredSnr({ ...small, metric: outage, targetBer: 0.1 }),
    /takes no metric/,
  );
});

Deno.test("workers, checkpoints and shards give a metric's columns as one thread does", () =>
  inTempFolder(async (folder) => {
    const scenario = {
      ...small,
      metric: [OUTAGE, projectPath("examples/metrics/energy_efficiency.ts")],
      frames: 12,
      correlation: 0.5,
    };
    const store = (name) => checkpointFile({ file: join(folder, name) });
    const whole = await simulate({ ...scenario, metric: [outage, energyEfficiency] });
    assert.ok(whole.rows[0].outageCount > 0);
    await simulate({ ...scenario, frames: 5, checkpoint: store("run.json") });
    const resumed = await simulate({ ...scenario, workers: 2, checkpoint: store("run.json") });
    assert.deepEqual([resumed.rows, resumed.userRows], [whole.rows, whole.userRows]);
    const checkpoints = [0, 1, 2].map((index) => store(`${index}.json`));
    for (const [index, checkpoint] of checkpoints.entries()) {
      await simulate({
        ...scenario,
        metric: [outage, energyEfficiency],
        checkpoint,
        shard: { index, count: 3 },
      });
    }
    const merged = await merge({ checkpoints });
    assertRowsNear([...merged.rows, ...merged.userRows], [...whole.rows, ...whole.userRows], 1e-9);

    const again = (changes) => simulate({ ...scenario, checkpoint: store("run.json"), ...changes });
    await assertRefused(() => again({ set: { thresholdDb: 3 } }), /its set is unset/);
    await assertRefused(() => again({ metric: OUTAGE }), /its metric is/);
  }));

Deno.test("a checkpoint keeps a metric's failure, and warns that it cannot see captured values", () =>
  inTempFolder(async (folder) => {
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    const metric = () => ({ bad: NaN });
    assert.deepEqual((await failing(metric, { checkpoint })).warnings, []);
    const { failures, warnings } = await failing(metric, { checkpoint });
    assert.match(failures[0], /NaN/);
    assert.match(warnings[0], /variables that it captures are not compared/);
    await assertRefused(() => merge({ checkpoints: [checkpoint] }), /NaN/);
  }));

Deno.test("--metric is repeatable, fails with status 2, and no scenario file may name it", () =>
  inTempFolder(async (cwd) => {
    await Deno.writeTextFile(join(cwd, "bad.ts"), "export default () => ({ frames: 1 });");
    await Deno.copyFile(OUTAGE, join(cwd, "outage.ts"));
    const flags =
      "--antennas 4 --users 2 --taps 2 --channel rayleigh --frame-length 8 --snr-db 0 --frames 3 --format csv";
    const { code, stdout, stderr } = await run(
      `simulate ${flags} --metric bad.ts --metric outage.ts --set threshold-db=90`,
      cwd,
    );
    assert.equal(code, 2);
    assert.match(stderr, /^error: The metric bad returned the name "frames"/m);
    assertRowsNear(parseCsv(stdout), [{ frames: 3, outage: 1 }, { frames: 3, outage: 1 }], 0);
    await Deno.writeTextFile(join(cwd, "run.toml"), 'metric = ["./outage.ts"]');
    await assertRefused(() => loadScenario({ file: join(cwd, "run.toml") }), /may not run code/);
  }));
