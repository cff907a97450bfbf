// Power control in a network: against NumPy's values, closed forms and the conditions of an optimum.
import assert from "node:assert/strict";
import { ComplexArray, simulate } from "scmimo";
import { exactMr, simulateNetwork } from "scmimo/network";
import { maxMinPowers } from "../../lib/network/max_min.ts";
import { maxProductPowers } from "../../lib/network/max_product.ts";
import { PowerProblem } from "../../lib/network/power_problem.ts";
import { toDb } from "../../lib/numeric/decibels.ts";
import { chunks, indices, sum } from "../../lib/numeric/lists.ts";
import { Random } from "../mixes/random.ts";
import { assertNear, assertRefused, assertRelative, meanOf } from "../support/assert.ts";
import { FOUR_CELLS } from "./support.ts";

const QUIET = { workers: 1, drops: 1, onWarning() {} };
const GAINS = {
  gainsDb: [[-90, -104, -112, -118], [-115, -109, -95, -99]],
  antennas: 6,
  realizations: 20,
};

Deno.test("four cells give NumPy's sum rates and least rates", async () => {
  const cases = [
    [{ powerControl: 0.5 }, "uplink", [11.53, 10.89, 8.84], [0.78, 0.76, 0.76]],
    [{ powerControl: 1 }, "uplink", [11.22, 10.60, 8.57], [0.79, 0.77, 0.77]],
    [{ power: "max-min" }, "hardening", [3.08, 2.00, 1.79], [1.03, 0.67, 0.60]],
    [{ power: "max-product" }, "hardening", [11.05, 10.14, 4.33], [0.68, 0.43, 0.51]],
  ];
  for (const [options, bound, sums, leasts] of cases) {
    const network = {
      ...FOUR_CELLS,
      ...QUIET,
      precoder: ["m-mmse", "rzf", "mr"],
      realizations: 3000,
    };
    const { rows, userRows } = await simulateNetwork({ ...network, ...options });
    // With the reference's own, the standard errors are at most 0.04 and 0.02. Each tolerance is four.
    chunks(userRows, 12).forEach((users, at) => {
      assertNear(rows[at][bound], sums[at], 0.16, JSON.stringify(options));
      assertNear(Math.min(...users.map((user) => user[bound])), leasts[at], 0.08);
    });
  }
});

Deno.test("on the uplink, power control is the same as weaker channels", async () => {
  const sharesDb = [-7, 0, -2, 0];
  const gainsDb = GAINS.gainsDb.map((row) => row.map((db, user) => db + sharesDb[user]));
  for (const estimator of ["mmse", "ew-mmse", "ls", "exact"]) {
    const [controlled, weaker] = await Promise.all(
      [{ powerControl: 0.5 }, { gainsDb }].map((one) =>
        simulateNetwork({ ...GAINS, ...QUIET, estimator, ...one })
      ),
    );
    controlled.userRows.forEach((user, at) => {
      assertNear(toDb(user.uplinkUserPower / 100), sharesDb[user.user], 1e-9);
      for (const bound of ["uplink", "useAndForget"]) {
        assertNear(user[bound] ?? 0, weaker.userRows[at][bound] ?? 0, 1e-8, estimator);
      }
    });
  }
});

Deno.test("a pilot power of its own meets MR's closed form for independent antennas", async () => {
  // One cell has no contamination: user k's estimate has the variance γ = β²/(β + 1/(τ·pilot power)).
  const gains = [1, 0.1], powers = [0.2, 2];
  const gammas = gains.map((gain) => gain ** 2 / (gain + 1 / (2 * 3)));
  const rateOf = (sinrs) => 0.99 * sum(sinrs.map((sinr) => Math.log2(1 + sinr)));
  const uplink = rateOf(gammas.map((gamma, k) => 8 * powers[k] * gamma / (0.2 + 0.2 + 1)));
  const downlink = rateOf(gammas.map((gamma, k) => 8 * 5 * gamma / (2 * 5 * gains[k] + 1)));
  const network = {
    gainsDb: [gains.map(toDb)],
    antennas: 8,
    noiseDbm: 0,
    uplinkPower: 2,
    powerControl: 1,
    pilotPower: 3,
    downlinkPower: 5,
  };
  const exact = exactMr(network);
  assertRelative(exact.uplink, uplink, 1e-12);
  assertRelative(exact.downlink, downlink, 1e-12);
  // On independent antennas, all three estimators give MR the same direction.
  for (const estimator of ["mmse", "ew-mmse", "ls"]) {
    const { rows: [row] } = await simulateNetwork({
      ...network,
      ...QUIET,
      estimator,
      precoder: "mr",
      realizations: 4000,
    });
    // The standard error is 0.02.
    assertNear(row.hardening, downlink, 0.08, estimator);
    assert.ok(row.useAndForget > uplink - 0.08, estimator);
  }
});

