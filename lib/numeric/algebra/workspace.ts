// The memory in which the algebra's kernels work.
import { Arena, lender } from "../arena.ts";
import { BUILDS, type Kernels } from "./compiled.ts";
import { countEntries, type Entries, type Shape } from "./shapes.ts";

/** The bytes in one complex entry. */
export const ENTRY_BYTES = 16;

export class AlgebraWorkspace extends Arena<Kernels> {
  /** The address of room for `count` entries. */
  room(count: number): number {
    return this.reserve(ENTRY_BYTES * count);
  }

  /** The address of a copy of an array. */
  copyIn({ data }: Pick<Entries, "data">): number {
    const address = this.reserve(data.byteLength);
    this.view(address, data.length).set(data);
    return address;
  }

  /** The address of doubles that are only to be read. They are copied if they lie elsewhere. */
  addressOf(data: Float64Array): number {
    return data.buffer === this.kernels.memory.buffer ? data.byteOffset : this.copyIn({ data });
  }

  /** A copy of the array at an address. Unlike `slice`, the constructor does not zero it first. */
  copyOut(address: number, shape: Shape): Entries {
    return { shape, data: new Float64Array(this.view(address, 2 * countEntries(shape))) };
  }
}

/** Lends the shared workspace to a call that copies its results out. */
export const withWorkspace: <T>(work: (workspace: AlgebraWorkspace) => T) => T = lender(() =>
  new AlgebraWorkspace(BUILDS)
);
