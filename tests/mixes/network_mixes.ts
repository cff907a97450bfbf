// Random mixes of a network's options, and the laws that they keep. All combiners meet the same draws.
import assert from "node:assert/strict";
import { InputError } from "scmimo";
import { simulateNetwork } from "scmimo/network";
import { BOUND_NAMES } from "../../lib/network/bounds.ts";
import { NETWORK_FIELDS } from "../../lib/network/options.ts";
import { groupBy, mean } from "../../lib/numeric/lists.ts";
import { assertNear } from "../support/assert.ts";
import { Random } from "./random.ts";

/** The values of each option, extremes included. One that is not here takes its own choices. */
const VALUES = {
  cells: [1, 4, 9],
  side: [300, 1000, 5000],
  antennas: [2, 5, 12],
  users: [1, 2, 3],
  minDistance: [1, 35],
  referenceLossDb: [20, 50],
  pathLossExponent: [2, 5],
  shadowingDb: [0, 20],
  angularSpread: [0.5, 5, 40],
  uncorrelated: [true],
  pilotReuse: [1, 2, 4, "none"],
  coherenceBlock: [50, 1e5],
  uplinkPower: [0.01, 1e4],
  downlinkPower: [0.01, 1e4],
  powerControl: [0.3, 1],
  pilotPower: [0.01, 1e4],
  noiseDbm: [-120, -70, -20],
  realizations: [4, 30],
};
/** Each replaces the grid. */
const STATIONS = [
  [{ x: -200, y: 0 }, { x: 200, y: 0 }],
  [{ x: 0, y: 0, group: "a" }, { x: 900, y: 0, group: "b" }, { x: 0, y: -150, group: "a" }],
];
const ALWAYS = ["cells", "antennas", "users", "realizations"];
/** Arrays have tests of their own, and the laws choose the precoders. */
const LEFT_OUT = ["stations", "positions", "gainsDb", "azimuths", "covariances", "precoder"];

export function drawNetworkMix(...labels: number[]) {
  const entries = Object.entries(NETWORK_FIELDS).filter(([key]) => !LEFT_OUT.includes(key))
    .flatMap(([key, { choices }]) => {
      const values = VALUES[key] ?? choices;
      assert.ok(values, `${key} has no choices; add it to VALUES or LEFT_OUT.`);
      const random = new Random("network", ...labels, key);
      return ALWAYS.includes(key) || random.chance(0.4) ? [[key, random.pick(values)]] : [];
    });
  const random = new Random("network", ...labels, "stations");
  const ownLayout = { cells: undefined, side: undefined, pilotReuse: undefined };
  return {
    ...Object.fromEntries(entries),
    ...random.chance(0.3) && { ...ownLayout, stations: random.pick(STATIONS) },
  };
}

const outer = (columns) => columns.matmul(columns.adjoint());
const total = (matrices, users) => matrices.take(users, 0).sum(0);

/** The built-in combiners as a user would write them. */
const FORMULAS = {
  "mr": ({ ownEstimates: g }) => g,
  "rzf": ({ ownEstimates: g, regularization }) =>
    g.matmul(g.adjoint().matmul(g).plusIdentity(regularization).inverse()),
  "zf": ({ ownEstimates: g }) => g.matmul(g.adjoint().matmul(g).inverse()),
  "m-mmse": ({ estimates, ownEstimates, errorCovariances, regularization }) =>
    outer(estimates).plus(errorCovariances.sum(0)).plusIdentity(regularization).solve(ownEstimates),
  "s-mmse": ({ ownEstimates: g, own, covariances, errorCovariances, regularization }) => {
    const others = covariances.sum(0).minus(total(covariances, own));
    return outer(g).plus(total(errorCovariances, own)).plus(others).plusIdentity(regularization)
      .solve(g);
  },
};

/** Rates agree within this share, as the forms of one formula round differently on a nearly singular matrix. */
const ROUNDING = 1e-3;

function assertSameRates(one, other, label) {
  for (const name of BOUND_NAMES) {
    assertNear(
      one[name] ?? 0,
      other[name] ?? 0,
      ROUNDING * (other[name] ?? 0),
      `${label}: ${name}`,
    );
  }
}

/** Throws if a law is broken. It says whether the mix ran, and was not refused. */
export async function checkNetworkMix(mix): Promise<boolean> {
  const name = new Random(JSON.stringify(mix)).pick(Object.keys(FORMULAS));
  const label = `${name} on ${JSON.stringify(mix)}`;
  const uplinkPower = mix.uplinkPower ?? 100;
  const result = await simulateNetwork({
    ...mix,
    precoder: [name, FORMULAS[name]],
    sweep: { uplinkPower: [uplinkPower, uplinkPower * (1 + 1e-7)] },
    drops: 2,
    workers: 1,
    onWarning() {},
  }).catch((error) => assert.ok(error instanceof InputError, error));
  if (!result) return false;
  const [builtIn, formula, neighbour] = result.rows;
  assertSameRates(formula, builtIn, `the formula of ${label}`);
  assertSameRates(neighbour, builtIn, `a nearby power for ${label}`);
  for (const user of result.userRows) {
    const { uplink, uplinkSingleCarrier, useAndForget, hardening, estimation, downlink } = user;
    assert.ok(BOUND_NAMES.every((bound) => user[bound] >= 0 && user[bound] < Infinity), label);
    assert.equal(downlink, Math.max(hardening, estimation), label);
    // Less knowledge never raises a rate, by Jensen's inequality, which holds for a sample too.
    const isAtMost = (rate, bound) => rate <= bound * (1 + ROUNDING) + 1e-14;
    assert.ok(
      uplink === null ||
        isAtMost(useAndForget, uplinkSingleCarrier) && isAtMost(uplinkSingleCarrier, uplink),
      label,
    );
  }
  for (
    const users of groupBy(
      result.userRows,
      (user) => [user.precoder, user.uplinkPower, user.drop].join(),
    )
  ) {
    const loads = groupBy(users, ({ cell }) => cell).map((own) =>
      mean(own.map((user) => user.downlinkUserPower))
    );
    // Some station uses its whole budget, and none more.
    assertNear(Math.max(...loads) / (mix.downlinkPower ?? 100), 1, 1e-9, label);
    assert.equal(
      Math.max(...users.map((user) => user.uplinkUserPower)),
      users[0].uplinkPower,
      label,
    );
    const rates = users.map(({ hardening }) => hardening);
    if (mix.power === "max-min") {
      assertNear(Math.min(...rates), Math.max(...rates), ROUNDING * rates[0], label);
    }
  }
  return true;
}
