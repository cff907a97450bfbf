// Adds up one combiner's realizations at all the stations.
import type { Complex } from "../numeric/algebra/literals.ts";
import { columnProducts, formed } from "../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { Beam } from "./beam.ts";
import type { Combiner } from "./combiners.ts";
import { type DropRates, dropRatesOf } from "./drop_rates.ts";
import type { Network } from "./network.ts";
import type { StationDraw } from "./station.ts";

export class BoundTally {
  /** For each user, its beam in the even and in the odd realizations. */
  readonly #halves: readonly (readonly [Beam, Beam])[];
  /** For each station, what a user's own V is multiplied by. */
  readonly #units = new Map<readonly number[], ComplexArray>();

  /** `dataShares` has each user's share of the uplink's power. */
  constructor(
    readonly network: Network,
    readonly combiner: Combiner,
    readonly dataShares: readonly number[],
  ) {
    const { cellOf, served } = network;
    const beamIn = (cell: number): Beam => new Beam(cellOf.length, served[cell].length);
    this.#halves = cellOf.map((cell) => [beamIn(cell), beamIn(cell)]);
  }

  add(own: readonly number[], draw: StationDraw, place: string): void {
    const { ownMeans, terms } = draw;
    const { dataShares } = this;
    const combination = this.combiner.combine(terms, place);
    const v = this.#withinRange(own, combination.v);
    const { gains, receivedProduct } = draw.products({ ...combination, v });
    const [realizations, , users] = gains.shape;
    const products = readEntries(gains);
    const norms = columnProducts(v, v);
    const totals = columnProducts(v, receivedProduct);
    const gainsOn = (h: ComplexArray): Complex[] => v.adjoint().matmul(h).diagonal().values();
    const estimatedGains = gainsOn(terms.g);
    const expectedGains = ownMeans ? gainsOn(ownMeans) : estimatedGains;
    const hasUnitBeams = this.network.read("normalization") === "bin";

    for (let at = 0; at < realizations * own.length; at++) {
      const user = own[at % own.length];
      const [even, odd] = this.#halves[user];
      const beam = even.count > odd.count ? odd : even;
      const norm = norms[at];
      const row = products.subarray(2 * at * users, 2 * (at + 1) * users);
      const squareOf = (i: number): number => row[2 * i] ** 2 + row[2 * i + 1] ** 2;
      // 1/(1 + SINR) = 1 − |vᴴĥ|²/vᴴ(ĤĤᴴ + ΣC + I/p)v.
      const estimated = estimatedGains[at];
      const signal = estimated.re ** 2 + estimated.im ** 2;
      const error = signal > 0 ? Math.max(Number.EPSILON, 1 - signal / totals[at]) : 1;
      beam.count++;
      beam.uplinkRate -= Math.log2(error);
      beam.uplinkError += error;

      const scale = hasUnitBeams && norm > 0 ? 1 / norm : 1;
      const amplitude = Math.sqrt(scale);
      let others = 0;
      for (let i = 0; i < users; i++) {
        const square = squareOf(i);
        beam.heard[i] += scale * square;
        if (i !== user) others += dataShares[i] * square;
      }
      beam.power += scale * norm;
      own.forEach((i, index) => {
        beam.gains[index].add(amplitude * row[2 * i], amplitude * row[2 * i + 1]);
        beam.squares[index].push(scale * squareOf(i));
      });

      // At a low SNR the estimate's error would swamp a sampled mean gain, so it is integrated out.
      const expected = expectedGains[at];
      const sent = Math.sqrt(dataShares[user]);
      beam.expectedGain.add(amplitude * expected.re / sent, amplitude * expected.im / sent);
      const ownError = (sent * row[2 * user] - expected.re) ** 2 +
        (sent * row[2 * user + 1] - expected.im) ** 2;
      const rest = ownMeans ? ownError + others + terms.rho * norm : error * totals[at];
      const inverse = { re: signal && estimated.re / signal, im: signal && -estimated.im / signal };
      beam.asGiven.add(expected, rest, { re: 1, im: 0 });
      beam.atUnitGain.add(expected, rest, inverse);
    }
  }

  rates(): DropRates {
    return dropRatesOf(this.network, this.#halves);
  }

  /**
   * No bound depends on a fixed factor on a column, but the squares of a huge or tiny one leave a
   * double's range.
   */
  #withinRange(own: readonly number[], v: ComplexArray): ComplexArray {
    if (!this.combiner.own) return v;
    if (!this.#units.has(own)) {
      const peaks = new Array(own.length).fill(0);
      readEntries(v).forEach((part, at) => {
        const column = (at >> 1) % own.length;
        peaks[column] = Math.max(peaks[column], Math.abs(part));
      });
      const units = peaks.map((peak) => 2 ** Math.min(1000, -Math.round(Math.log2(peak || 1))));
      this.#units.set(own, ComplexArray.fromReal(units));
    }
    return formed(v.times(this.#units.get(own)!));
  }
}
