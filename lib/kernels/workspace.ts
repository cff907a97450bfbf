// The memory in which the link's kernels work.
import { Arena, lender } from "../numeric/arena.ts";
import { BUILDS, type Kernels } from "./compiled.ts";

/** An instance of the link's kernels. */
export class Workspace extends Arena<Kernels> {
  constructor() {
    super(BUILDS);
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
