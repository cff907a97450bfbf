// Large-system theory against NumPy, the exact integrals, the dense equations and simulation.
import assert from "node:assert/strict";
import { ComplexArray, fromDb, scaleFactors, simulate, theory, toDb } from "scmimo";
import { largeSystemMoments, toMatrix } from "scmimo/reference";
import { assertNear, assertRefused, assertRelative } from "../support/assert.ts";
import { exponential, randomCovariances } from "../support/covariances.ts";

const QUIET = { channel: "rayleigh", onWarning() {} };
const CORRELATED = { ...QUIET, correlation: 0.9 };
const CROWDED = {
  ...QUIET,
  antennas: 32,
  users: 4,
  snrDb: 0,
  angles: [-10, 0, 5, 15],
  pathLossDb: [0, 5, 10, 20],
};

function warningsOf(options) {
  const warnings = [];
  theory({ ...options, onWarning: undefined, onDiagnostic: (one) => warnings.push(one) });
  return warnings.filter(({ code }) => code === "rough-theory").map(({ text }) => text);
}

Deno.test("the SINR, α and β are those of the same equations in NumPy", () => {
  const small = { ...CORRELATED, antennas: 16, users: 4, snrDb: 10 };
  const aged = { antennas: 32, snrDb: 20, precoder: "zf", doppler: 100, ageingDelay: 1e-3 };
  const estimated = {
    antennas: 32,
    users: 8,
    snrDb: -5,
    pilots: "spatial-lmmse",
    taps: 16,
    frameLength: 128,
  };
  for (
    const [link, sinrDb, alpha, beta] of [
      [{ ...CORRELATED, snrDb: -10 }, 2.8043, 1.524285, 7.621015],
      [{ ...CORRELATED, snrDb: 10 }, 21.0358, 1.007878, 3.605821],
      [small, 15.6086, 1.027488, 1.988509],
      [{ ...small, precoder: "zf" }, 15.4778, 1, 1.878840],
      [{ ...small, ...aged }, 7.5032, 1.106546, 3.540326],
      [{ ...CORRELATED, ...estimated }, 0.8196, 1.590891, 4.569878],
      [{ ...CROWDED, angularSpread: 10 }, 13.7885, 1.041271, 5.071189],
      [{ ...CROWDED, angularSpread: 2 }, 12.7418, 1.051527, 4.525054],
    ]
  ) {
    const [[row], users] = [theory(link), theory({ ...link, show: "users" })];
    assert.deepEqual([row.method, row.isRough], ["large-system", link.angularSpread === 2]);
    for (const one of [row, ...users]) assertNear(one.sinrDb, sinrDb, 1e-4);
    assertNear(users[0].alpha, alpha, 1e-6);
    assertNear(row.betaRzf, beta, 1e-6);
  }
  for (const [channel, sinrDb] of [["cdl-a", 20.32], ["cdl-b", 20.75], ["cdl-c", 20.28]]) {
    const [row] = theory({ channel, antennas: 16, users: 4, snrDb: 10, pathLossDb: 0 });
    assertNear(row.sinrDb, sinrDb, 0.005);
  }
});

Deno.test("on independent antennas it tends to the exact integrals as the system grows", () => {
  for (const knowledge of [{}, { doppler: 100, ageingDelay: 1e-3 }]) {
    const missesDb = [8, 32, 128].map((antennas) => {
      const link = { ...QUIET, ...knowledge, antennas, users: antennas / 2, snrDb: 0 };
      const [exact, limit] = [0, 1e-9].map((correlation) => theory({ ...link, correlation })[0]);
      assert.deepEqual([exact.method, limit.method], ["exact", "large-system"]);
      assertRelative(limit.lambdaAlpha, exact.lambdaAlpha, 1 / antennas ** 2);
      return Math.abs(limit.sinrDb - exact.sinrDb);
    });
    // The error falls as 1/M².
    assert.ok(missesDb[1] < missesDb[0] / 10 && missesDb[2] < missesDb[1] / 10, missesDb.join());
  }
});

Deno.test("with as many users as antennas, it meets the root of its quadratic equation", () => {
  for (const snrDb of [0, 40, 80]) {
    const link = { ...QUIET, antennas: 8, users: 8, correlation: 1e-12, snrDb };
    // For Θ = I and K = M, the fixed point is ρx(1 + Mx) = 1.
    const x = (Math.sqrt(1 + 32 * fromDb(snrDb)) - 1) / 16;
    const [row] = theory(link);
    assertRelative(row.lambdaAlpha, x, 1e-6);
    assert.equal(row.betaZf, 0);
  }
});

