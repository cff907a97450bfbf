// A network of cells, against tests/bench/numpy_network.py, closed forms and the link's theory.
import assert from "node:assert/strict";
import { ComplexArray, merge, theory } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { exactMr, simulateNetwork } from "scmimo/network";
import { Stream } from "../../lib/kernels/random.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { Workspace } from "../../lib/kernels/workspace.ts";
import { denseCovariances, rootOf } from "../../lib/network/covariances.ts";
import { Network } from "../../lib/network/network.ts";
import { localScattering, ToeplitzCovariances } from "../../lib/network/toeplitz.ts";
import { toDb } from "../../lib/numeric/decibels.ts";
import { indices, sum } from "../../lib/numeric/lists.ts";
import { solvePositive } from "../../lib/numeric/positive/positive.ts";
import {
  assertArraysNear,
  assertNear,
  assertRefused,
  assertRowsNear,
  meanOf,
} from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, parseCsv } from "../support/data.ts";
import { FOUR_CELLS } from "./support.ts";

const QUIET = { workers: 1, onWarning() {} };
const TINY = { cells: 4, antennas: 5, users: 2, realizations: 6, drops: 3, ...QUIET };
const rowsOf = async (options) => (await simulateNetwork({ ...QUIET, drops: 1, ...options })).rows;

// The references have standard errors of 0.01. Over 1000 realizations, ours are at most 0.04 under
// `bin`, and 0.05 under `ensemble`. Each tolerance is four of them.
const REALIZATIONS = 1000;

Deno.test("four cells give NumPy's bounds", async () => {
  const fixed = { ...FOUR_CELLS, realizations: REALIZATIONS };
  const rows = await rowsOf({ ...fixed, normalization: "bin" });
  const table = {
    uplink: [11.803, 11.735, 11.112, 11.100, 9.065],
    uplinkSingleCarrier: [11.078, 11.009, 10.375, 10.358, 8.219],
    useAndForget: [11.069, 10.998, 10.143, 9.955, 7.518],
    hardening: [7.468, 7.408, 7.248, 7.236, 6.214],
    estimation: [12.226, 12.110, 11.390, 11.380, 8.641],
  };
  for (const [bound, values] of Object.entries(table)) {
    rows.forEach((row, at) => assertNear(row[bound], values[at], 0.16, `${row.precoder} ${bound}`));
  }
  const ensemble = await rowsOf(fixed);
  [10.56, 10.45, 9.59, 9.40, 4.20].forEach((value, at) =>
    assertNear(ensemble[at].hardening, value, 0.2)
  );
});

Deno.test("the closed form of MR", () => {
  for (const [pilotReuse, uplink, downlink] of [[1, 4.330858, 4.202148], [2, 4.491271, 4.369714]]) {
    const exact = exactMr({ ...FOUR_CELLS, pilotReuse });
    assertNear(exact.uplink, uplink, 1e-6);
    assertNear(exact.downlink, downlink, 1e-6);
  }
});

Deno.test("one cell of independent antennas gives RZF the link's 1/(α − 1)", async () => {
  const { rows: [row] } = await simulateNetwork({
    ...QUIET,
    gainsDb: [[0, 0, 0, 0]],
    antennas: 6,
    noiseDbm: 0,
    uplinkPower: 1,
    downlinkPower: 1,
    estimator: "exact",
    precoder: "rzf",
    realizations: 500,
    drops: 10,
  });
  const [{ alpha }] = [theory({ antennas: 6, users: 4, snrDb: 0 })].flat();
  const width = row.hardeningHigh - row.hardeningLow;
  assert.ok(width < 0.15);
  // The interval is 4.5 standard errors wide.
  assertNear(row.hardening, 4 * 0.98 * Math.log2(1 + 1 / (alpha - 1)), width);
});

