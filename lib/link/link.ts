// One frame in either direction, through its chain of stages:
//
//   channel → estimate → any choice of MCS → source → powers → route → receiver → meters
import { Fourier } from "../kernels/fourier.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { MAX_SOLVES } from "../kernels/solver.ts";
import { Workspace } from "../kernels/workspace.ts";
import { chunks, indices } from "../numeric/lists.ts";
import { once, oncePerKey } from "../numeric/once.ts";
import type { Diagnostic } from "../options/diagnostics.ts";
import { McsAdapter, type Part } from "./adaptation/mcs_adapter.ts";
import { Acquisition } from "./estimation/acquisition.ts";
import type { EmptyFrame, Frame, TransmitSignal } from "./frame.ts";
import { Framing } from "./framing.ts";
import type { LinkParts, LinkVariant } from "./link_parts.ts";
import { BandGram } from "./matrices/band_gram.ts";
import { type FrameLosses, PathLosses } from "./path_loss.ts";
import type { PointModel } from "./receivers/point_model.ts";
import { Receiver } from "./receivers/receiver.ts";
import type { Reception } from "./receivers/reception.ts";
import {
  isolateFailures,
  type RouteStage,
  type Schedule,
  setAmplitudes,
  type SharedTransmission,
} from "./schedule.ts";
import type { LinkSetup } from "./setup.ts";
import type { McsChoice } from "./sources/source.ts";
import { fillSymbols } from "./sources/uncoded.ts";
import type { UserTransmitters } from "./transmitters/user_transmitters.ts";

/** The end of the chain: it is shown each point's estimates, or told why there are none. */
export interface Meters {
  measure(point: number, reception: Reception): void;
  fail(point: number, message: Diagnostic): void;
}

/** For a frame, or the one before it: its symbols, their used bins, and all N bins. */
type SymbolRows = Record<"symbols" | "usedSpectra" | "spectra", Rows>;

/** The sets of symbols in one batch take no more than this. */
const SYMBOL_BYTES = 2 ** 25;

type Symbols = Omit<Frame, keyof EmptyFrame>;

/** The stages of one setup. All their memory is reserved when it is made, and none of it written. */
export abstract class Link implements LinkParts {
  readonly workspace: Workspace = new Workspace();
  readonly framing: Framing;
  readonly acquisition: Acquisition;

  readonly gramOf: (withCross: boolean) => BandGram;

  protected abstract readonly schedule: Schedule;
  /** On the downlink, they serve only the meters that compare the two directions. */
  protected abstract readonly users?: UserTransmitters;
  protected readonly receiver: Receiver;
  readonly #pathLosses: PathLosses;
  readonly #adapter?: McsAdapter;
  /** Room for each set of symbols that one batch may carry. */
  readonly #rooms: readonly SymbolRows[][];

  constructor(readonly setup: LinkSetup, readonly variant: LinkVariant) {
    const { workspace } = this;
    const { ensemble, waveform } = setup;
    const { band, frameLength, model: { users } } = ensemble;
    const fourier = new Fourier(workspace, frameLength);
    this.framing = new Framing(fourier, waveform, band);
    this.gramOf = oncePerKey((withCross) => new BandGram(fourier, ensemble, withCross));

    this.acquisition = new Acquisition(workspace, ensemble);
    this.#pathLosses = new PathLosses(workspace, users, setup.pathLoss);
    const frames = setup.leaks ? 2 : 1;
    const fitting = Math.ceil(SYMBOL_BYTES / (48 * frames * users * frameLength));
    this.#rooms = indices(setup.choosesMcs ? Math.min(setup.points.length, fitting, MAX_SOLVES) : 1)
      .map(() =>
        indices(frames).map(() => ({
          symbols: Rows.padded(workspace, users, band.length),
          usedSpectra: Rows.padded(workspace, users, band.length),
          spectra: Rows.padded(workspace, users, frameLength),
        }))
      );
    this.receiver = new Receiver(this.framing, {
      users,
      knowledge: setup.knowledge,
      needsSymbols: variant.needs.symbols ?? false,
      measuresImpairments: setup.measuresImpairments,
    });
    this.#adapter = setup.choosesMcs ? new McsAdapter(this, this.receiver) : undefined;
  }

