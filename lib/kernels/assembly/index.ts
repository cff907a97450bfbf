// The module's exports. `deno task kernels` builds it; ../exports.ts has the matching types.
export { precodePair, readAntenna, storePair, tileWeights } from "./antennas";
export { buildPlan, interpolateRows, planBytes, transformRows } from "./fft";
export { accumulateGram } from "./gram";
export { invertBins } from "./inverse";
export { countErrors, measureErrors, peakPower, sumEnergies } from "./measure";
export { runPeak } from "./peak";
export { addProducts, combineRows, mixRows, scaleColumns, scaleRows } from "./products";
export { fillNormal, fillSymbols, fillUniform, RANDOM_STATE, seedRandom } from "./random";
export { solveBins, solveScratchBytes } from "./solve";

/** Memory from here up belongs to the caller. */
export const HEAP_BASE: usize = __heap_base;
