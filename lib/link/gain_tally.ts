import type { Rows } from "../kernels/rows.ts";
import { sum } from "../numeric/lists.ts";
import { Moments } from "../numeric/moments.ts";
import type { LinkStatistics } from "../theory/allocation.ts";

/** Running statistics of the effective channel B = AᵀF of one precoder, a column at a time. */
export class GainTally {
  readonly #diagonal: Moments[];
  readonly #squares: Float64Array;
  readonly #energies: Float64Array;
  // One value for each draw, from which the precision so far follows.
  readonly #drawGains: Moments[];
  readonly #drawPower = new Moments();
  readonly #pendingGains: Float64Array;
  #pendingPower = 0;

  /** Where the users are alike, the columns are pooled, and only some of them are needed. */
  constructor(readonly users: number, readonly columns: number, readonly isPooled: boolean) {
    this.#diagonal = Array.from({ length: isPooled ? 1 : users }, () => new Moments());
    this.#drawGains = this.#diagonal.map(() => new Moments());
    this.#pendingGains = new Float64Array(this.#diagonal.length);
    this.#squares = new Float64Array(users * columns);
    this.#energies = new Float64Array(columns);
  }

  /** Adds column j over a draw's bins: its entries, their energies, and Σ‖Fe_j‖². */
  addColumn(j: number, entries: Rows, energies: Float64Array, sentEnergy: number): void {
    const own = entries.view(j), slot = this.isPooled ? 0 : j;
    let imaginary = 0;
    for (let at = 0; at < own.length; at += 2) {
      this.#diagonal[slot].add(own[at]);
      this.#pendingGains[slot] += own[at] / entries.length;
      imaginary += own[at + 1] ** 2;
    }
    for (let k = 0; k < this.users; k++) {
      this.#squares[k * this.columns + j] += k === j ? imaginary : energies[k];
    }
    this.#energies[j] += sentEnergy;
    this.#pendingPower += sentEnergy / entries.length;
  }

  endDraw(): void {
    this.#drawGains.forEach((gain, slot) => gain.add(this.#pendingGains[slot]));
    this.#drawPower.add(this.#pendingPower);
    this.#pendingGains.fill(0);
    this.#pendingPower = 0;
  }

  /** The largest relative standard error among the mean gains and the transmit power. */
  get uncertainty(): number {
    const relative = (one: Moments): number => one.standardError / Math.abs(one.mean);
    return Math.max(...[this.#drawPower, ...this.#drawGains].map(relative));
  }

  statistics(): LinkStatistics {
    const { users, columns } = this, [{ count, mean, squares }] = this.#diagonal;
    const isOwn = (at: number): boolean => Math.floor(at / columns) === at % columns;
    if (this.isPooled) {
      const total = (own: boolean): number =>
        sum(this.#squares.filter((_, at) => isOwn(at) === own));
      return {
        meanGain: mean,
        columnPower: sum(this.#energies) / count,
        diagonalVariance: (squares + total(true)) / count,
        offDiagonalVariance: total(false) / count / Math.max(1, users - 1),
      };
    }
    return {
      meanGains: Float64Array.from(this.#diagonal, (one) => one.mean),
      columnPowers: this.#energies.map((energy) => energy / count),
      variances: this.#squares.map((value, at) =>
        (value + (isOwn(at) ? this.#diagonal[at % columns].squares : 0)) / count
      ),
    };
  }
}
