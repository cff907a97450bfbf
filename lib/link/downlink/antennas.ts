// The base station's antennas on the downlink: their signals, their hardware, and the air.
import { precisionOf } from "../../kernels/precision.ts";
import { Doubles } from "../../kernels/workspace.ts";
import { indices, sum } from "../../numeric/lists.ts";
import { BinAir } from "../air/bin_air.ts";
import { SampleAir } from "../air/sample_air.ts";
import {
  type Air,
  type BinGains,
  type Delivery,
  type Frame,
  TransmitFrame,
  type TransmitSignal,
} from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import { Transmitter } from "../transmitters/transmitter.ts";
import { createStages } from "../transmitters/transmitters.ts";

/** A batch holds as many antenna signals as fit in this. */
const SIGNAL_BYTES = 2 ** 26;
const MOST_SIGNALS = 32;

/** The energy that a frame may take: tr P for each symbol. */
export function budgetOf({ symbols, pathLoss }: Frame): number {
  return symbols.length * sum(pathLoss);
}

export class Antennas {
  readonly signals: readonly TransmitSignal[];
  readonly #transmitter: Transmitter;
  readonly #air: Air;
  readonly #energies: Doubles;

  constructor(readonly link: LinkParts, widest: number) {
    const { setup, acquisition, framing: { fourier }, variant: { isLinear } } = link;
    const { model } = setup.ensemble;
    const frames = setup.leaks ? 2 : 1;
    const fitting = SIGNAL_BYTES /
      (16 * frames * (model.antennas + 4 * model.users) * fourier.length);
    const capacity = Math.max(1, Math.floor(Math.min(widest, MOST_SIGNALS, fitting)));
    this.signals = indices(capacity).map(() => ({
      frames: indices(frames).map(() => new TransmitFrame(fourier, model.antennas)),
    }));
    const stages = createStages(setup.options, fourier, isLinear ? "gains" : "all");
    this.#transmitter = new Transmitter(fourier, model.antennas, stages);
    const { cyclicPrefix } = setup;
    this.#air = setup.propagation === "bins"
      ? new BinAir(fourier, model, "users", capacity)
      : new SampleAir(fourier, {
        model,
        drawer: acquisition.drawer,
        towards: "users",
        cyclicPrefix,
        capacity,
      });
    this.#energies = new Doubles(link.workspace, model.antennas);
  }

  /** Sends the first `count` signals. */
  send(frame: Frame, count: number, gains?: readonly BinGains[]): Delivery[] {
    const { key, place, pathLoss } = frame;
    const signals = this.signals.slice(0, count);
    const antennaPower = this.link.framing.band.usedShare * sum(pathLoss) / this.#energies.length;
    const precision = precisionOf(frame);
    for (const signal of signals) {
      this.#transmitter.send(signal, { key, place, antennaPower, precision });
    }
    return this.#air.carry(frame, signals, precision).map((received, at) => {
      const energy = sum(signals[at].frames[0].inTime().energies(this.#energies));
      return {
        received,
        powerRatio: energy / budgetOf(frame),
        signal: signals[at],
        binGains: gains?.[at],
      };
    });
  }
}