Deno.test("other estimators leave two bounds empty, say why, and give NumPy's others", async () => {
  for (
    const [estimator, useAndForget, hardening] of [["ew-mmse", 9.972, 7.032], ["ls", 7.068, 5.424]]
  ) {
    const { rows: [row], userRows, warnings } = await simulateNetwork({
      ...FOUR_CELLS,
      ...QUIET,
      estimator,
      precoder: "m-mmse",
      normalization: "bin",
      realizations: REALIZATIONS,
      drops: 1,
    });
    assert.deepEqual([row.uplink, row.uplinkSingleCarrier, userRows[0].uplink], [null, null, null]);
    assert.match(warnings.join(), /independent of the estimate/);
    assertNear(row.useAndForget, useAndForget, 0.16, estimator);
    assertNear(row.hardening, hardening, 0.16, estimator);
  }
});

Deno.test("gains give the rates of their covariances, which take no Toeplitz shortcut", async () => {
  const gainsDb = [[-90, -100, -110, -105], [-108, -112, -95, -99]];
  const azimuths = [[0, 40, 85, -20], [10, 200, 33, 70]];
  const covariances = ComplexArray.stack(
    gainsDb.map((gains, station) =>
      ComplexArray.stack(
        gains.map((db, user) =>
          new ToeplitzCovariances([
            localScattering(
              7,
              10 ** (db / 10),
              azimuths[station][user] * Math.PI / 180,
              Math.PI / 18,
            ),
          ]).matrix(0)
        ),
      )
    ),
  );
  const given = await rowsOf({ gainsDb, azimuths, antennas: 7, realizations: 20 });
  assertRowsNear(await rowsOf({ covariances, realizations: 20 }), given, 1e-7);
});

Deno.test("own combiners, written as the formulas, give the built-in rates", async () => {
  const loaded = (
    { estimates: h, ownEstimates: g, errorCovariances: c, regularization, parameters },
  ) =>
    h.matmul(h.adjoint()).plus(c.sum(0)).plusIdentity(parameters.loading * regularization).solve(g);
  loaded.parameters = { loading: 1 };
  const single = ({ own, ownEstimates: g, errorCovariances: c, covariances: r, regularization }) =>
    g.matmul(g.adjoint()).plus(r.sum(0)).plus(c.minus(r).take(own, 0).sum(0)).plusIdentity(
      regularization,
    ).solve(g);
  const [multi, one, ...own] = await rowsOf({
    ...TINY,
    precoder: ["m-mmse", "s-mmse", loaded, single],
  });
  assertRowsNear(own, [{ ...multi, precoder: "loaded" }, { ...one, precoder: "single" }], 1e-7);
  const [heavy] = await rowsOf({ ...TINY, precoder: loaded, set: { loading: 100 } });
  assert.ok(heavy.uplink < multi.uplink - 0.01);
});

Deno.test("roots and positive solutions hold at sizes that fill no whole strip", () => {
  const random = new Stream({ seed: 1, frame: 0 }, "fading");
  for (const size of [1, 2, 5, 8, 11]) {
    const x = random.normal([size, Math.ceil(size / 2)]);
    const low = x.matmul(x.adjoint());
    const root = rootOf(low);
    assert.deepEqual(root.shape, x.shape);
    assertArraysNear(root.matmul(root.adjoint()), low, 1e-9);
    const a = ComplexArray.stack([low.plusIdentity(1), low.plusIdentity(0.1)]);
    const b = random.normal([2, size, 3]);
    assertArraysNear(a.matmul(solvePositive(a, b)), b, 1e-11);
  }
  assert.equal(rootOf(ComplexArray.fromReal([[1, 2], [2, 1]])), undefined);
});

Deno.test("draws have the covariance, by the FFT and at the end of the array by a root", () => {
  const covariances = new ToeplitzCovariances(
    [0.4, 1.5].map((azimuth) => localScattering(24, 1, azimuth, Math.PI / 18)),
  );
  const workspace = new Workspace();
  const targets = [0, 1].map(() => Rows.packed(workspace, 4000, 24));
  covariances.sampler([0, 1], 0)(new Stream({ seed: 1, frame: 0 }, "fading"), targets);
  targets.map((rows) => rows.read()).forEach((h, user) => {
    const sampled = h.transpose().matmul(h.conj()).dividedBy(4000);
    // Each part of an entry has a standard error of at most 1/√4000.
    assertArraysNear(sampled, covariances.matrix(user), 4 / Math.sqrt(4000));
  });
});

