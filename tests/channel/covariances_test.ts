// The covariances that models state, against their draws, and a user's own covariances.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ComplexArray, drawChannel, simulate, theory } from "scmimo";
import { checkpointFile, loadScenario, saveArray } from "scmimo/io";
import { createModel } from "../../lib/channel/models.ts";
import { tapGroupsOf } from "../../lib/channel/tap_modes.ts";
import { assertArraysNear, assertNear, assertRefused } from "../support/assert.ts";
import { exponential, randomCovariances } from "../support/covariances.ts";
import { inTempFolder } from "../support/data.ts";

const DRAWS = 1500;
const SIZE = { antennas: 8, users: 2 };

for (
  const [name, options] of Object.entries({
    "a correlation": { channel: "rayleigh", taps: 2, correlation: 0.8 },
    "an angular spread": { channel: "rayleigh", taps: 2, angularSpread: 10 },
    "given matrices of low rank": { covariances: randomCovariances(2, 8, 3), taps: 2 },
    "a line of sight": { channel: "tdl-d", delaySpread: 1e-8, correlation: 0.5 },
    "a dual panel": {
      channel: "cdl-c",
      delaySpread: 1e-8,
      array: "2x2",
      polarization: "dual",
      element: "sector",
    },
    "a line of sight on a panel": { channel: "cdl-d", delaySpread: 1e-8, array: "4x2" },
  })
) {
  Deno.test(`each tap has the stated covariance with ${name}`, () => {
    const link = { ...SIZE, ...options };
    const model = createModel(link);
    const draws = Array.from({ length: DRAWS }, (_, frame) => drawChannel({ ...link, frame }));
    const columns = ComplexArray.stack(draws, -1).moveAxis(0, 2).slice(1);
    const sampled = columns.matmul(columns.adjoint()).dividedBy(DRAWS);
    // An entry's standard error is at most its tap's largest power over √draws.
    const toleranceOf = (matrix) => 4.5 * matrix.abs().max().values()[0].re / Math.sqrt(DRAWS);
    for (const { taps, powers, modes } of tapGroupsOf(model, 1)) {
      const matrix = modes.vectors().times([...modes.values]).matmul(modes.vectors().adjoint());
      taps.forEach((tap, at) => {
        const stated = matrix.times(powers[at]);
        assertArraysNear(sampled.slice(tap), stated, toleranceOf(stated), `tap ${tap}`);
      });
    }
    const whole = model.covariances.matrixOf(1);
    assertArraysNear(sampled.sum(0).reshape(whole.shape), whole, toleranceOf(whole));
  });
}

Deno.test("the paper's antenna powers weaken a correlation to 0.917 of itself", () => {
  const { covariances } = createModel({ ...SIZE, correlation: 0.9 });
  // (E √p)²/E p for p uniform on [0.1, 2], by hand.
  assertNear(covariances.matrixOf(0).get(0, 1).re, 0.9 * 0.9171, 1e-4);
  assertNear(covariances.matrixOf(0).get(3, 3).re, 1, 1e-12);
});

const GIVEN = randomCovariances(3, 12, 8);
const sinrsOf = (options) => theory({ snrDb: 0, show: "users", onWarning() {}, ...options });

Deno.test("given matrices set the size, and their powers become path losses at any scale", () => {
  const scaled = GIVEN.times([[[1e-200]], [[1e-201]], [[1e-203]]]);
  const rows = sinrsOf({ covariances: scaled });
  assert.deepEqual(rows.map(({ antennas, users, pathLossDb }) => [antennas, users, pathLossDb]), [
    [12, 3, 0],
    [12, 3, 10],
    [12, 3, 30],
  ]);
  assertNear(
    rows[0].sinrDb,
    sinrsOf({ covariances: GIVEN, pathLossDb: [0, 10, 30] })[0].sinrDb,
    1e-6,
  );
  assert.equal(sinrsOf({ covariances: scaled, pathLossDb: 0 })[2].pathLossDb, 0);
  assert.equal(sinrsOf({ covariances: exponential(12, 0.5), users: 5 }).length, 5);
  assert.equal(sinrsOf({ covariances: ComplexArray.identity(12), users: 5 })[0].method, "exact");
});

