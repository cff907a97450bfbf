import { InputError } from "../numeric/errors.ts";
import compiled from "./compiled.js";
import type { KernelExports } from "./exports.ts";

/** The most memory in one workspace. WebAssembly's addresses end at 4 GiB. */
const MAX_WORKSPACE_BYTES = 3 * 2 ** 30;

const PAGE_BYTES = 65536;
const CACHE_LINE_BYTES = 64;

/**
 * An instance of the kernels with its own memory, which the garbage collector frees with it.
 * Reserving takes address space only; the system supplies a page when it is first written.
 */
export class Workspace {
  readonly kernels: KernelExports = new WebAssembly.Instance(compiled)
    .exports as unknown as KernelExports;
  #top: number = this.kernels.HEAP_BASE.value;
  #doubles: Float64Array = new Float64Array(this.kernels.memory.buffer);

  /** The bytes reserved so far. */
  get bytes(): number {
    return this.#top;
  }

  /** Returns the address of `bytes` bytes, whose contents are unspecified. */
  reserve(bytes: number): number {
    const address = Math.ceil(this.#top / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    const top = address + bytes;
    if (top > MAX_WORKSPACE_BYTES) {
      throw new InputError(
        `This size needs at least ${(top / 2 ** 30).toFixed(1)} GiB of memory, past the limit ` +
          `of ${MAX_WORKSPACE_BYTES / 2 ** 30} GiB; use fewer antennas, users or taps, or a ` +
          "shorter frame.",
      );
    }
    const missing = top - this.#doubles.byteLength;
    if (missing > 0) {
      this.kernels.memory.grow(Math.ceil(missing / PAGE_BYTES));
      this.#doubles = new Float64Array(this.kernels.memory.buffer);
    }
    this.#top = top;
    return address;
  }

  /** A view of doubles. It goes stale at the next `reserve`, so it must not be kept. */
  view(address: number, count: number): Float64Array {
    return this.#doubles.subarray(address / 8, address / 8 + count);
  }

  /** Runs `work`, then takes back all that it reserved. */
  borrow<T>(work: (workspace: Workspace) => T): T {
    const top = this.#top;
    try {
      return work(this);
    } finally {
      this.#top = top;
    }
  }
}

// WebAssembly memory never shrinks, so a scratch workspace that grew past this is dropped.
const KEPT_SCRATCH_BYTES = 2 ** 27;
let scratch: Workspace | undefined;

/** Lends a shared workspace to a call that copies its results out. */
export function withScratch<T>(work: (workspace: Workspace) => T): T {
  const workspace = scratch ??= new Workspace();
  try {
    return workspace.borrow(work);
  } finally {
    if (workspace.kernels.memory.buffer.byteLength > KEPT_SCRATCH_BYTES) scratch = undefined;
  }
}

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
