import { ComplexArray } from "../numeric/complex_array.ts";
import type { Fourier } from "./fourier.ts";
import type { ChannelSize } from "./gram.ts";
import { Rows } from "./rows.ts";

const DUO_BYTES = 32;
/** The kernels take bins four at a time. */
const TILE = 4;

/** The matrix A of every bin, laid out for precoding: see assembly/antennas.ts. */
export class BinResponses {
  readonly #address: number;
  readonly #stride: number;
  readonly #tiledLength: number;

  constructor(readonly fourier: Fourier, readonly size: ChannelSize) {
    this.#tiledLength = Math.ceil(fourier.length / TILE) * TILE;
    // The extra cache line keeps the rows out of each other's cache sets.
    this.#stride = this.#tiledLength * DUO_BYTES + 64;
    this.#address = fourier.workspace.reserve(
      Math.ceil(size.antennas / 2) * size.users * this.#stride,
    );
  }

  /** Takes M·K packed rows of taps. */
  load(taps: Rows): void {
    const { antennas, users } = this.size, { workspace: { kernels }, plan } = this.fourier;
    for (let m = 0; m < antennas; m += 2) {
      const { address, stride, length } = taps.select(m * users, users);
      const second = m + 1 < antennas ? users * stride : 0;
      kernels.storePair(plan, address, second, length, users, this.#pairOf(m), this.#stride);
    }
  }

  /** Writes one antenna's bins into a row for each user. */
  readAntenna(antenna: number, target: Rows): Rows {
    const { address, stride, count, length, workspace: { kernels } } = target;
    kernels.readAntenna(
      this.#pairOf(antenna),
      this.#stride,
      antenna % 2,
      count,
      length,
      address,
      stride,
    );
    return target;
  }

  /** A copy of one bin's matrix. */
  matrix(bin: number): ComplexArray {
    return ComplexArray.build([this.size.antennas, this.size.users], (m, k) => {
      const duo = this.fourier.workspace.view(
        this.#pairOf(m) + k * this.#stride + bin * DUO_BYTES,
        4,
      );
      return { re: duo[m % 2], im: duo[2 + m % 2] };
    });
  }

  /**
   * Turns the rows of u into each antenna's samples of A*u. They come a pair at a time, in the two
   * rows of `samples`, and `take` is told the first antenna and how many there are.
   */
  precode(weights: Rows, samples: Rows, take: (first: number, count: number) => void): void {
    const { antennas, users } = this.size, { plan } = this.fourier;
    this.fourier.workspace.borrow((workspace) => {
      const tiles = Rows.packed(workspace, users, this.#tiledLength).address;
      workspace.kernels.tileWeights(plan, weights.address, weights.stride, users, tiles);
      for (let m = 0; m < antennas; m += 2) {
        const targets = [samples.address, samples.address + samples.stride];
        workspace.kernels.precodePair(
          plan,
          this.#pairOf(m),
          this.#stride,
          users,
          tiles,
          ...targets,
        );
        take(m, Math.min(2, antennas - m));
      }
    });
  }

  #pairOf(antenna: number): number {
    return this.#address + Math.floor(antenna / 2) * this.size.users * this.#stride;
  }
}
