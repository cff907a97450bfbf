// Scaling frame by frame, and precoders that see the path losses, the band or the symbols.
import assert from "node:assert/strict";
import { calibrate, ComplexArray, createChannelSet, drawChannel, precode, simulate } from "scmimo";
import { bandRzf, symbolRzf } from "../mixes/own_precoders.ts";
import { assertArraysNear, assertNear, assertRefused } from "../support/assert.ts";

const base = { channel: "rayleigh", workers: 1, onWarning() {} };
const small = { ...base, antennas: 6, users: 3, taps: 3, frameLength: 32, snrDb: 5, frames: 4 };
const flat = { ...base, taps: 1, frameLength: 2, pathLossDb: 0, power: "equal", scaling: "frame" };
const own = (formula, exports) => Object.assign((request) => formula(request), exports);
const conjugate = ({ channel }) => channel.conj();
const taps = drawChannel({ channel: "rayleigh", antennas: 24, users: 3, taps: 3 });
const set = createChannelSet({ array: new ComplexArray([4, 6, 3, 3], taps.data) });

Deno.test("frame scaling gives the rates and SINRs of an independent simulation", async () => {
  const precoder = ["rzf", "zf", "tr"];
  const size = { antennas: 8, users: 4, snrDb: 0, frames: 1000 };
  const { rows } = await simulate({ ...flat, ...size, precoder });
  // A frame's rate deviates by up to 1.6, so 0.2 is four standard errors. So is an interval's width.
  [[10.26, 6.69], [9.58, 6.02], [6.61, 2.16]].forEach(([rate, sinrDb], at) => {
    const row = rows[at];
    assertNear(row.spectralEfficiency, rate, 0.2, row.precoder);
    assertNear(row.sinrDb, sinrDb, row.gainHighDb - row.gainLowDb, row.precoder);
  });
});

Deno.test("WMMSE reaches 9.85 bit/s/Hz where RZF has 8.27", async () => {
  const size = { antennas: 4, users: 4, snrDb: 3.98, frames: 150 };
  const { rows } = await simulate({ ...flat, ...size, precoder: ["wmmse", "rzf"], rounds: 30 });
  // On the same frames the difference deviates by about 0.9, so 0.3 is four standard errors.
  assertNear(rows[0].spectralEfficiency - rows[1].spectralEfficiency, 9.85 - 8.27, 0.3);
});

/** The arrays that a precoder is given in a run, without those of the trial call. */
async function requestsOf(scenario, sees, names) {
  const seen = [];
  const spy = (request) => {
    const copy = (value) => typeof value === "number" ? value : value.map((entry) => entry);
    seen.push(Object.fromEntries(names.map((name) => [name, copy(request[name])])));
    return request.channel.conj();
  };
  await simulate({
    ...small,
    scaling: "frame",
    frames: 2,
    ...scenario,
    precoder: own(spy, { sees }),
  });
  return seen.slice(-1)[0];
}
const reals = (array) => array.values().map(({ re }) => re);

Deno.test("a precoder is given the Gram matrix, path losses and the estimate's error", async () => {
  const { channel, gram, pathLoss, csiError } = await requestsOf(
    { pathLossDb: [0, 10, 20], csiError: 0.2 },
    "bins",
    ["channel", "gram", "pathLoss", "csiError"],
  );
  assertArraysNear(gram, channel.transpose().matmul(channel.conj()), 1e-10);
  assertArraysNear(pathLoss, ComplexArray.fromReal([[1, 10, 100]]), 1e-10);
  assertNear(csiError, 0.2, 1e-12);
});

Deno.test("frequencies are those of the used bins, also on a flat channel", async () => {
  const all = [0, 1, 2, 3, -4, -3, -2, -1].map((bin) => bin / 8);
  for (const [taps, sees] of [[3, "band"], [1, "band"], [1, "bins"], [3, "bins"]]) {
    const { frequencies } = await requestsOf({ taps, frameLength: 8 }, sees, ["frequencies"]);
    assert.deepEqual(reals(frequencies), all, `${taps} taps, ${sees}`);
  }
  const array = ComplexArray.build(
    [2, 6, 3, 8],
    (r, m, k, bin) => [0, 4].includes(bin) ? { re: 0, im: 0 } : taps.get(6 * r + m, k, bin % 3),
  );
  const channel = createChannelSet({ array, axes: ["realization", "antenna", "user", "bin"] });
  const withGaps = { channel, taps: undefined, frameLength: undefined };
  const { frequencies } = await requestsOf(withGaps, "band", ["frequencies"]);
  assert.deepEqual(reals(frequencies).sort(), all.filter((_, bin) => bin % 4).sort());
});

Deno.test("asking for what does not exist lists what does", async () => {
  const run = (precoder) => () => simulate({ ...small, precoder });
  await assertRefused(run(({ pathloss }) => pathloss), /asks for pathloss.*gram, pathLoss/);
  await assertRefused(run(({ symbols }) => symbols), /export sees = "symbols"/);
  await assertRefused(run(own(conjugate, { sees: "all" })), /bins, band, symbols/);
  await assertRefused(run(own(conjugate, { sees: "symbols" })), /\[antenna, sample\]/);
});

