// The memory in which the link's kernels work.
import { Arena, compile, lender } from "../numeric/arena.ts";
import { BUILDS, type Kernels, type LaneKernels, SINGLE_BUILDS } from "./compiled.ts";
import type { Precision } from "./precision.ts";

/** An instance of the link's kernels. */
export class Workspace extends Arena<Kernels> {
  #singles?: LaneKernels;

  constructor() {
    super(BUILDS);
  }

  /** Both take and give rows of doubles, in this one memory. */
  kernelsIn(precision: Precision): LaneKernels {
    if (precision === "double") return this.kernels;
    const imports = { env: { memory: this.kernels.memory } };
    return this.#singles ??= new WebAssembly.Instance(compile(SINGLE_BUILDS), imports)
      .exports as unknown as LaneKernels;
  }
}

/** Lends a shared workspace to a call that copies its results out. */
export const withScratch: <T>(work: (workspace: Workspace) => T) => T = lender(() =>
  new Workspace()
);

/** A list of doubles in a workspace. */
export class Doubles {
  readonly address: number;

  constructor(readonly workspace: Workspace, readonly length: number) {
    this.address = workspace.reserve(8 * length);
  }

  /** Valid until the workspace next reserves memory. */
  view(): Float64Array {
    return this.workspace.view(this.address, this.length);
  }

  write(values: ArrayLike<number>): this {
    this.view().set(values);
    return this;
  }
}
