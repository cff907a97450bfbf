// How often each kind of 95 % interval holds the truth, over many seeds. It fails if a kind holds
// it, or warns, in under 90 % of them, or if an easy kind warns in over 5 %.
import {
  ComplexArray,
  createChannelSet,
  drawChannel,
  errorRates,
  scaleFactors,
  simulate,
  toDb,
} from "scmimo";
import { formatText } from "../../lib/display/format.ts";

const SEEDS = Number(Deno.env.get("SEEDS") ?? 200);
const base = {
  channel: "rayleigh",
  antennas: 16,
  users: 4,
  taps: 4,
  frameLength: 64,
  pathLossDb: 0,
  frames: 100,
  workers: 1,
  onWarning() {},
};
const flat = { taps: 1, precoder: "rzf" };
const equalized = {
  taps: 1,
  precoder: "zf",
  normalization: "bin",
  equalizer: "bin",
  power: "equal",
  modulation: "qpsk",
};

const exactGainDb = ({ antennas, users, snrDb, precoder, pathLossDb, csiError }) =>
  toDb(scaleFactors({ antennas, users, snrDb, precoder, pathLossDb, csiError }).gammaExact[0]) -
  snrDb;
const longRun = (column, frames) => async (scenario) =>
  (await simulate({
    ...scenario,
    seed: 1e6,
    frames,
    targetIntervalDb: scenario.scaling || scenario.angularSpread || scenario.backOffDb
      ? 0.004
      : undefined,
    workers: 2,
  })).rows[0][column];
const asSet = (realizations) => ({ antennas, users, taps, channel }, seed) => ({
  taps: undefined,
  pathLossDb: undefined,
  frames: undefined,
  channel: createChannelSet({
    array: new ComplexArray(
      [realizations, antennas, users, taps],
      drawChannel({ channel, antennas: realizations * antennas, users, taps, seed }).data,
    ),
  }),
});
/** Tracks whose neighbouring steps have this correlation. */
const asTracks = (tracks, steps, correlation) => ({ antennas, users, taps, channel }, seed) => {
  const { data } = drawChannel({ channel, antennas: tracks * steps * antennas, users, taps, seed });
  const size = 2 * antennas * users * taps;
  for (let at = 0; at < data.length; at++) {
    if (Math.floor(at / size) % steps === 0) continue;
    data[at] = correlation * data[at - size] + Math.sqrt(1 - correlation ** 2) * data[at];
  }
  const array = new ComplexArray([tracks, steps, antennas, users, taps], data);
  const axes = ["realization", "time", "antenna", "user", "tap"];
  return {
    taps: undefined,
    pathLossDb: undefined,
    frames: undefined,
    channel: createChannelSet({ array, axes }),
  };
};
/** Twelve positions to draw from. */
const asPositions = ({ antennas, taps, channel }, seed) => ({
  taps: undefined,
  drawUsers: true,
  channel: createChannelSet({
    array: drawChannel({ channel, antennas, users: 12, taps, seed }),
    axes: ["antenna", "user", "tap"],
  }),
});
const GAIN = ["gainLowDb", "gainHighDb"],
  BER = ["berLow", "berHigh"],
  EXPECTED = ["expectedBerLow", "expectedBerHigh"];
const zfBer = ({ snrDb }) => errorRates({ sinrDb: snrDb + toDb(12) }).ber;