Deno.test("setsPowers keeps the sizes of F's columns under every power rule", async () => {
  const weighted = ({ channel, gram }) => channel.conj().matmul(gram.inverse()).times([[1, 2, 4]]);
  const precoder = own(weighted, { setsPowers: true });
  for (const scaling of ["frame", "calibrated"]) {
    for (const power of ["equal-sinr", "max-sum-rate"]) {
      const link = {
        ...small,
        channel: set,
        frameLength: 512,
        pathLossDb: 0,
        precoder,
        scaling,
        power,
      };
      const { userRows } = await simulate(link);
      // Columns that differ by a factor of 4 give 12.04 dB.
      // 2048 noise samples give a difference of SINRs a standard error of 0.14 dB.
      assertNear(userRows[2].sinrDb - userRows[0].sinrDb, 12.04, 0.6, `${scaling}, ${power}`);
    }
  }
});

for (const link of ["downlink", "uplink"]) {
  Deno.test(`RZF for the whole band is RZF on the ${link}`, async () => {
    for (const scaling of ["frame", "calibrated"]) {
      const scenario = { ...small, channel: set, link, scaling, precoder: ["rzf", bandRzf] };
      const { rows } = await simulate(scenario);
      assertNear(rows[1].sinrDb, rows[0].sinrDb, 1e-6, scaling);
    }
  });
}

const COMBINATIONS = {
  "nothing else": {},
  pilots: { pilots: "lmmse" },
  ageing: { doppler: 100, ageingDelay: 1e-3 },
  "DACs and amplifiers": { dacBits: 2, backOffDb: 3 },
  "reciprocity errors": { reciprocityPhase: 10, reciprocityGainDb: 1 },
  "a short prefix": { cyclicPrefix: 0 },
  OFDM: { waveform: "ofdm" },
  "a code": { mcs: 4 },
  "a channel set": { channel: set },
  "a flat channel": { taps: 1 },
};

for (const [name, options] of Object.entries(COMBINATIONS)) {
  Deno.test(`RZF on the symbols is RZF, with ${name}`, async () => {
    const scenario = { ...small, frameLength: 256, power: "equal", ...options };
    const { rows: [builtIn, band, symbols] } = await simulate({
      ...scenario,
      precoder: ["rzf", bandRzf, symbolRzf],
    });
    assertNear(band.sinrDb, builtIn.sinrDb, 1e-6, "band");
    // The samples' power misses its mean by about 1/√(NK), or 0.08 dB in the mean of four frames.
    assertNear(symbols.sinrDb, builtIn.sinrDb, 0.3, "symbols");
    assertNear(symbols.spectralEfficiency, builtIn.spectralEfficiency, 0.3, "rate");
  });
}

for (const equalizer of ["none", "bin"]) {
  Deno.test(`each power rule works on a frame's gains, with equalizer ${equalizer}`, async () => {
    const users = { equalizer, pathLossDb: [0, 6, 15], snrDb: -3 };
    const link = { ...small, ...users, precoder: "rzf", scaling: "frame" };
    const rates = {};
    for (const power of ["equal-sinr", "inverse-path-loss", "equal", "max-sum-rate"]) {
      const { rows: [row], userRows } = await simulate({ ...link, power, frameLength: 512 });
      rates[power] = row.spectralEfficiency;
      // 2048 symbols give the power a standard error of 2 %, and a SINR one of 0.1 dB.
      assertNear(row.txPowerRatio, 1, 0.08, power);
      if (power !== "equal-sinr") continue;
      for (const user of userRows) assertNear(user.sinrDb, row.sinrDb, 0.4, `user ${user.user}`);
    }
    assert.equal(Math.max(...Object.values(rates)), rates["max-sum-rate"]);
  });
}

Deno.test("a run that must scale frame by frame says why", async () => {
  const reader = ({ channel, pathLoss }) => channel.conj().times(pathLoss);
  const causes = [[symbolRzf, /sees the symbols/], [reader, /reads the path losses/]];
  for (const [precoder, cause] of causes) {
    const { warnings, scenario } = await simulate({ ...small, precoder: ["zf", precoder] });
    assert.equal(scenario.scaling, "frame");
    assert.match(warnings.join("\n"), cause);
    await assertRefused(() => simulate({ ...small, precoder, scaling: "calibrated" }), cause);
  }
  await assertRefused(
    () => simulate({ ...small, precoder: symbolRzf, link: "uplink" }),
    /not linear/,
  );
  await assertRefused(() => simulate({ ...small, precoder: "wmmse", link: "uplink" }), /wmmse/);
});

Deno.test("calibrate and precode take a band precoder and its parameters", () => {
  const channel = set.channels.slice(0);
  const symbols = ComplexArray.build([3, 8], (k, n) => ({ re: k - n, im: 1 }));
  const link = { channel: set, snrDb: 0, frameLength: 8 };
  const samplesOf = (options) =>
    precode({ channel, symbols, factors: calibrate({ ...link, ...options }) });
  const expected = samplesOf({ precoder: "zf" });
  assertArraysNear(samplesOf({ precoder: bandRzf, set: { loading: 0 } }), expected, 1e-6);
});