Deno.test("Toeplitz covariances give the sums and products of their matrices", () => {
  for (const size of [1, 2, 7, 24]) {
    const users = [2, 0, 1];
    const toeplitz = new ToeplitzCovariances(
      [[30, 0.4], [1, 1.5], [1e-3, -2]].map(([gain, at]) => localScattering(size, gain, at, 0.2)),
    );
    const dense = denseCovariances([0, 1, 2].map((user) => toeplitz.matrix(user)));
    const inverse = dense.sum(users).plusIdentity(0.01).inverse();
    const y = new Stream({ seed: 1, frame: 0 }, "fading").normal([3, size]);
    const [found, expected] = [toeplitz, dense].map((covariances) => {
      const workspace = new Workspace();
      const targets = users.map(() => Rows.packed(workspace, 3, size));
      covariances.multiply(users, y, targets);
      const products = targets.map((rows) => rows.read());
      return [covariances.sum(users), covariances.sumOfSandwiches(users, inverse), ...products];
    });
    found.forEach((array, at) => assertArraysNear(array, expected[at], 1e-9));
  }
});

Deno.test("dropped users have the Book's gains", () => {
  const network = new Network({ antennas: 1, precoder: "mr" });
  const users = indices(8).flatMap((frame) => {
    const drop = network.drop({ seed: 1, frame });
    const gains = indices(16).map((station) =>
      drop.covariancesAt(station).firstRows.map(([gain]) => gain)
    );
    return network.cellOf.map((cell, user) => {
      const all = gains.map((row) => row[user]);
      assert.equal(all[cell], Math.max(...all));
      const { x, y } = network.geometry.offsetOf(cell, drop.positions[user]);
      assert.ok(Math.hypot(x, y) >= 35);
      return [toDb(100 * all[cell]), toDb(all[cell] / (sum(all) - all[cell]))];
    });
  });
  [[10.58, 8.2], [7.47, 7.8]].forEach(([expected, deviation], at) => {
    const { mean, error } = meanOf(users.map((user) => user[at]));
    assertNear(mean, expected, 4 * error);
    // With tails this heavy, a deviation's standard error is about the mean's.
    assertNear(error * Math.sqrt(users.length), deviation, 4 * error);
  });
});

Deno.test("workers, checkpoints and shards give the same digits", () =>
  inTempFolder(async (folder) => {
    const file = (name) => checkpointFile({ file: `${folder}/${name}.json` });
    const whole = await simulateNetwork(TINY);
    assert.deepEqual(await simulateNetwork({ ...TINY, workers: 2 }), whole);
    for (const _ of ["writes", "resumes"]) {
      assert.deepEqual(await simulateNetwork({ ...TINY, checkpoint: file("all") }), whole);
    }
    await simulateNetwork({ ...TINY, checkpoint: file(0), shard: { index: 0, count: 2 } });
    const flags = "--cells 4 --antennas 5 --users 2 --realizations 6 --drops 3";
    const shard = await run(`network ${flags} --shard 1/2 --checkpoint 1.json`, folder);
    assert.equal(shard.code, 0, shard.stderr);
    const merged = await merge({ checkpoints: [file(1), file(0)] });
    assert.deepEqual(merged.userRows, whole.userRows);
    assertRowsNear(merged.rows, whole.rows, 1e-12);
    const { stdout } = await run("merge 0.json 1.json --format csv", folder);
    assert.deepEqual(
      parseCsv(stdout).map((row) => row.uplink),
      merged.rows.map((row) => row.uplink),
    );
  }));

Deno.test("few spare antennas ask for more realizations", async () => {
  // Against 20,000 realizations, ZF's hardening bound is 4.6 % too high at M = 4, and 0.5 % at M = 12.
  for (const [antennas, warns] of [[4, true], [12, false]]) {
    const { warnings } = await simulateNetwork({
      ...FOUR_CELLS,
      ...QUIET,
      antennas,
      precoder: "zf",
    });
    assert.equal(/may bias a rate.*more realizations/.test(warnings.join()), warns);
  }
});

