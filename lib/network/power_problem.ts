// The downlink's SINRs as functions of the powers q, and the stations' limits on those.
import { sum } from "../numeric/lists.ts";

export interface StationBudget {
  readonly users: readonly number[];
  readonly budget: number;
}

/** The share of its budget that a station uses. */
export function loadOf({ users, budget }: StationBudget, powers: Float64Array): number {
  return sum(users.map((user) => powers[user])) / budget;
}

/** User k has the SINR q_k/d_k, with the disturbance d_k = Σ_i couplings[k, i]·q_i + noise[k]. */
export class PowerProblem {
  readonly size: number;

  constructor(
    readonly couplings: Float64Array,
    readonly noise: Float64Array,
    readonly stations: readonly StationBudget[],
  ) {
    this.size = noise.length;
  }

  disturbances(powers: Float64Array): Float64Array {
    const { couplings, size } = this;
    const totals = this.noise.slice();
    for (let k = 0; k < size; k++) {
      // Two sums need not wait for each other.
      let even = 0, odd = 0, i = 0;
      for (let at = k * size; i + 1 < size; i += 2, at += 2) {
        even += couplings[at] * powers[i];
        odd += couplings[at + 1] * powers[i + 1];
      }
      totals[k] += even + odd + (i < size ? couplings[k * size + i] * powers[i] : 0);
    }
    return totals;
  }

  /** The station that uses the largest share of its budget, and that share. */
  busiest(powers: Float64Array): { station: StationBudget; load: number } {
    const loads = this.stations.map((station) => loadOf(station, powers));
    const load = Math.max(...loads);
    return { station: this.stations[loads.indexOf(load)], load };
  }

  /** The same proportions, at the most that the budgets allow. More power raises every SINR. */
  atFullPower(powers: Float64Array): Float64Array {
    const { load } = this.busiest(powers);
    return powers.map((power) => power / load);
  }
}
