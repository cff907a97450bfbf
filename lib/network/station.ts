// What one station knows in one drop, and draws of its channels and their estimates.
import type { Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { formed } from "../numeric/column_products.ts";
import { ComplexArray, lendArray, readEntries } from "../numeric/complex_array.ts";
import { groupBy } from "../numeric/lists.ts";
import { once } from "../numeric/once.ts";
import { solvePositive } from "../numeric/positive/positive.ts";
import type { Combination, CombinerTerms } from "./combiners.ts";
import { type ChannelSampler, type Covariances, sumOf } from "./covariances.ts";
import { ESTIMATORS, hasIndependentError, type PilotEstimator } from "./estimators.ts";
import type { Drop, Network } from "./network.ts";
import type { DrawArrays } from "./matrix_batch.ts";

/** What the bounds need of a combiner V. */
interface Products {
  /** VᴴH with no power control in H, with axes [realization, own user, user]. */
  readonly gains: ComplexArray;
  /** YV, for the covariance Y of what is received. */
  readonly receivedProduct: ComplexArray;
}

/** Some realizations at a station. */
export interface StationDraw {
  products(combination: Combination): Products;
  /** The means of the own users' channels given the pilots, where the estimates are not those. */
  readonly ownMeans?: ComplexArray;
  readonly terms: CombinerTerms;
}

/** One pilot, as a station sees it. */
interface Pilot {
  readonly sharers: readonly number[];
  /** Those of them whom the station serves. */
  readonly own: readonly number[];
  readonly draw: ChannelSampler;
  readonly estimator: PilotEstimator;
  /** The MMSE estimator of the own users, where the station uses another. */
  readonly meanEstimator?: PilotEstimator;
}

export class Station {
  readonly own: readonly number[];
  /** Those of the channels through which the data arrive, power control included. */
  readonly #covariances: Covariances;
  readonly #pilotAmplitudes: readonly number[];
  readonly #pilots: readonly Pilot[];
  /** 1/p, and the noise on a pilot after its τ samples are added up. */
  readonly #rho: number;
  readonly #pilotNoise: number;
  /** Σ_all C + I/p. */
  readonly #errorAndNoise: ComplexArray;
  /** The inverse of Σ_own C + Σ_other R + I/p. */
  readonly #unknownInverse = once(() => {
    const errors = sumOf(
      this.#pilots.filter(({ own }) => own.length > 0),
      ({ own, estimator }) => estimator.errorSum(own),
    );
    const others = [...this.network.cellOf.keys()].filter((user) => !this.own.includes(user));
    const unknown = others.length > 0 ? errors.plus(this.#covariances.sum(others)) : errors;
    return unknown.plusIdentity(this.#rho).inverse();
  });
  readonly #stackedErrors = this.#stacked((user) =>
    this.#pilots.find(({ sharers }) => sharers.includes(user))!.estimator.errorSum([user])
  );
  readonly #stackedCovariances = this.#stacked((user) => this.#covariances.matrix(user));

  constructor(readonly network: Network, drop: Drop, station: number) {
    const { pilotOf } = network;
    const { dataShares, pilotShares, pilotPower } = drop.uplinkPowers;
    const ofChannels = drop.covariancesAt(station);
    const ofPilots = ofChannels.scaled(pilotShares);
    const dataAmplitudes = dataShares.map(Math.sqrt);
    const pilotAmplitudes = pilotShares.map(Math.sqrt);
    const statistics = {
      covariances: ofChannels.scaled(dataShares),
      crossCovariances: ofChannels.scaled(
        dataAmplitudes.map((d, user) => d * pilotAmplitudes[user]),
      ),
      dataAmplitudes,
      pilotAmplitudes,
    };
    this.own = network.served[station];
    this.#covariances = statistics.covariances;
    this.#pilotAmplitudes = pilotAmplitudes;
    this.#rho = 1 / network.read("uplinkPower");
    this.#pilotNoise = 1 / pilotPower / network.pilots;
    const leastNoise = Math.min(this.#pilotNoise, this.#rho, 1 / network.read("downlinkPower"));
    const kind = network.read("estimator");
    this.#pilots = groupBy(pilotOf.keys(), (user) => pilotOf[user]).map((sharers) => {
      const q = ofPilots.sum(sharers).plusIdentity(this.#pilotNoise);
      const own = sharers.filter((user) => this.own.includes(user));
      const needsMeans = !hasIndependentError(kind) && own.length > 0;
      return {
        sharers,
        own,
        draw: ofChannels.sampler(sharers, leastNoise),
        estimator: ESTIMATORS[kind](q, statistics),
        meanEstimator: needsMeans ? ESTIMATORS.mmse(q, statistics) : undefined,
      };
    });
    this.#errorAndNoise = sumOf(
      this.#pilots,
      ({ sharers, estimator }) => estimator.errorSum(sharers),
    ).plusIdentity(this.#rho);
  }

  /** What lends a matrix for each user, which are formed only if a user's combiner reads them. */
  #stacked(matrixOf: (user: number) => ComplexArray): () => ComplexArray {
    const entries = once(() =>
      readEntries(ComplexArray.stack(this.network.cellOf.map((_, user) => matrixOf(user))))
    );
    return () => {
      const { antennas, cellOf } = this.network;
      return lendArray([cellOf.length, antennas, antennas], entries);
    };
  }

  /** The draw lasts until its `arrays` are used again. */
  draw(random: Stream, arrays: DrawArrays): StationDraw {
    const { antennas, cellOf } = this.network;
    const { channels, estimates, means } = arrays;
    const { realizations } = channels;
    for (const { sharers, own, draw, estimator, meanEstimator } of this.#pilots) {
      const drawn = sharers.map((user) => channels.column(user));
      draw(random, drawn);
      const z = drawn[0].workspace.borrow((workspace) => {
        const rows = Rows.packed(workspace, realizations, antennas);
        random.fillNormal(rows, Math.sqrt(this.#pilotNoise));
        sharers.forEach((user, at) => rows.mix(rows, 1, drawn[at], this.#pilotAmplitudes[user]));
        return rows.read();
      });
      estimator.estimate(sharers, z, channels, estimates);
      meanEstimator?.estimate(own, z, channels, means);
    }
    const g = formed(estimates.take(this.own));
    const received = once(() => arrays.received.setGrams(estimates, this.#errorAndNoise));
    const request: CombinerTerms["request"] = () => ({
      estimates: formed(estimates.take([...cellOf.keys()])),
      own: [...this.own],
      ownEstimates: g.transpose().transpose(),
      errorCovariances: this.#stackedErrors(),
      covariances: this.#stackedCovariances(),
      regularization: this.#rho,
    });
    const productsOf = ({ v, weights, receivedProduct }: Combination): Products =>
      weights
        ? {
          gains: weights.adjoint().matmul(ofEstimates().gains),
          receivedProduct: ofEstimates().receivedProduct.matmul(weights),
        }
        : {
          gains: channels.adjointProducts(v),
          receivedProduct: receivedProduct ?? received().adjointProducts(v).adjoint(),
        };
    const ofEstimates = once(() => productsOf({ v: g }));
    const hasMeans = this.#pilots.some(({ meanEstimator }) => meanEstimator);
    return {
      products: productsOf,
      ownMeans: hasMeans ? means.take(this.own) : undefined,
      terms: {
        g,
        rho: this.#rho,
        // Y is Hermitian, so Y⁻¹B is the conjugate of Y⁻ᵀB*.
        solveReceived: (sides) => solvePositive(received().transposes(), sides.conj()).conj(),
        unknownInverse: this.#unknownInverse,
        request,
      },
    };
  }
}