/** Three stations of up to three users, with couplings and noise over many decades. */
function drawProblem(seed) {
  const random = new Random("powers", seed);
  const size = random.whole(3, 9);
  const leak = random.pick([0, 1e-6, 0.1]), noise = random.pick([1e-8, 1, 1e4]);
  const stations = indices(3).map((cell) => ({
    users: indices(size).filter((k) => k % 3 === cell),
    budget: random.uniform(1, 5),
  }));
  const couplings = Float64Array.from(
    indices(size * size),
    (at) => 10 ** random.uniform(-3, 0) * (at % size % 3 === Math.floor(at / size) % 3 ? 1 : leak),
  );
  return new PowerProblem(
    couplings,
    Float64Array.from(indices(size), () => noise * 10 ** random.uniform(-3, 0)),
    stations,
  );
}
const sinrsOf = (problem, powers) =>
  problem.disturbances(powers).map((total, k) => powers[k] / total);

Deno.test("max-min gives one SINR with some station at its budget, which only the optimum does", () => {
  for (const problem of indices(60).map(drawProblem)) {
    const powers = maxMinPowers(problem, new Float64Array(problem.size).fill(1));
    const sinrs = sinrsOf(problem, powers);
    assertRelative(Math.max(...sinrs), Math.min(...sinrs), 1e-8);
    assertRelative(problem.busiest(powers).load, 1, 1e-12);
  }
});

Deno.test("no allowed change raises the product of max-product", () => {
  for (const seed of indices(60)) {
    const problem = drawProblem(seed), random = new Random("changes", seed);
    const powers = maxProductPowers(problem, new Float64Array(problem.size).fill(1));
    const aimOf = (powers) => sum(sinrsOf(problem, powers).map(Math.log));
    assert.ok(problem.busiest(powers).load <= 1 + 1e-12);
    for (const size of indices(60).map((at) => 10 ** -(at % 4))) {
      const changed = powers.map((power) => power * Math.exp(random.uniform(-size, size)));
      for (const { users, budget } of problem.stations) {
        const load = Math.max(1, sum(users.map((k) => changed[k])) / budget);
        for (const k of users) changed[k] /= load;
      }
      assert.ok(aimOf(changed) <= aimOf(powers) + 1e-6, `seed ${seed}`);
    }
  }
});

Deno.test("choosing powers from few realizations does not flatter them", async () => {
  // Fitted to these eight, max-product would seem to gain 0.23 over equal powers, and not 0.13.
  const network = { ...FOUR_CELLS, ...QUIET, precoder: "mr", realizations: 8, drops: 150 };
  const [equal, product] = await Promise.all(["equal", "max-product"].map(async (power) => {
    const { userRows } = await simulateNetwork({ ...network, power });
    return chunks(userRows, 12).map((users) => sum(users.map(({ hardening }) => hardening)) / 4);
  }));
  const { mean, error } = meanOf(product.map((rate, drop) => rate - equal[drop]));
  const exact = exactMr({ ...FOUR_CELLS, power: "max-product" }).downlink -
    exactMr(FOUR_CELLS).downlink;
  assert.ok(mean < exact + 3 * error && mean > 0, `${mean} ± ${error}`);
});

Deno.test("a user with no channel gets no power, and takes none from the others", async () => {
  const covariances = ComplexArray.stack([
    ComplexArray.stack([1, 0, 0.1].map((gain) => ComplexArray.identity(4).times(gain))),
  ]);
  for (const power of ["max-min", "max-product"]) {
    const network = { ...QUIET, covariances, noiseDbm: 0, precoder: "rzf", powerControl: 1, power };
    const { userRows } = await simulateNetwork(network);
    assert.deepEqual(userRows.map((user) => Math.round(user.uplinkUserPower)), [10, 100, 100]);
    assert.deepEqual(userRows.map((user) => user.downlink > 0), [true, false, true]);
    assertRelative(userRows[0].downlinkUserPower + userRows[2].downlinkUserPower, 300, 1e-9);
  }
  await assertRefused(() => simulateNetwork({ power: "max-min", realizations: 3 }), /at least 4/);
});

Deno.test("a module's parameter keeps a name that an option has taken since", async () => {
  const seen = new Set();
  const moduleWith = (name, answer) =>
    Object.assign((request) => (seen.add(request.parameters[name]), answer(request)), {
      parameters: { [name]: 1 },
    });
  const precoder = moduleWith("power", ({ ownEstimates }) => ownEstimates);
  await simulateNetwork({ ...GAINS, ...QUIET, precoder, set: { power: 2 } });
  await simulateNetwork({ ...GAINS, ...QUIET, precoder, sweep: { power: [3] } });
  const { scenario } = await simulateNetwork({ ...GAINS, ...QUIET, precoder, power: "max-min" });
  assert.equal(scenario.power, "max-min");
  const link = {
    antennas: 4,
    users: 2,
    taps: 1,
    frameLength: 4,
    frames: 1,
    snrDb: 0,
    scaling: "frame",
    onWarning() {},
  };
  await simulate({
    ...link,
    precoder: moduleWith("precision", ({ channel }) => channel.conj()),
    set: { precision: 8 },
  });
  assert.deepEqual([...seen].sort(), [1, 2, 3, 8]);
});
