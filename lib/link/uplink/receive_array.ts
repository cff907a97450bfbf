// What reaches the base station's antennas in one frame. Each part is formed once, if it is asked for.
import { type FrameKey, Stream } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles } from "../../kernels/workspace.ts";
import { sum } from "../../numeric/lists.ts";
import { onceEach } from "../../numeric/once.ts";
import { BinAir } from "../air/bin_air.ts";
import { SampleAir } from "../air/sample_air.ts";
import type { Air, Delivery, Frame } from "../frame.ts";
import type { Link } from "../link.ts";
import { UserTransmitters } from "../transmitters/user_transmitters.ts";

export class ReceiveArray {
  readonly users: UserTransmitters;
  /** White noise of unit variance, with axes [antenna, sample]. */
  readonly noise: Rows;
  readonly #air: Air;
  readonly #energies: Doubles;
  readonly #signal = onceEach((_: Frame["spectra"], frame: Frame) =>
    this.#air.carry(frame, [frame.userSignal()])[0]
  );

  constructor(readonly link: Link) {
    const { workspace, setup, framing, acquisition, variant: { isLinear } } = link;
    const { fourier } = framing;
    const { model } = setup.ensemble;
    const { cyclicPrefix, leaks } = setup;
    this.users = new UserTransmitters(
      framing,
      model.users,
      leaks ? 2 : 1,
      isLinear ? {} : setup.options,
    );
    this.noise = Rows.padded(workspace, model.antennas, fourier.length);
    // With room for two signals, the air keeps its filter for the next.
    const capacity = setup.hasSeveralSignals ? 2 : 1;
    this.#air = setup.propagation === "bins"
      ? new BinAir(fourier, model, "antennas", capacity)
      : new SampleAir(fourier, {
        model,
        drawer: acquisition.drawer,
        towards: "antennas",
        cyclicPrefix,
        capacity,
      });
    this.#energies = new Doubles(workspace, model.users);
  }

  start(key: FrameKey, arrivalPowers?: Float64Array): void {
    new Stream(key, "uplink-noise").fillNormal(this.noise);
    if (this.#air instanceof SampleAir) this.#air.arrivalPowers = arrivalPowers;
  }

  /** Whether the users send their symbols as they are, and nothing reads their samples. */
  get sendsSymbolsAlone(): boolean {
    return this.users.isIdeal && !this.link.variant.needs.samples;
  }

  /** What the users send, with axes [user, bin]. */
  sentBins(frame: Frame): Rows {
    return this.users.isIdeal ? frame.spectra[0] : frame.userSignal().frames[0].inBins();
  }

  /** y without its noise, with axes [antenna, bin]. */
  signalBins(frame: Frame): Rows {
    return this.#signal(frame.spectra, frame);
  }

  /** What the meters are told of the users' transmitters. Each has a budget of 1 for each symbol. */
  readonly describe = onceEach((frame: Frame): Pick<Delivery, "powerRatio" | "signal"> => {
    const { symbols } = frame;
    const energy = sum(this.sentBins(frame).energies(this.#energies));
    const signal = this.link.variant.needs.samples ? frame.userSignal() : undefined;
    return { powerRatio: energy / (symbols.count * symbols.length), signal };
  });
}
