// The module's exports. `deno task kernels` builds it, and writes their types.
export { buildPlan, planBytes } from "./fft";
export * from "./both_precisions";
export { transformTurned } from "./fft_rows";
export { detectScratchBytes } from "./solver/detect";
export { inverseScratchBytes } from "./solver/inverse";
export { countErrors, measureErrors, peakPower, sumEnergies } from "./measure";
export { runPeak } from "./peak";
export {
  clearRows,
  combineRows,
  copyRows,
  mixRows,
  multiplyRows,
  scaleColumns,
  scaleRows,
  transposeRows,
} from "./products";
export { fillNormal, fillSymbols, fillUniform, RANDOM_STATE, seedRandom } from "./random";
export { solveScratchBytes } from "./solver/solve";
export { tileBytes } from "./tiles";

/** Memory from here up belongs to the caller. */
export const HEAP_BASE: usize = __heap_base;
export { addCorrelation, amplifierScratchBytes } from "./amplifier";
export { gainScratchBytes } from "./solver/gains";
export { climbBins, climbScratchBytes } from "./wmmse";
export { mirrorLowerHalf, multiply } from "../../numeric/algebra/assembly/product";
