// What one station knows in one drop, and draws of its channels and their estimates.
import type { Stream } from "../kernels/random.ts";
import { formed, holding } from "../numeric/column_products.ts";
import { ComplexArray, lendArray, readEntries } from "../numeric/complex_array.ts";
import { groupBy, indices } from "../numeric/lists.ts";
import { once } from "../numeric/once.ts";
import type { CombinerTerms } from "./combiners.ts";
import { samplerOf } from "./covariances.ts";
import { ESTIMATORS, hasIndependentError, type PilotEstimator } from "./estimators.ts";
import type { Drop, Network } from "./network.ts";
import type { ChannelSampler } from "./toeplitz.ts";
import { DrawStore, UserColumns } from "./user_columns.ts";

/** Some realizations at a station. */
export interface StationDraw {
  /** H, with axes [realization, antenna, user]. */
  readonly channels: ComplexArray;
  /** The means of the own users' channels given the pilots, where the estimates are not those. */
  readonly ownMeans?: ComplexArray;
  readonly terms: CombinerTerms;
}

export class Station {
  readonly own: readonly number[];
  readonly #covariances: readonly ComplexArray[];
  readonly #samplers: readonly ChannelSampler[];
  /** By the pilot. */
  readonly #estimators: PilotEstimator[] = [];
  /** The MMSE estimators, where the station uses others. */
  readonly #meanEstimators: PilotEstimator[] = [];
  /** The users of each pilot. */
  readonly #sharers: readonly number[][];
  /** Σ_all C + I/p, and the inverse of Σ_own C + Σ_other R + I/p. */
  readonly #errorAndNoise: ComplexArray;
  readonly #unknownInverse: () => ComplexArray;
  readonly #stacked = {
    errors: once(() =>
      ComplexArray.stack(this.#covariances.map((_, user) => this.#errorOf(user))).data
    ),
    covariances: once(() => ComplexArray.stack(this.#covariances).data),
  };

  constructor(readonly network: Network, drop: Drop, station: number) {
    const { pilotOf, pilots } = network;
    const covariances = drop.covariancesAt(station);
    this.own = network.served[station];
    this.#covariances = covariances;
    const rho = 1 / network.read("uplinkPower");
    const leastNoise = Math.min(rho / pilots, 1 / network.read("downlinkPower"));
    this.#samplers = covariances.map((r) => samplerOf(r, drop.isToeplitz, leastNoise));
    this.#sharers = groupBy(pilotOf.keys(), (user) => pilotOf[user]);
    for (const users of this.#sharers) {
      const q = sumOf(users, (user) => covariances[user]).plusIdentity(rho / pilots);
      const estimator = network.read("estimator");
      this.#estimators[pilotOf[users[0]]] = ESTIMATORS[estimator](q, drop.isToeplitz);
      if (!hasIndependentError(estimator) && users.some((user) => this.own.includes(user))) {
        this.#meanEstimators[pilotOf[users[0]]] = ESTIMATORS.mmse(q, drop.isToeplitz);
      }
    }
    const everyone = indices(covariances.length);
    this.#errorAndNoise = sumOf(everyone, (user) => this.#errorOf(user)).plusIdentity(rho);
    this.#unknownInverse = once(() =>
      sumOf(everyone, (user) => this.own.includes(user) ? this.#errorOf(user) : covariances[user])
        .plusIdentity(rho).inverse()
    );
  }

  #errorOf(user: number): ComplexArray {
    return this.#estimators[this.network.pilotOf[user]].errorCovariance(this.#covariances[user]);
  }

  /** The draw lasts until the next one that is given the same `store`. */
  draw(
    realizations: number,
    random: Stream,
    store: DrawStore = new DrawStore(),
  ): StationDraw {
    const { antennas, pilots, pilotOf } = this.network;
    const rho = 1 / this.network.read("uplinkPower");
    const everyone = pilotOf.length;
    const channels = store.channels.resize(realizations, antennas, everyone);
    const estimates = store.estimates.resize(realizations, antennas, everyone);
    const ownEstimates = new UserColumns().resize(realizations, antennas, this.own.length);
    const ownMeans = this.#meanEstimators.length > 0
      ? new UserColumns().resize(realizations, antennas, this.own.length)
      : undefined;
    for (const users of this.#sharers) {
      const drawn = users.map((user) => this.#samplers[user](realizations, random));
      const noise = random.normal([realizations, antennas]).times(Math.sqrt(rho / pilots));
      const z = sumOf(drawn, (h) => h).plus(noise);
      const covariances = users.map((user) => this.#covariances[user]);
      const estimated = this.#estimators[pilotOf[users[0]]].estimate(z, covariances, drawn);
      users.forEach((user, at) => {
        channels.set(user, drawn[at]);
        estimates.set(user, estimated[at]);
        const index = this.own.indexOf(user);
        if (index < 0) return;
        ownEstimates.set(index, estimated[at]);
        ownMeans?.set(
          index,
          this.#meanEstimators[pilotOf[user]].estimate(z, [covariances[at]], [])[0],
        );
      });
    }
    const g = formed(ownEstimates.lend());
    const received = once(() => {
      const h = estimates.lend();
      const total = readEntries(h.matmul(h.adjoint()));
      addTo(total, readEntries(this.#errorAndNoise));
      return holding([realizations, antennas, antennas], total);
    });
    const request: CombinerTerms["request"] = () => ({
      estimates: formed(estimates.lend()),
      own: [...this.own],
      ownEstimates: g.transpose().transpose(),
      errorCovariances: lendArray([everyone, antennas, antennas], this.#stacked.errors),
      covariances: lendArray([everyone, antennas, antennas], this.#stacked.covariances),
      regularization: rho,
    });
    return {
      channels: channels.lend(),
      ownMeans: ownMeans?.lend(),
      terms: { g, rho, received, unknownInverse: this.#unknownInverse, request },
    };
  }
}

function sumOf<Item>(items: readonly Item[], termOf: (item: Item) => ComplexArray): ComplexArray {
  const first = termOf(items[0]);
  const total = new Float64Array(readEntries(first));
  for (const item of items.slice(1)) addTo(total, readEntries(termOf(item)));
  return holding(first.shape, total);
}

/** Adds one matrix to each matrix of `total`. */
function addTo(total: Float64Array, term: Float64Array): void {
  const { length } = term;
  for (let start = 0; start < total.length; start += length) {
    for (let at = 0; at < length; at++) total[start + at] += term[at];
  }
}