Deno.test("a link of the paper gives the rows of the plain call", () => {
  const point = { antennas: 12, users: 5, snrDb: -3 };
  const [plain] = theory(point);
  const [link] = theory({ ...point, channel: "rayleigh" });
  assert.deepEqual(Object.keys(link).sort(), Object.keys(plain).sort());
  for (const [name, value] of Object.entries(plain)) {
    if (typeof value === "number") assertRelative(link[name], value, 1e-10, name);
    else assert.equal(link[name], value);
  }
});

Deno.test("unlike users, estimated and aged, have the statistics of the dense equations", () => {
  const [antennas, users, taps, frameLength, snrDb] = [5, 3, 2, 4, 3];
  const covariances = randomCovariances(users, antennas, 4);
  const doppler = [0, 100, 200];
  // J₀(2π·f·τ), from tables.
  const gains = [1, 0.9037126420924663, 0.6425118365775732];
  const tap = covariances.dividedBy(taps);
  const known = tap.matmul(tap.plusIdentity(fromDb(-snrDb) / frameLength).inverse()).matmul(tap)
    .times(taps);
  for (const precoder of ["zf", "rzf"]) {
    const dense = largeSystemMoments({
      covariances: gains.map((_, k) => toMatrix(known.slice(k))),
      errorCovariances: gains.map((r, k) =>
        toMatrix(covariances.slice(k).minus(known.slice(k).times(r ** 2)))
      ),
      gains,
      regularization: precoder === "zf" ? 0 : fromDb(-snrDb),
    });
    const { warn } = console;
    console.warn = () => {};
    const factors = scaleFactors({
      covariances,
      precoder,
      snrDb,
      power: "equal",
      pilots: "spatial-lmmse",
      delayProfileDb: [0, 0],
      frameLength,
      doppler,
      ageingDelay: 1e-3,
    });
    console.warn = warn;
    assertRelative(factors.beta ** -2, dense.columnPowers.reduce((a, b) => a + b) / users, 1e-6);
    gains.forEach((_, k) => {
      assertRelative(factors.alpha[k], 1 / dense.meanGains[k], 1e-6);
      dense.variances[k].forEach((value, j) =>
        assertRelative(factors.variances[k][j], value, 1e-6)
      );
    });
  }
});

Deno.test("eigenvalues in closed form, found eigenvalues and whole matrices agree", () => {
  const link = {
    ...QUIET,
    antennas: 9,
    users: 3,
    snrDb: [-80, 0, 80],
    pilots: "spatial-lmmse",
    pathLossDb: 0,
  };
  const matrix = exponential(9, 0.8);
  // A turn of the phases keeps a user's own statistics, and is too small to change the others'.
  const turned = matrix.map(({ re }, i, j) => ({
    re: re * Math.cos(1e-9 * (i - j)),
    im: re * Math.sin(1e-9 * (i - j)),
  }));
  const wanted = theory({ ...link, correlation: 0.8 });
  for (const covariances of [matrix, ComplexArray.stack([matrix, turned, matrix])]) {
    theory({ ...link, covariances }).forEach((row, at) =>
      assertNear(row.sinrDb, wanted[at].sinrDb, 1e-5)
    );
  }
});

Deno.test("the fixed point is found at the extremes of load, SNR and path loss", () => {
  for (const users of [1, 8, 20]) {
    const pathLossDb = Array.from({ length: users }, (_, k) => 200 * (k % 2));
    for (
      const channel of [{ correlation: 0.9999 }, { angularSpread: 0.5 }, { angularSpread: 40 }]
    ) {
      for (const direction of [{}, { link: "uplink", powerControl: 0 }]) {
        const link = { ...QUIET, ...channel, ...direction, antennas: 8, users, pathLossDb };
        const sinrs = theory({ ...link, snrDb: [-80, 0, 40, 80] }).map(({ sinrDb }) => sinrDb);
        const isRising = sinrs.every((value, at) =>
          Number.isFinite(value) && !(value < sinrs[at - 1] - 1e-3)
        );
        assert.ok(isRising, `${JSON.stringify(link)}: ${sinrs}`);
      }
    }
  }
});

