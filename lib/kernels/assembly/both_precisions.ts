// The kernels that are built a second time, on singles. That build works in the memory of the first.
export { amplifyRows } from "./amplifier";
export { interpolateRows, transformRows } from "./fft_rows";
export { fillBank, finishBlock, multiplyBanks } from "./filter";
export { accumulateGram } from "./gram";
export { detectBins } from "./solver/detect";
export { gainBins } from "./solver/gains";
export { applyInverses, invertBins } from "./solver/inverse";
export { solveBins } from "./solver/solve";
