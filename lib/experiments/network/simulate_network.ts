// `simulateNetwork` and `exactMr`: from a scenario to its rates.
import { frameKey } from "../../kernels/random.ts";
import { exactMrRates } from "../../network/exact_mr.ts";
import { Network } from "../../network/network.ts";
import { NETWORK_FIELDS, type NetworkOptions } from "../../network/options.ts";
import { sum } from "../../numeric/lists.ts";
import { checkKeys } from "../../options/checks.ts";
import { mustBeAwaited } from "../../options/must_be_awaited.ts";
import { runExperiment } from "../../simulation/run_experiment.ts";
import { CONTROL_KEYS, type RunControls } from "../../simulation/run_options.ts";
import { checkMemory, NETWORK_EXPERIMENT } from "./network_experiment.ts";
import type { NetworkResult } from "./report.ts";
import { NETWORK_SCENARIO_FIELDS, type NetworkScenario } from "./scenario.ts";

/**
 * Drops users in a network of cells, and gives each bound on their rates in both directions. With no
 * options this is the running example of Massive MIMO Networks, which takes some seconds a drop.
 *
 * @example
 * ```ts
 * import { simulateNetwork } from "scmimo/network";
 * import assert from "node:assert/strict";
 *
 * const { rows: [mmse, mr] } = await simulateNetwork({ cells: 4, antennas: 12, users: 3, precoder: ["m-mmse", "mr"], drops: 2 });
 * assert.ok(mmse.uplink! > mr.uplink!);
 * ```
 */
export function simulateNetwork(
  options: NetworkScenario & RunControls<NetworkResult> = {},
): Promise<NetworkResult> {
  return mustBeAwaited("simulateNetwork", async () => {
    checkKeys("simulateNetwork", options, [
      ...Object.keys(NETWORK_SCENARIO_FIELDS),
      ...CONTROL_KEYS,
    ]);
    return await runExperiment<NetworkResult>(NETWORK_EXPERIMENT, options);
  });
}

/** Options of {@linkcode exactMr}. */
export interface ExactMrOptions extends
  Omit<
    NetworkOptions,
    "antennas" | "users" | "precoder" | "estimator" | "normalization" | "realizations"
  > {
  /** M. Default: 100. */
  antennas?: number;
  /** K. Default: 10. */
  users?: number;
  /** Default: 1. */
  seed?: number;
  /** Which of `simulateNetwork`'s drops. Default: 0. */
  drop?: number;
}

/**
 * The exact mean sum rates of a cell in one drop, for MMSE estimates and maximum ratio that is scaled
 * by its mean norm: the use-and-forget bound on the uplink, and the hardening bound on the downlink.
 */
export function exactMr(options: ExactMrOptions = {}): { uplink: number; downlink: number } {
  const fixed = ["precoder", "estimator", "normalization", "realizations"];
  checkKeys("exactMr", options, [
    ...Object.keys(NETWORK_FIELDS).filter((key) => !fixed.includes(key)),
    "seed",
    "drop",
  ]);
  const network = new Network({ ...options, precoder: "mr" });
  checkMemory(network);
  const rates = exactMrRates(
    network,
    network.drop(frameKey({ seed: options.seed, frame: options.drop })),
  );
  return {
    uplink: sum(rates.map(({ uplink }) => uplink)) / network.cells,
    downlink: sum(rates.map(({ downlink }) => downlink)) / network.cells,
  };
}
