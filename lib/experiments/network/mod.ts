/**
 * Several cells with shared pilots: the rates of their users on flat, correlated Rayleigh fading.
 *
 * @module
 */
export type { Bounds, EdgeRates } from "../../network/bounds.ts";
export type { CombinerFunction, CombinerRequest } from "../../network/combiners.ts";
export type {
  NetworkEstimator,
  NetworkOptions,
  NetworkPowerRule,
  Position,
  StationPlace,
} from "../../network/options.ts";
export type {
  NetworkQuantileRow,
  NetworkResult,
  NetworkRow,
  NetworkUserPowers,
  NetworkUserRow,
} from "./report.ts";
export type { NetworkScenario } from "./scenario.ts";
export { exactMr, type ExactMrOptions, simulateNetwork } from "./simulate_network.ts";