  /** Draws a frame's channel and noise. */
  protected abstract startFrame(key: FrameKey, losses: FrameLosses): void;

  /** The batch as its route is to be given it. */
  protected offer(
    batch: readonly SharedTransmission[],
    _models: readonly PointModel[],
  ): readonly SharedTransmission[] {
    return batch;
  }

  /** Runs one frame for the `active` points, which all see the same draws. */
  runFrame(
    key: FrameKey,
    active: readonly number[],
    models: readonly PointModel[],
    meters: Meters,
  ): void {
    const { acquisition } = this;
    const place = this.setup.ensemble.realizations.placeOf(key);
    const losses = this.#pathLosses.draw(key);
    this.startFrame(key, losses);
    const drawn = { key, place, ...losses, channel: acquisition.current };
    const shared = once(() => this.#drawSymbols(drawn, this.#rooms[0]));
    const fail = ({ points }: SharedTransmission, message: Diagnostic): void => {
      for (const at of points) meters.fail(at, message);
    };

    for (const batches of this.schedule.of(active, models)) {
      const empty = {
        ...drawn,
        ...acquisition.estimate(batches[0].transmissions[0].point),
        estimateId: {},
      };
      const frame = once((): Frame => ({ ...empty, ...shared() }));
      for (const batch of batches) {
        const { route } = batch;
        const send = (some: readonly SharedTransmission[], given: Frame): void =>
          isolateFailures(some, (part) => this.#send(given, route, part, models, meters), fail);
        if (!this.#adapter) send(batch.transmissions, frame());
        else this.#sendParts(empty, route, this.#adapter.split(empty, batch, models, fail), send);
      }
    }
  }

  /** Draws the symbols of each choice of MCS, and sends as many together as the route takes. */
  #sendParts(
    empty: EmptyFrame,
    { capacity, takesOwnSymbols }: RouteStage,
    parts: readonly Part[],
    send: (batch: readonly SharedTransmission[], frame: Frame) => void,
  ): void {
    for (const together of chunks(parts, takesOwnSymbols ? this.#rooms.length : 1)) {
      const frames = together.map(({ choice }, at) => ({
        ...empty,
        ...this.#drawSymbols(empty, this.#rooms[at], choice),
      }));
      const all = together.flatMap(({ transmissions }, at) =>
        transmissions.map((one) => takesOwnSymbols ? { ...one, frame: frames[at] } : one)
      );
      for (const batch of chunks(all, capacity)) send(batch, frames[0]);
    }
  }

  #send(
    frame: Frame,
    route: RouteStage,
    batch: readonly SharedTransmission[],
    models: readonly PointModel[],
    meters: Meters,
  ): void {
    setAmplitudes(this.setup, frame, batch, models);
    route.carry(frame, this.offer(batch, models)).forEach((delivery, index) => {
      const { amplitudes, points, point: { precoder: { setsPowers } } } = batch[index];
      for (const at of points) {
        const factors = delivery.factors ?? models[at].factors;
        const noise = models[at].thermalNoiseIn(frame);
        const arrival = {
          frame: batch[index].frame ?? frame,
          delivery,
          amplitudes,
          noise,
          factors,
          setsPowers,
        };
        meters.measure(at, this.receiver.receive(arrival));
      }
    });
  }

  /** The source's symbols and their bins. Behind a short prefix, another frame went just before. */
  #drawSymbols(
    { key, place, order }: Pick<Frame, "key" | "place" | "order">,
    room: readonly SymbolRows[],
    choice?: McsChoice,
  ): Symbols {
    const { framing, setup: { source } } = this;
    const [now, before] = room;
    const { constellations, blocks } = source.draw(key, now.symbols, order, choice);
    if (before) fillSymbols(new Stream(key, "previous-symbols"), before.symbols, constellations);
    const spectra = room.map(({ symbols, usedSpectra, spectra }) =>
      framing.band.place(framing.spread(symbols, usedSpectra), spectra)
    );
    const sent = { key, place, spectra };
    return {
      symbols: now.symbols,
      previousSymbols: before?.symbols,
      usedSpectra: now.usedSpectra,
      spectra,
      blocks,
      userSignal: (): TransmitSignal => this.users!.send(sent),
    };
  }
}