Deno.test("an interval holds the truth, though the bias of its realizations stays with more drops", async () => {
  // NumPy gives 10.41 with many realizations, and 10.52 with a hundred.
  const [row] = await rowsOf({ ...FOUR_CELLS, precoder: "zf", drops: 60 });
  assert.ok(
    row.downlinkLow < 10.41 && 10.41 < row.downlinkHigh && row.downlinkHigh - row.downlinkLow < 0.3,
  );
});

Deno.test("a combiner's rates do not depend on its scale, or on who wrote it", async () => {
  const scaled = [1, 1e160, 1e-170].map((factor) => ({ ownEstimates }) =>
    ownEstimates.times(factor)
  );
  const [mr, ...own] = await rowsOf({ ...TINY, precoder: ["mr", "mrt", ...scaled] });
  const { precoder: _, ...rates } = mr;
  assertRowsNear(own, [rates, rates, rates], 1e-9);
});

Deno.test("far under the noise, the bounds on a mean gain meet their closed form", async () => {
  const faint = { cells: 4, side: 500, antennas: 16, users: 2, noiseDbm: -20 };
  const [row] = await rowsOf({ ...faint, precoder: "mr", realizations: 2000 });
  const exact = exactMr(faint);
  assert.ok(row.useAndForget <= row.uplink);
  // A gain's power varies by at most its mean, so 2000 realizations leave a standard error of 2.2 %.
  assertNear(row.useAndForget / exact.uplink, 1, 0.09);
  assertNear(row.hardening / exact.downlink, 1, 0.09);
});

Deno.test("each direction has its own power", async () => {
  // One user with an exact estimate: MR's hardening SINR is qM/(q + 1), whatever the uplink's power.
  const single = { gainsDb: [[0]], antennas: 8, noiseDbm: 0, estimator: "exact", precoder: "mr" };
  const [row] = await rowsOf({
    ...single,
    uplinkPower: 10,
    downlinkPower: 0.1,
    realizations: 2000,
  });
  // The mean of ‖h‖² has a standard error of 0.8 %, which is 0.005 in the rate.
  assertNear(row.hardening, 0.995 * Math.log2(1 + 0.8 / 1.1), 0.02);
});

Deno.test("a reuse of 2 or 4 on an odd grid names the grids that fit", async () => {
  for (
    const [cells, pilotReuse, warns] of [[9, 4, true], [9, 2, true], [9, 1, false], [4, 4, false]]
  ) {
    const { warnings } = await simulateNetwork({
      ...TINY,
      cells,
      pilotReuse,
      precoder: "mr",
      drops: 1,
    });
    assert.equal(/share their pilots.*cells: 4 or cells: 16/.test(warnings.join()), warns);
  }
});

Deno.test("a time budget and a signal end a drop that has begun", async () => {
  // Each batch of realizations is one call, and the whole drop would take 12,000.
  const endless = { cells: 4, antennas: 64, users: 1, realizations: 384_000, drops: 1, ...QUIET };
  const stopper = new AbortController();
  for (const ending of [{ timeBudget: 0 }, { signal: stopper.signal }]) {
    let calls = 0;
    const precoder = ({ ownEstimates }) => {
      if (++calls === 3 && ending.signal) stopper.abort();
      return ownEstimates;
    };
    const { rows, warnings } = await simulateNetwork({ ...endless, precoder, ...ending });
    assert.ok(rows.length === 0 && calls < 6000);
    assert.equal(/before the first of the drops/.test(warnings.join()), !ending.signal);
  }
});

Deno.test("bad input is refused before any work", async () => {
  for (
    const [options, pattern] of [
      [{ cells: 5 }, /square number, but is 5; give 4 or 9/],
      [{ users: 50, pilotReuse: 4 }, /200 pilots leave no sample/],
      [{ positions: [{ x: 125, y: 125 }] }, /stands on the station/],
      [{ positions: [{ x: 1001, y: 5 }] }, /outside the area/],
      [{ antennas: 4, users: 5 }, /ZF has no inverse/],
      [{ antennas: 2000 }, /GiB of memory/],
    ]
  ) {
    await assertRefused(() => simulateNetwork({ ...options, onProgress: assert.fail }), pattern);
  }
});