Deno.test("MATLAB's order of axes is read too, even with as many users as antennas", () => {
  for (const covariances of [GIVEN, randomCovariances(4, 4, 4)]) {
    assert.deepEqual(
      sinrsOf({ covariances: covariances.moveAxis(0, 2) }),
      sinrsOf({ covariances }),
    );
  }
});

Deno.test("rounding is allowed for, and warned of where it may matter", () => {
  const [{ sinrDb }] = sinrsOf({ covariances: GIVEN });
  for (
    const [round, toleranceDb, count] of [[Math.fround, 1e-4, 0], [
      (x) => Number(x.toFixed(4)),
      0.01,
      1,
    ]]
  ) {
    const covariances = new ComplexArray(GIVEN.shape, GIVEN.data.map(round));
    const codes = [];
    const [row] = sinrsOf({ covariances, onDiagnostic: ({ code }) => codes.push(code) });
    assertNear(row.sinrDb, sinrDb, toleranceDb);
    assert.equal(codes.filter((code) => code === "rounded-covariances").length, count);
    assert.ok(
      drawChannel({ covariances: round === Math.fround ? covariances : GIVEN }).meanPower() > 0,
    );
  }
});

Deno.test("matrices that are no covariances are refused", async () => {
  const changed = (change) => GIVEN.map((value, k, i, j) => k === 1 ? change(value, i, j) : value);
  const hollow = ComplexArray.fromReal([[1, 0, 0], [0, 0, 1], [0, 1, 0]]);
  for (
    const [options, message] of [
      [
        { covariances: changed(({ re, im }) => ({ re, im: Math.abs(im) })) },
        /user 1 is not Hermitian/,
      ],
      [
        { covariances: changed(({ re, im }, i, j) => ({ re: i === j ? re - 0.01 : re, im })) },
        /user 1 is not positive semi/,
      ],
      [{ covariances: hollow }, /not positive semidefinite/],
      [{ covariances: GIVEN.times(-1) }, /not positive semidefinite/],
      [{ covariances: changed(() => 0) }, /user 1 is all zero/],
      [{ covariances: changed(() => NaN) }, /holds NaN/],
      [{ covariances: ComplexArray.zeros([3, 4]) }, /shape \[3, 4\]/],
      [{ covariances: ComplexArray.zeros([4, 1]) }, /shape \[4, 1\]/],
      [{ covariances: ComplexArray.zeros([2, 2, 3, 3]) }, /shape \[2, 2, 3, 3\]/],
      [{ covariances: "r.npy" }, /loadArray/],
      [{ covariances: GIVEN, antennas: 8 }, /antennas is 8, but covariances is for 12/],
      [{ covariances: GIVEN, correlation: 0.5 }, /give only one/],
      [{ covariances: GIVEN, channel: "tdl-a" }, /makes a Rayleigh channel/],
    ]
  ) await assertRefused(() => drawChannel(options), message);
});

Deno.test("a scenario's file of covariances runs on any threads, and a checkpoint knows it", () =>
  inTempFolder(async (folder) => {
    await saveArray({ file: join(folder, "r.mat"), array: GIVEN, var: "R" });
    const file = join(folder, "link.toml");
    const keys =
      'covariances = "r.mat"\nvar = "R"\ntaps = 4\nframeLength = 16\nsnrDb = 0\nframes = 6';
    await Deno.writeTextFile(file, `${keys}\npilots = "spatial-lmmse"\nscaling = "theory"`);
    const scenario = { ...await loadScenario({ file }), onWarning() {} };
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    await simulate({ ...scenario, frames: 3, checkpoint });
    const resumed = await simulate({ ...scenario, checkpoint, workers: 2 });
    const whole = await simulate({ ...scenario, covariances: GIVEN, workers: 1 });
    assert.deepEqual(resumed.userRows, whole.userRows);
    const other = { ...scenario, covariances: GIVEN.conj(), checkpoint };
    await assertRefused(() => simulate(other), /another scenario: .*covariances/);
  }));
