// Every route of a link against the plain chain, which forms F and the antennas' samples.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ComplexArray, createChannelSet, drawChannel, simulate } from "scmimo";
import { TOLERANCE } from "../../lib/link/calibration/tally.ts";
import { findPrecoder, PRECODER_NAMES } from "../../lib/precoding/precoders.ts";
import { assertNear, assertRowsNear } from "../support/assert.ts";

const quiet = { channel: "rayleigh", workers: 1, onWarning() {} };
const small = { ...quiet, antennas: 8, users: 3, taps: 4, frames: 3, snrDb: 3 };

/**
 * Without the precoder's name. A relative error means little near 0, so SINRs become ratios, and the low
 * end of a user's rate is judged at the size of that rate.
 */
const comparable = (rows) =>
  rows.map(({ precoder: _, ...row }) =>
    Object.fromEntries(
      Object.entries(row).map(([key, value]) => [
        key,
        /sinrDb$/i.test(key) && value !== null
          ? 10 ** (value / 10)
          : key === "rateLow" && value !== null
          ? row.rate + value
          : value,
      ]),
    )
  );

const taps = drawChannel({ antennas: 24, users: 3, taps: 4 });
const set = createChannelSet({ array: new ComplexArray([3, 8, 3, 4], taps.data) });
const banded = createChannelSet({
  array: ComplexArray.build(
    [3, 8, 3, 24],
    (frame, m, k, n) => n >= 10 && n < 14 ? { re: 0, im: 0 } : taps.get(8 * frame + m, k, n % 4),
  ),
  axes: ["realization", "antenna", "user", "bin"],
});

const unit = { normalization: "bin" };
const equalized = { equalizer: "bin" };
const byFrame = { scaling: "frame", snrDb: [-3, 8] };
/** So many share one eigendecomposition of W. */
const MANY_SNRS = [-40, -20, -3, 0, 8, 20, 40];
const ageing = { pilots: "lmmse", doppler: 80, ageingDelay: 1e-3 };
const reciprocity = { reciprocityPhase: 10, reciprocityGainDb: 1 };

/** Each case is a precoder and what it changes. Most that are slow to calibrate scale by frame. */
const BOTH_DIRECTIONS = {
  "the usual link": ["rzf", { snrDb: [-3, 8] }],
  "one tap": ["tr", { taps: 1, modulation: "16qam", ...byFrame }],
  "unit columns": ["zf", { ...unit, correlation: 0.5, expectedErrors: true }],
  "an estimate": ["rzf", { csiError: 0.1, papr: true }],
  "an estimate and equalizers": ["mrt", { csiError: 0.1, ...unit, ...equalized }],
  "pilots and ageing": ["zf", { ...ageing, ...byFrame }],
  "a short prefix": ["zf", { cyclicPrefix: 2, frameLength: 130, power: "equal" }],
  "a short prefix and equalizers": ["rzf", { cyclicPrefix: 1, ...unit, ...equalized, ...byFrame }],
  "hardware": ["tr", { dacBits: 6, backOffDb: 3, ...unit, frameLength: 130, power: "equal" }],
  "a channel set": ["rzf", { channel: set, taps: undefined }],
  "empty bins": ["zf", { channel: banded, taps: undefined, frameLength: 24, ...equalized }],
  "unit columns at many SNRs": ["rzf", { ...unit, ...equalized, ...byFrame, snrDb: MANY_SNRS }],
  "one estimate at many SNRs": ["rzf", {
    csiError: 0.1,
    ...equalized,
    ...byFrame,
    snrDb: MANY_SNRS,
  }],
  "one user": ["rzf", { users: 1, ...unit, ...equalized, ...byFrame }],
  "more users than antennas": ["rzf", { antennas: 2, ...unit, ...byFrame, snrDb: [0, 19, 30] }],
};
const CASES = {
  downlink: {
    ...BOTH_DIRECTIONS,
    "reciprocity errors": ["rzf", { ...reciprocity, ...equalized, ...byFrame }],
    "weighted MMSE": ["wmmse", { ...equalized, ...byFrame, power: undefined, rounds: 3 }],
  },
  uplink: BOTH_DIRECTIONS,
};

const DETAILS = fc.record({
  frameLength: fc.constantFrom(13, 24, 67),
  waveform: fc.constantFrom("single-carrier", "ofdm"),
  power: fc.constantFrom("equal-sinr", "inverse-path-loss", "equal"),
  powerControl: fc.constantFrom(0, 0.5, 1),
  seed: fc.nat(),
});

async function assertEqualsPlainChain(name, { rounds, ...options }) {
  const { matrix: formula, sees, setsPowers, parameters } = findPrecoder(name, { rounds });
  const matrix = (request) => formula({ ...request, parameters });
  const own = (precoder) => Object.assign(precoder, { sees, setsPowers });
  // A copy of the entries hides that F is a product with the channel.
  const entries = (request) => {
    const product = matrix(request);
    return new ComplexArray(product.shape, product.data.slice());
  };
  const plain = await simulate({ ...options, precoder: own(entries), propagation: "waveform" });
  const shortcuts = {
    "bins": { precoder: name, rounds },
    "samples": { precoder: name, rounds, propagation: "waveform" },
    "own product": { precoder: own((request) => matrix(request)) },
  };
  for (const [label, shortcut] of Object.entries(shortcuts)) {
    const fast = await simulate({ ...options, ...shortcut });
    for (const table of ["rows", "userRows", "paprRows"]) {
      assertRowsNear(comparable(plain[table]), comparable(fast[table]), 1e-8, `${label}, ${table}`);
    }
  }
}

for (const [seed, [link, cases]] of Object.entries(CASES).entries()) {
  const details = await fc.sample(DETAILS, { seed, numRuns: Object.keys(cases).length });
  for (const [at, [title, [name, changes]]] of Object.entries(cases).entries()) {
    Deno.test(`the ${link}'s shortcuts equal the plain chain: ${title}`, () =>
      assertEqualsPlainChain(name, {
        ...small,
        ...details[at],
        link,
        scaling: "calibrated",
        pathLossDb: [0, 3, 6].slice(0, changes.users),
        ...changes,
        [link === "uplink" ? "power" : "powerControl"]: undefined,
      }));
  }
}

Deno.test("every listed precoder meets the plain chain", () => {
  const tested = Object.values(CASES.downlink).map(([name]) => name);
  assert.deepEqual(new Set(tested), new Set(PRECODER_NAMES));
});

Deno.test("hardware that is calibrated on short frames leaves no bias in long ones", async () => {
  const long = { ...quiet, antennas: 16, users: 2, taps: 32, frameLength: 2048, frames: 96 };
  const hardware = [
    { backOffDb: 0 },
    { dacBits: 1, waveform: "ofdm" },
    { link: "uplink", backOffDb: 0, modulation: "16qam" },
  ];
  for (const stages of hardware) {
    const link = { ...long, ...stages, precoder: "zf", snrDb: 20, pathLossDb: 0 };
    const { rows: [row] } = await simulate(link);
    // Four standard errors: calibration's, and the 0.0023 that the fading of 96 frames leaves.
    const tolerance = 4 * Math.hypot(TOLERANCE.row, 0.0023);
    assertNear(row.symbolScale, 1, tolerance, JSON.stringify(stages));
  }
});
