// The network as an experiment that a run repeats, one drop of users at a time.
import { BOUND_NAMES } from "../../network/bounds.ts";
import { Network } from "../../network/network.ts";
import { dropBytes, dropSeconds, runDrop } from "../../network/run_drop.ts";
import type { Task } from "../../numeric/sampling.ts";
import { option } from "../../options/diagnostics.ts";
import { diagnosticOf, InputError, inputError } from "../../options/errors.ts";
import { type Experiment, MAIN_TASK, type Tasks } from "../../simulation/experiment.ts";
import { WORKER } from "../worker_entry.ts";
import { type NetworkFacts, networkLayout, writeDrop } from "./records.ts";
import { reportNetwork } from "./report.ts";
import {
  arrayAliases,
  describeNetworks,
  listNetworks,
  NETWORK_SCENARIO_FIELDS,
} from "./scenario.ts";
import { givenGainWarnings, networkWarnings } from "./warnings.ts";

const MOST_BYTES = 3 * 2 ** 30;

export const NETWORK_EXPERIMENT: Experiment<NetworkFacts, { precoder: string }> = {
  name: "network",
  fields: NETWORK_SCENARIO_FIELDS,
  drawKey: "drops",
  listedKeys: ["antennas", "users", "precoder"],
  columnNames: new RegExp(
    `^(drop|user|cell|pilot|x|y|stoppedBy|(up|down)linkUserPower|(${
      BOUND_NAMES.join("|")
    })(Edge)?(Low|High)?)$`,
  ),
  worker: WORKER,
  async plan(given) {
    const networks = listNetworks(given);
    networks.forEach(checkMemory);
    const scenario = await describeNetworks(given, networks);
    const aliases = await arrayAliases(given);
    return networks.map((network) => {
      const { antennas, users, cellOf, pilotOf } = network;
      const facts = { scenario, antennas, users, cellOf, pilotOf, aliases };
      return {
        scenario: network.options,
        facts,
        points: network.combiners.map(({ name }) => ({ precoder: name })),
        warnings: [...networkWarnings(scenario), ...givenGainWarnings(network)],
        parametersOf: (point) => Object.keys(network.combiners[point].own?.parameters ?? {}),
        tasks: networkTasks(network, facts),
        seconds: { perDraw: dropSeconds(network), toPrepare: 0 },
        measureBytes: () => dropBytes(network),
      };
    });
  },
  tasksOf: (scenario, facts) => networkTasks(new Network(scenario), facts),
  layoutOf: networkLayout,
  subjectOf: ({ precoder }) => precoder,
  report: reportNetwork,
};

function networkTasks(network: Network, facts: NetworkFacts): Tasks {
  const run: Task["run"] = function* (number, active, { recordOf, fail }) {
    const key = { seed: facts.scenario.seed!, frame: number };
    const drop = network.drop(key);
    const results = yield* runDrop(network, drop, key, active.map((at) => network.combiners[at]));
    results.forEach((rates, index) => {
      if (rates instanceof InputError) fail(active[index], diagnosticOf(rates));
      else writeDrop(recordOf(active[index]), number, facts, drop, rates);
    });
  };
  return {
    [MAIN_TASK]: {
      width: networkLayout(facts).width,
      create: () => ({ run, bytes: dropBytes(network) }),
    },
  };
}

export function checkMemory(network: Network): void {
  const bytes = dropBytes(network);
  if (bytes <= MOST_BYTES) return;
  throw inputError(
    "too-large",
    `This network needs about ${(bytes / 2 ** 30).toFixed(1)} GiB of memory, past the ` +
      `limit of ${MOST_BYTES / 2 ** 30} GiB; use fewer `,
    option("antennas"),
    ", ",
    option("users"),
    ", ",
    option("cells"),
    " or ",
    option("realizations"),
    ".",
  );
}
