// What to simulate of a network, and how a run stores that.
import type { Combiner, CombinerFunction } from "../../network/combiners.ts";
import { idleOptions } from "../../network/idle_options.ts";
import { Network } from "../../network/network.ts";
import { ARRAY_KEYS, NETWORK_FIELDS, type NetworkOptions } from "../../network/options.ts";
import { Station } from "../../network/station.ts";
import { reserveBatch } from "../../network/matrix_batch.ts";
import { asList, distinct } from "../../numeric/lists.ts";
import { checkCount } from "../../options/checks.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import { fingerprintOf } from "../../precoding/probe.ts";
import type { Facts } from "../../simulation/experiment.ts";
import { RUN_FIELDS, type RunSettings } from "../../simulation/run_options.ts";
import type { SweepOf } from "../../simulation/sweep.ts";
import { nameRoughly, nameSamples } from "../digests.ts";

/** A network, and how long to run it. */
export interface NetworkScenario extends NetworkOptions, RunSettings {
  /** Runs every combination of these keys' values, and gives each key a column. */
  sweep?: SweepOf<NetworkScenario> & { readonly [parameter: string]: object | undefined };
  /** The drops of users. Default: 10, or as many as a time budget allows. */
  drops?: number;
  /** Changes nothing, as a network always gives its `distributionRows`. A link needs it for those. */
  distribution?: boolean;
}

/** Every user's rates are kept, so a run has at most this many rows of them for each size. */
const MOST_USER_ROWS = 1e6;

export const NETWORK_SCENARIO_FIELDS: Record<keyof NetworkScenario, Field> = {
  ...NETWORK_FIELDS,
  drops: {
    kind: "number",
    placeholder: "n",
    help: "drops of users (default: 10; more with a time budget)",
    range: [1, MOST_USER_ROWS],
    whole: true,
  },
  distribution: {
    kind: "switch",
    help: "changes nothing, as a network always has the table distribution",
    givesWayToParameter: true,
  },
  ...RUN_FIELDS,
};

/** A network for each of a scenario's antennas and users. */
export function listNetworks(scenario: NetworkScenario): Network[] {
  const [antennas, users] = [scenario.antennas, scenario.users].map(asList).map(distinct);
  checkCount("The number of antennas times users values", antennas.length * users.length, 1, 1000);
  return antennas.flatMap((antennas) =>
    users.map((users) => new Network({ ...scenario, antennas, users }))
  );
}

/** The scenario with its defaults filled in. Arrays and a user's code appear as digests. */
export async function describeNetworks(
  scenario: NetworkScenario,
  networks: readonly Network[],
): Promise<NetworkScenario> {
  const [network] = networks;
  const idle = idleOptions(scenario);
  const plain = (Object.keys(NETWORK_FIELDS) as (keyof NetworkOptions)[])
    .filter((key) =>
      ["number", "word", "switch"].includes(NETWORK_FIELDS[key].kind) &&
      !idle.has(key) && (key !== "pilotPower" || scenario.pilotPower !== undefined)
    )
    .map((key) => [key, network.read(key) === false ? undefined : network.read(key)]);
  const arrays = arraysOf(scenario).map(async (
    [key, numbers],
  ) => [key, await nameSamples([numbers])]);
  const names = network.combiners.map(async ({ name, own }) =>
    own ? `${name} ${await digestCombiner(own)}` : name
  );
  return JSON.parse(JSON.stringify({
    ...Object.fromEntries([...plain, ...await Promise.all(arrays)]),
    cells: network.cells,
    antennas: distinct(networks.map(({ antennas }) => antennas)),
    users: distinct(networks.map(({ users }) => users)),
    stations: scenario.stations?.map(({ x, y, group }) => ({ x, y, group })),
    positions: scenario.positions?.map(({ x, y }) => ({ x, y })),
    pilotReuse: idle.has("pilotReuse") ? undefined : Number(scenario.pilotReuse ?? 1) || "none",
    precoder: await Promise.all(names),
    set: scenario.set,
    seed: readOption(RUN_FIELDS, scenario, "seed"),
    drops: countDrops(scenario, networks),
  }));
}

function arraysOf(scenario: NetworkScenario): [key: string, numbers: Float64Array][] {
  return ARRAY_KEYS.filter((key) => scenario[key]).map((key) => {
    const given = scenario[key]!;
    return [
      key,
      "data" in given ? given.data : Float64Array.from(given.flatMap((row) => [...row])),
    ];
  });
}

/** Names for the given arrays that do not depend on the runtime that computed them. */
export async function arrayAliases(scenario: NetworkScenario): Promise<Facts["aliases"]> {
  const names = arraysOf(scenario).map(async (
    [key, numbers],
  ) => [key, [await nameRoughly([numbers])]]);
  return Object.fromEntries(await Promise.all(names));
}

/** Its text does not show what code has captured, so its answer on a small network counts too. */
function digestCombiner(own: NonNullable<Combiner["own"]>): Promise<string> {
  const answer = fingerprintOf((random) => {
    const trial = new Network({
      cells: 4,
      antennas: 4,
      users: 2,
      precoder: own.source as CombinerFunction,
    });
    const station = new Station(trial, trial.drop({ seed: 0, frame: 0 }), 0);
    const arraysOf = reserveBatch(2, trial.antennas, trial.cellOf.length);
    const { terms } = station.draw(random, arraysOf(2));
    return trial.combiners[0].combine(terms, "a trial").v;
  });
  return own.digest(answer);
}

function countDrops(scenario: NetworkScenario, networks: readonly Network[]): number {
  const rows = Math.max(
    ...networks.map(({ cellOf, combiners }) => cellOf.length * combiners.length),
  );
  const most = Math.max(1, Math.floor(MOST_USER_ROWS / rows));
  const usual = scenario.timeBudget === undefined ? Math.min(10, most) : most;
  const drops = readOption(NETWORK_SCENARIO_FIELDS, { drops: scenario.drops ?? usual }, "drops");
  if (drops <= most) return drops;
  throw inputError(
    "too-many-rows",
    `${drops} drops give more than ${MOST_USER_ROWS} rows of users' rates; give at most ${most} `,
    option("drops"),
    ", and another ",
    option("seed"),
    " for more.",
  );
}
