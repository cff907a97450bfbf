// The memory in which the coding kernels work.
import { Arena } from "../numeric/arena.ts";
import { BUILDS, type Kernels } from "./compiled.ts";

/** The bytes that a kernel may read or write past the end of its data. */
export const SLACK = 64;

/** An instance of the coding kernels. Its views go stale at the next `reserve`. */
export class CodingWorkspace extends Arena<Kernels> {
  constructor() {
    super(BUILDS);
  }

  override reserve(bytes: number): number {
    return super.reserve(bytes + SLACK);
  }

  bits(address: number, count: number): Uint8Array {
    return new Uint8Array(this.view(0, 0).buffer, address, count);
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.view(0, 0).buffer, address, count);
  }

  /** Reserves and writes a table of sizes or addresses. */
  store(values: readonly number[]): number {
    const address = this.reserve(4 * values.length);
    new Uint32Array(this.view(0, 0).buffer, address, values.length).set(values);
    return address;
  }
}