for (
  const [name, changes] of Object.entries({
    "a weak uplink with spatial LMMSE": {
      angularSpread: 20,
      link: "uplink",
      powerControl: 0.3,
      pathLossDb: [0, 5, 10, 15],
      pilots: "spatial-lmmse",
    },
    "time reversal on the uplink": {
      angularSpread: 20,
      link: "uplink",
      powerControl: 0,
      pathLossDb: [0, 3, 6, 9],
      precoder: "tr",
    },
    "least squares and unequal ageing": {
      pilots: "ls",
      doppler: [0, 50, 100, 150],
      ageingDelay: 1e-3,
      regularization: "robust",
    },
    "drawn path losses under equal powers": { correlation: 0.6, power: "equal", precoder: "zf" },
    "a dual panel": {
      channel: "cdl-b",
      taps: undefined,
      delaySpread: 0,
      array: "6x2",
      polarization: "dual",
      element: "sector",
      pathLossDb: 0,
      power: "equal",
    },
  })
) {
  Deno.test(`each user has the simulated SINR, α and power with ${name}`, async () => {
    const link = {
      ...QUIET,
      antennas: 24,
      users: 4,
      taps: 8,
      frameLength: 32,
      snrDb: 0,
      precoder: "rzf",
      ...changes,
    };
    assert.deepEqual(warningsOf(link), []);
    const { userRows } = await simulate({ ...link, frames: 1200, workers: 1 });
    // A user's SINR has a standard error of up to 0.06 dB, and the theory promises 0.2 dB.
    theory({ ...link, show: "users" }).forEach(({ sinrDb, alpha, userPower }, k) => {
      assertNear(userRows[k].sinrDb, sinrDb, 0.25, `user ${k}`);
      assertRelative(userRows[k].alpha, alpha, 0.02);
      assertNear(toDb(userRows[k].userPower / userPower), 0, 0.25);
    });
  });
}

Deno.test("it warns where it is rough, with the cause", () => {
  assert.deepEqual(warningsOf({ ...CORRELATED, correlation: 0.99 }), []);
  assert.deepEqual(warningsOf({ correlation: 0.9 }), []);
  assert.deepEqual(warningsOf({ channel: "cdl-c" }), []);
  assert.deepEqual(warningsOf({ ...CROWDED, angularSpread: 10 }), []);
  // NumPy's sampled SINRs are 0.22 and 0.86 dB higher.
  assert.match(warningsOf({ ...CROWDED, angularSpread: 2 }).join(), /few dimensions/);
  assert.match(
    warningsOf({ ...QUIET, antennas: 16, correlation: 1e-6, snrDb: [-20, 20] }).join(),
    /^With rzf at 20 dB \(16 antennas, 16 users\)/,
  );
  // NumPy's are 0.69 and 0.31 dB higher for these users, whose interference is not that of an MMSE filter.
  const lone = { antennas: 8, users: 1, correlation: 0.7, snrDb: 30, regularization: 10 };
  const near = { antennas: 16, users: 2, snrDb: 0, power: "equal", pathLossDb: [0, 40] };
  for (const link of [lone, near]) assert.ok(theory({ ...CORRELATED, ...link })[0].isRough);
  assert.match(warningsOf({ correlation: 0.99 }).join(), /not Rayleigh fading/);
  assert.match(warningsOf({ precoder: "tr", users: 1, snrDb: 30 }).join(), /not Rayleigh fading/);
  assert.match(
    warningsOf({ channel: "tdl-a", pilots: "lmmse", snrDb: 0 }).join(),
    /paths between samples/,
  );
});

Deno.test("a link with no theory is refused, by the option that is in the way", async () => {
  for (
    const [key, options] of [
      ["dacBits", { dacBits: 3 }],
      ["backOffDb", { backOffDb: 0, oversampling: 4 }],
      ["reciprocityPhase", { reciprocityPhase: 3 }],
      ["transmitter", { transmitter: ({ samples }) => samples }],
      ["cyclicPrefix", { cyclicPrefix: 3 }],
      ["equalizer", { equalizer: "bin" }],
      ["normalization", { normalization: "bin" }],
      ["scaling", { scaling: "frame" }],
      ["scaling", { scaling: "wishart", correlation: 0.5 }],
      ["precoder", { precoder: "wmmse" }],
      ["precoder", { precoder: ({ channel }) => channel.conj() }],
      ["precoder", { precoder: "zf", angularSpread: 0 }],
      ["precoder", { precoder: "zf", link: "uplink", users: 8 }],
      ["channel", { channel: "tdl-d" }],
      ["channel", { channel: "cdl-e" }],
      ["pulse", { channel: "tdl-a", pulse: "windowed-sinc" }],
      ["ageingDelay", { channel: "cdl-a", doppler: 10, ageingDelay: 1e-3 }],
      ["csiError", { correlation: 0.5, csiError: 0.1 }],
      ["pilots", { correlation: 0.5, pilots: "lmmse" }],
      ["powerControl", { link: "uplink", powerControl: 0.5 }],
    ]
  ) {
    assert.throws(
      () => theory({ ...QUIET, antennas: 8, users: 2, snrDb: 0, ...options }),
      ({ code, keys }) => code === "no-theory" && keys.includes(key),
      key,
    );
  }
  await assertRefused(
    () => theory({ antennas: 2048, users: 64, angularSpread: 5 }),
    /4.0 GiB, past the limit/,
  );
});
