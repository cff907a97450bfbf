// The pivots of W's Cholesky factorization, which tell how near W is to singular.
import { triangle } from "./gram.ts";
import type { Rows } from "./rows.ts";
import { Doubles, type Workspace } from "./workspace.ts";

export class BinPivots {
  readonly #inverses: Doubles;
  /** L⁻ᴴ of two bins as a full matrix of packets, which `invertBins` leaves in its scratch. */
  readonly #inverseFactors: Doubles;

  constructor(readonly workspace: Workspace, readonly users: number) {
    this.#inverses = new Doubles(workspace, 4 * triangle(users));
    this.#inverseFactors = new Doubles(workspace, workspace.kernels.inverseScratchBytes(users) / 8);
  }

  /** Writes the least Lₖₖ² of each bin's W = LLᴴ, or 0 where W is not positive definite. */
  least(gram: Rows, target: Float64Array): Float64Array {
    const { users, workspace } = this;
    const factors = this.#inverseFactors.view();
    for (let first = 0; first < gram.length; first += 2) {
      const pair = gram.window(first, Math.min(2, gram.length - first));
      workspace.kernels.invertBins(
        this.#inverses.address,
        pair.address,
        pair.stride,
        users,
        pair.length,
        0,
        0,
        this.#inverseFactors.address,
      );
      for (let lane = 0; lane < pair.length; lane++) {
        let largest = 0;
        for (let user = 0; user < users; user++) {
          largest = Math.max(largest, factors[4 * user * (users + 1) + lane]);
        }
        // A negative pivot leaves a NaN.
        target[first + lane] = 1 / largest ** 2 || 0;
      }
    }
    return target;
  }
}