// [name, scenario, ends, truth, whether it is easy, what each seed changes]
const KINDS = [
  ["exact factors", { precoder: "rzf", snrDb: -5, frames: 20 }, GAIN, exactGainDb, true],
  [
    "calibrated ZF",
    { precoder: "zf", snrDb: 0, scaling: "calibrated", frames: 1000 },
    GAIN,
    exactGainDb,
    true,
  ],
  [
    "calibrated RZF, estimated",
    { precoder: "rzf", snrDb: -5, scaling: "calibrated", csiError: 0.2, frames: 1000 },
    GAIN,
    exactGainDb,
    true,
  ],
  [
    "to a target of 0.04 dB",
    {
      precoder: "rzf",
      snrDb: -5,
      scaling: "calibrated",
      targetIntervalDb: 0.04,
      frames: 1e5,
      frameLength: 256,
    },
    GAIN,
    exactGainDb,
    true,
  ],
  [
    "to a target of 0.01 dB",
    {
      precoder: "zf",
      snrDb: 0,
      scaling: "calibrated",
      targetIntervalDb: 0.01,
      frames: 1e5,
      frameLength: 4096,
      taps: 16,
    },
    GAIN,
    exactGainDb,
    true,
  ],
  [
    "users that differ",
    { precoder: "rzf", snrDb: 0, angularSpread: 20, pathLossDb: [0, 5, 10, 20], frames: 500 },
    GAIN,
    longRun("gainDb", 3e5),
    true,
  ],
  ["an amplifier", { precoder: "zf", snrDb: 10, backOffDb: 1 }, GAIN, longRun("gainDb", 3e4), true],
  ["a set of 20, ZF", { precoder: "zf", snrDb: 10 }, GAIN, exactGainDb, true, asSet(20)],
  [
    "a set of 20, flat ZF",
    { precoder: "zf", snrDb: 10, taps: 1 },
    GAIN,
    exactGainDb,
    true,
    asSet(20),
  ],
  ["a set of 20, RZF", { precoder: "rzf", snrDb: -10 }, GAIN, exactGainDb, true, asSet(20)],
  ["a set of 20, time reversal", { precoder: "tr", snrDb: 20 }, GAIN, exactGainDb, true, asSet(20)],
  ["a set of 5, ZF", { precoder: "zf", snrDb: 10 }, GAIN, exactGainDb, true, asSet(5)],
  ...[[5, 20], [50, 4], [1, 100]].map((
    [tracks, steps],
  ) => [
    `${tracks} tracks of ${steps} steps`,
    { precoder: "zf", snrDb: 10 },
    GAIN,
    exactGainDb,
    tracks > 1,
    asTracks(tracks, steps, 0.99),
  ]),
  ["drawn users", { precoder: "zf", snrDb: 10 }, GAIN, exactGainDb, false, asPositions],
  ["a set of 100, flat RZF", { ...flat, snrDb: -5 }, GAIN, exactGainDb, true, asSet(100)],
  [
    "a set of 20, flat 5×4",
    { ...flat, antennas: 5, snrDb: 20 },
    GAIN,
    exactGainDb,
    false,
    asSet(20),
  ],
  [
    "a set of 20, flat 5×4 ZF",
    { ...flat, precoder: "zf", antennas: 5, snrDb: 20 },
    GAIN,
    exactGainDb,
    false,
    asSet(20),
  ],
  ...[4, 8].map((antennas) => [
    `a set of 20, flat ${antennas}×1 ZF`,
    { ...flat, precoder: "zf", antennas, users: 1, snrDb: 20 },
    GAIN,
    exactGainDb,
    false,
    asSet(20),
  ]),
  ...[[4, 40], [4, 20], [4, 10], [5, 20], [6, 10], [8, 10]].map((
    [antennas, snrDb],
  ) => [
    `flat ${antennas}×4 at ${snrDb} dB`,
    { ...flat, antennas, snrDb },
    GAIN,
    exactGainDb,
    antennas === 8,
  ]),
  [
    "4×4 with 4 taps at 30 dB",
    { precoder: "rzf", antennas: 4, snrDb: 30 },
    GAIN,
    exactGainDb,
    false,
  ],
  [
    "4×4 with 16 taps at 40 dB",
    { precoder: "rzf", antennas: 4, taps: 16, snrDb: 40, frames: 20 },
    GAIN,
    exactGainDb,
    false,
  ],
  [
    "flat 8×1 time reversal",
    { ...flat, precoder: "tr", antennas: 8, users: 1, snrDb: 30, frames: 30 },
    GAIN,
    exactGainDb,
    false,
  ],
  ["counted errors", { precoder: "zf", snrDb: -2, modulation: "qpsk" }, BER, zfBer, true],
  [
    "counted errors, calibrated",
    { precoder: "zf", snrDb: -4, modulation: "qpsk", scaling: "calibrated", frames: 1000 },
    BER,
    zfBer,
    true,
  ],
  [
    "counted errors, a set of 20",
    { precoder: "zf", snrDb: -3, modulation: "qpsk" },
    BER,
    zfBer,
    true,
    asSet(20),
  ],
  [
    "counted errors, fading",
    { ...flat, precoder: "tr", snrDb: 10, modulation: "qpsk" },
    BER,
    longRun("ber", 1e5),
    false,
  ],
  ...[["counted errors", BER], ["expected", EXPECTED]].map(([name, ends]) => [
    `${name}, 10 passes over 50 fades`,
    { ...equalized, antennas: 8, snrDb: 0, expectedErrors: true },
    ends,
    longRun("ber", 1e5),
    false,
    (scenario, seed) => ({ ...asSet(50)(scenario, seed), frames: 500 }),
  ]),
  ...[undefined, asSet(50)].map((
    vary,
  ) => [
    `expected, equalized 8×4 at 10 dB${vary ? ", a set of 50" : ""}`,
    { ...equalized, antennas: 8, snrDb: 10, frameLength: 16, expectedErrors: true },
    EXPECTED,
    longRun("expectedBer", 4e5),
    false,
    vary,
  ]),
  [
    "few or no errors, equalized 4×4",
    { ...equalized, antennas: 4, snrDb: 30 },
    BER,
    longRun("ber", 2e5),
    false,
    asSet(100),
  ],
  [
    "few or no errors, flat 6×4",
    { ...flat, antennas: 6, snrDb: 18, modulation: "qpsk" },
    BER,
    longRun("ber", 2e5),
    false,
  ],
  [
    "expected, calibrated ZF",
    { precoder: "zf", snrDb: 5, expectedErrors: true, scaling: "calibrated", frames: 5 },
    EXPECTED,
    zfBer,
    true,
  ],
  [
    "expected, RZF",
    { precoder: "rzf", snrDb: 3, taps: 16, expectedErrors: true, frames: 30 },
    EXPECTED,
    longRun("expectedBer", 5e4),
    true,
  ],
  [
    "expected, RZF, flat",
    { ...flat, snrDb: 5, expectedErrors: true, frames: 30 },
    EXPECTED,
    longRun("expectedBer", 2e5),
    false,
  ],
  ...[0.003, 0.01, 0.03].map((
    csiError,
  ) => [
    `expected, ε = ${csiError}`,
    { precoder: "zf", snrDb: 4, csiError, expectedErrors: true, frames: 30 },
    EXPECTED,
    longRun("expectedBer", 2e5),
    false,
  ]),
];

const rows = [];
for (const [kind, change, [low, high], truthOf, isEasy, vary] of KINDS) {
  if (Deno.args.length > 0 && !kind.includes(Deno.args[0])) continue;
  const scenario = { ...base, ...change }, truth = await truthOf(scenario);
  let covered = 0, warned = 0, either = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const { rows: [row], warnings } = await simulate({
      ...scenario,
      ...vary?.(scenario, seed),
      seed,
    });
    const isCovered = row[low] <= truth && truth <= row[high];
    covered += isCovered / SEEDS;
    warned += (warnings.length > 0) / SEEDS;
    either += (isCovered || warnings.length > 0) / SEEDS;
  }
  const holds = either >= 0.9 && (!isEasy || warned <= 0.05);
  rows.push({ kind, covered, warned, coveredOrWarned: either, verdict: holds ? "pass" : "fail" });
  if (!holds) Deno.exitCode = 1;
}
console.log(formatText(rows));
