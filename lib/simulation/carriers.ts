import type { Fourier } from "../kernels/fourier.ts";
import type { BinProducts } from "../kernels/gram.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { BinSolver, type Solve } from "../kernels/solver.ts";
import { Doubles } from "../kernels/workspace.ts";
import { Convolution } from "../link/convolution.ts";
import { fillPrefix, symbolsToBins } from "../link/framing.ts";
import { PeakMeter } from "../link/peak_meter.ts";
import type { Setup } from "./setup.ts";

/** One frame's channel and symbols, as the precoder and the air see them. */
export interface FrameState {
  readonly key: FrameKey;
  readonly channel: Rows;
  readonly estimate: Rows;
  readonly products: BinProducts;
  readonly meanEigenvalue: number;
  /** The symbols, in the bins. */
  readonly spectra: Rows;
}

/** What one precoded frame brings the users, before path loss and noise. */
export interface Delivery {
  readonly received: Rows;
  readonly sentEnergy: number;
  readonly paprDb?: number[];
}

/** A way from symbols to the users, for several precoder settings at once. */
export interface Carrier {
  readonly capacity: number;
  readonly domain: "bins" | "time";
  send(state: FrameState, solves: readonly Solve[]): Delivery[];
}

/** Under a full prefix the users receive exactly AᵀA*u in each bin, (5), whatever M is. */
export function binsCarrier({ ensemble }: Setup, fourier: Fourier, wanted: number): Carrier {
  const solver = new BinSolver(fourier.workspace, ensemble.model.users, fourier.length, wanted);
  return {
    capacity: solver.capacity,
    domain: "bins",
    send({ products, meanEigenvalue, spectra }, solves) {
      solver.run(products, meanEigenvalue, spectra, solves, "received");
      return solves.map((_, at) => ({
        received: solver.result(at),
        sentEnergy: solver.energy(at),
      }));
    },
  };
}

/** Precoding, inverse FFT, prefix, linear convolution and prefix removal, antenna by antenna. */
export class WaveformCarrier implements Carrier {
  readonly capacity: number;
  readonly domain = "time";
  readonly #solver: BinSolver;
  /** Where the prefix is short: the frame before, whose tail reaches into this one. */
  readonly #previous?: { solver: BinSolver; spectra: Rows };
  readonly #lead: number;
  readonly #convolution: Convolution;
  readonly #responses: Rows;
  readonly #bodies: Rows;
  readonly #streams: Rows;
  readonly #sums: Rows;
  readonly #received: Rows;
  readonly #energies: Doubles;
  readonly #peaks?: PeakMeter;

  constructor(readonly setup: Setup, readonly fourier: Fourier, wanted: number) {
    const { workspace, length } = fourier, { model } = setup.ensemble, { users } = model;
    this.#solver = new BinSolver(workspace, users, length, wanted);
    const capacity = this.capacity = this.#solver.capacity;
    this.#lead = Math.max(0, model.taps - 1 - setup.cyclicPrefix);
    if (this.#lead > 0) {
      const solver = new BinSolver(workspace, users, length, wanted);
      this.#previous = { solver, spectra: Rows.padded(workspace, users, length) };
    }
    this.#streams = Rows.packed(workspace, capacity, this.#lead + setup.cyclicPrefix + length);
    this.#convolution = new Convolution(workspace, model, this.#streams.length);
    this.#sums = this.#convolution.reserve(capacity * users);
    this.#responses = Rows.padded(workspace, users, length);
    this.#bodies = Rows.padded(workspace, capacity, length);
    this.#received = Rows.padded(workspace, capacity * users, length);
    this.#energies = new Doubles(workspace, capacity);
    if (setup.oversampling) this.#peaks = new PeakMeter(fourier, setup.oversampling, capacity);
  }

  send(state: FrameState, solves: readonly Solve[]): Delivery[] {
    const { antennas, users } = this.setup.ensemble.model, { length } = this.fourier;
    const lead = this.#lead, start = lead + this.setup.cyclicPrefix;
    this.#solve(state, solves);
    const sums = this.#sums.select(0, solves.length * users).clear();
    const streams = this.#streams.select(0, solves.length);
    const deliveries = solves.map((_, at) => ({
      received: this.#received.select(at * users, users),
      sentEnergy: 0,
      paprDb: [] as number[],
    }));
    for (let m = 0; m < antennas; m++) {
      this.fourier.response(state.estimate.select(m * users, users), this.#responses);
      if (this.#previous) {
        const before = this.#antennaSamples(this.#previous.solver, solves.length);
        streams.window(0, lead).copy(before.window(length - lead, lead));
      }
      const bodies = this.#antennaSamples(this.#solver, solves.length);
      streams.window(start, length).copy(bodies);
      fillPrefix(streams.window(lead, streams.length - lead), length);
      bodies.energies(this.#energies).forEach((energy, at) => deliveries[at].sentEnergy += energy);
      this.#peaks?.measure(bodies).forEach((ratio, at) => deliveries[at].paprDb.push(ratio));

      this.#convolution.selectAntenna(state.channel.select(m * users, users));
      for (let at = 0; at < solves.length; at++) {
        this.#convolution.addDownlink(streams.select(at), sums.select(at * users, users));
      }
    }
    this.#convolution.fourier.inverse(sums, sums);
    this.#received.select(0, sums.count).copy(sums.window(start, length));
    return deliveries;
  }

  #solve({ key, products, meanEigenvalue, spectra }: FrameState, solves: readonly Solve[]): void {
    this.#solver.run(products, meanEigenvalue, spectra, solves, "weights");
    if (!this.#previous) return;
    const { solver, spectra: before } = this.#previous;
    new Stream(key, "previous-symbols").fillSymbols(before, this.setup.constellation);
    symbolsToBins(this.setup.waveform, this.fourier, before, before);
    solver.run(products, meanEigenvalue, before, solves, "weights");
  }

  /** x = A*u of the current antenna, in time, for each solve. */
  #antennaSamples(solver: BinSolver, count: number): Rows {
    const bodies = this.#bodies.select(0, count).clear();
    for (let at = 0; at < count; at++) {
      bodies.select(at).addProducts(this.#responses, solver.result(at), true);
    }
    return this.fourier.inverse(bodies, bodies);
  }
}
