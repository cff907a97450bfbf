type Kernel = (...parameters: (number | boolean)[]) => number;

/** What assembly/index.ts exports. The parameters are described in each kernel's source. */
export type KernelExports =
  & Record<
    | "accumulateGram"
    | "addProducts"
    | "buildPlan"
    | "combineRows"
    | "countErrors"
    | "fillNormal"
    | "fillSymbols"
    | "fillUniform"
    | "interpolateRows"
    | "invertBins"
    | "measureErrors"
    | "mixRows"
    | "peakPower"
    | "planBytes"
    | "precodePair"
    | "readAntenna"
    | "runPeak"
    | "scaleColumns"
    | "scaleRows"
    | "seedRandom"
    | "solveBins"
    | "solveScratchBytes"
    | "storePair"
    | "sumEnergies"
    | "tileWeights"
    | "transformRows",
    Kernel
  >
  & Record<"HEAP_BASE" | "RANDOM_STATE", { value: number }>
  & { memory: WebAssembly.Memory };
