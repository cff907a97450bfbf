// A WebAssembly instance, and the memory that callers reserve in it.
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";

/** The most memory in one arena. WebAssembly's addresses end at 4 GiB. */
const MAX_BYTES = 3 * 2 ** 30;

const PAGE_BYTES = 65536;
const CACHE_LINE_BYTES = 64;

/** What every `assembly/index.ts` exports. */
export interface ArenaExports {
  readonly HEAP_BASE: { value: number };
  readonly memory: WebAssembly.Memory;
}

const modules = new Map<readonly string[], WebAssembly.Module>();

/** Compiles the first build that this engine accepts: with relaxed SIMD, or else without. */
export function compile(builds: readonly string[]): WebAssembly.Module {
  for (const build of modules.has(builds) ? [] : builds) {
    const text = atob(build), bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    if (!WebAssembly.validate(bytes)) continue;
    modules.set(builds, new WebAssembly.Module(bytes));
    break;
  }
  if (modules.has(builds)) return modules.get(builds)!;
  throw new Error("This JavaScript engine lacks WebAssembly SIMD; use a newer one.");
}

/**
 * An instance of some kernels with its own memory, which the garbage collector frees with it.
 * Reserving takes address space only; the system supplies a page when it is first written.
 */
export class Arena<Exports extends ArenaExports> {
  readonly kernels: Exports;
  #top: number;
  #doubles: Float64Array;

  /** `builds` are those of a `compiled.ts`. */
  constructor(builds: readonly string[]) {
    this.kernels = new WebAssembly.Instance(compile(builds)).exports as unknown as Exports;
    this.#top = this.kernels.HEAP_BASE.value;
    this.#doubles = new Float64Array(this.kernels.memory.buffer);
  }

  /** The bytes reserved so far. */
  get bytes(): number {
    return this.#top;
  }

  /** Returns the address of `bytes` bytes, whose contents are unspecified. */
  reserve(bytes: number): number {
    const address = Math.ceil(this.#top / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    const top = address + bytes;
    if (top > MAX_BYTES) {
      throw inputError(
        "too-large",
        `This size needs at least ${(top / 2 ** 30).toFixed(1)} GiB of memory, past the limit ` +
          `of ${MAX_BYTES / 2 ** 30} GiB; use fewer `,
        option("antennas"),
        ", ",
        option("users"),
        " or ",
        option("taps"),
        ", or a shorter ",
        option("frameLength"),
        ".",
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
  borrow<T>(work: (arena: this) => T): T {
    const top = this.#top;
    try {
      return work(this);
    } finally {
      this.#top = top;
    }
  }
}

// WebAssembly memory never shrinks, so a shared arena that grew past this is dropped.
const KEPT_BYTES = 2 ** 27;

/** A function that lends one shared arena to calls that copy their results out. */
export function lender<A extends Arena<ArenaExports>>(
  create: () => A,
): <T>(work: (arena: A) => T) => T {
  let shared: A | undefined;
  return (work) => {
    const arena = shared ??= create();
    try {
      return arena.borrow(work);
    } finally {
      if (arena.kernels.memory.buffer.byteLength > KEPT_BYTES) shared = undefined;
    }
  };
}
