/**
 * The paper's equations as printed, in dense mathjs matrices: slow, and easy to check by eye.
 * Nothing here shares code with the kernels.
 *
 * @module
 */
export { toComplexArray, toMatrix } from "./matrices.ts";
export { binMatrix, circulantMatrix, dftMatrix, receivedSignal } from "./model.ts";
export {
  denseFrame,
  type DenseFrameOptions,
  effectiveMatrix,
  rzfMatrix,
  rzfMatrixByAntennas,
  zfMatrix,
} from "./precoders.ts";
export {
  printedAllocation,
  printedDensity,
  type PrintedQuantities,
  printedSinr,
} from "./formulas.ts";
export {
  type LargeSystemMoments,
  largeSystemMoments,
  type LargeSystemOptions,
} from "./large_system.ts";
