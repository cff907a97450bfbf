// Links that run on the theory's factors, and the factors that a run reports.
import assert from "node:assert/strict";
import { requiredSnr, scaleFactors, simulate, theory } from "scmimo";
import { assertNear, assertRefused, assertRelative } from "../support/assert.ts";

const MODEL = { channel: "rayleigh", antennas: 32, users: 4, taps: 16, frameLength: 64, snrDb: -5 };
const RUN = { precoder: "rzf", workers: 1, frames: 2, onWarning() {} };
const CROWDED = {
  ...MODEL,
  angularSpread: 10,
  angles: [-10, 0, 5, 15],
  pathLossDb: [0, 5, 10, 20],
};

Deno.test("the theory's factors keep the power, remove the bias and equalize the SINRs", async () => {
  const { rows: [row], userRows, warnings } = await simulate({
    ...CROWDED,
    ...RUN,
    scaling: "theory",
    frames: 600,
  });
  assert.deepEqual(warnings, []);
  // The standard errors are 0.5 %, 0.1 % and 0.03 dB.
  assertNear(row.txPowerRatio, 1, 0.02);
  const factors = scaleFactors(CROWDED);
  userRows.forEach(({ symbolScale, sinrDb, alpha, userPower }, k) => {
    assertNear(symbolScale, 1, 0.005);
    assertNear(sinrDb, 10 * Math.log10(factors.gammaExact[k]), 0.12);
    assertRelative(alpha, factors.alpha[k], 1e-9);
    assertRelative(userPower, factors.userPower[k], 1e-9);
  });
});

Deno.test("they are the same at every seed, since nothing is sampled", async () => {
  const alphasAt = async (seed, scaling) =>
    (await simulate({ ...CROWDED, ...RUN, seed, scaling })).userRows.map(({ alpha }) => alpha);
  assert.deepEqual(await alphasAt(1, "theory"), await alphasAt(2, "theory"));
  assert.notDeepEqual(await alphasAt(1, undefined), await alphasAt(2, undefined));
});

Deno.test("a run on them says what is rough or still measured, and refuses what has no theory", async () => {
  const run = (options) => simulate({ ...MODEL, ...RUN, scaling: "theory", ...options });
  assert.match((await run({ angularSpread: 1 })).warnings.join(), /more than 0.2 dB.*"calibrated"/);
  assert.match((await run({ dacBits: 4 })).warnings.join(), /does not cover the hardware/);
  await assertRefused(
    () => run({ correlation: 0.5, csiError: 0.1 }),
    /no theory.*or leave scaling out/,
  );
  await assertRefused(() => run({ normalization: "bin" }), /no theory.*normalization/);
  await assertRefused(() => run({ angularSpread: 0, precoder: "zf" }), /no finite mean power/);
});

Deno.test("a run reports α and the power wherever it has them", async () => {
  const point = { antennas: 32, users: 4, snrDb: -5, pathLossDb: [0, 5, 10, 20] };
  const usersOf = async (options) =>
    (await simulate({ ...MODEL, ...point, ...RUN, ...options })).userRows;
  const exact = scaleFactors(point);
  (await usersOf({})).forEach(({ alpha, userPower }, k) => {
    assertRelative(alpha, exact.alpha[k], 1e-12);
    assertRelative(userPower, exact.userPower[k], 1e-12);
  });
  const [, , far] = await usersOf({ link: "uplink", powerControl: 0.5, scaling: "theory" });
  assertRelative(far.userPower, Math.sqrt(10), 1e-12);
  const [framed] = await usersOf({ scaling: "frame", power: "inverse-path-loss" });
  assert.equal(framed.alpha, null);
  assertRelative(framed.userPower, 1, 1e-12);
  assert.equal((await usersOf({ precoder: "wmmse", rounds: 1 }))[0].userPower, null);
  const [left] = theory({ ...point, snrDb: -30, power: "max-sum-rate", show: "users" }).slice(-1);
  assert.deepEqual([left.userPower, left.sinrDb], [0, -Infinity]);
});

Deno.test("a swept parameter that is named alpha keeps its column", async () => {
  const precoder = Object.assign(({ channel }) => channel.conj(), { parameters: { alpha: 1 } });
  const { userRows } = await simulate({
    ...MODEL,
    ...RUN,
    users: 1,
    precoder,
    sweep: { alpha: [3, 4] },
  });
  assert.deepEqual(userRows.map(({ alpha }) => alpha), [3, 4]);
});

Deno.test("a search is warned of a rough theory only at its answer", async () => {
  const warningsAt = async (changes) => {
    const codes = [];
    const link = { ...MODEL, ...RUN, snrDb: undefined, frames: 8, scaling: "theory", ...changes };
    await requiredSnr({ ...link, targetBer: 0.2, onDiagnostic: ({ code }) => codes.push(code) });
    return codes.filter((code) => code === "rough-theory").length;
  };
  // With as many users as antennas it is rough at a high SNR, and this rate is met at a low one.
  assert.equal(await warningsAt({ antennas: 16, users: 16, correlation: 0.1 }), 0);
  assert.equal(await warningsAt({ angularSpread: 1 }), 1);
});
