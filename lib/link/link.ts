// One frame in either direction, through its chain of stages:
//
//   channel → estimate → any choice of MCS → source → powers → route → receiver → meters
import { Fourier } from "../kernels/fourier.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { Workspace } from "../kernels/workspace.ts";
import { onceEach, oncePerKey } from "../numeric/once.ts";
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
  /** For this frame and any before it: its symbols, their used bins, and all N bins. */
  readonly #frames: { symbols: Rows; usedSpectra: Rows; spectra: Rows }[];

  constructor(readonly setup: LinkSetup, readonly variant: LinkVariant) {
    const { workspace } = this;
    const { ensemble, waveform } = setup;
    const { band, frameLength, model: { users } } = ensemble;
    const fourier = new Fourier(workspace, frameLength);
    this.framing = new Framing(fourier, waveform, band);
    this.gramOf = oncePerKey((withCross) => new BandGram(fourier, ensemble, withCross));

    this.acquisition = new Acquisition(workspace, ensemble);
    this.#pathLosses = new PathLosses(workspace, users, setup.pathLoss);
    this.#frames = Array.from({ length: setup.leaks ? 2 : 1 }, () => ({
      symbols: Rows.padded(workspace, users, band.length),
      usedSpectra: Rows.padded(workspace, users, band.length),
      spectra: Rows.padded(workspace, users, frameLength),
    }));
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
    const symbolsOf = onceEach((_name: string, choice?: McsChoice) =>
      this.#drawSymbols(drawn, choice)
    );
    const fail = ({ points }: SharedTransmission, message: Diagnostic): void => {
      for (const at of points) meters.fail(at, message);
    };

    for (const batches of this.schedule.of(active, models)) {
      const empty = {
        ...drawn,
        ...acquisition.estimate(batches[0].transmissions[0].point),
        estimateId: {},
      };
      const frameWith = onceEach((symbols: Symbols): Frame => ({ ...empty, ...symbols }));
      for (const batch of batches) {
        const parts: Part[] = this.#adapter?.split(empty, batch, models, fail) ?? [batch];
        for (const { choice, transmissions } of parts) {
          const frame = frameWith(symbolsOf(String(choice), choice));
          isolateFailures(
            transmissions,
            (some) => this.#send(frame, batch.route, some, models, meters),
            fail,
          );
        }
      }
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
        const arrival = { frame, delivery, amplitudes, noise, factors, setsPowers };
        meters.measure(at, this.receiver.receive(arrival));
      }
    });
  }

  /** The source's symbols and their bins. Behind a short prefix, another frame went just before. */
  #drawSymbols(
    { key, place, order }: Pick<Frame, "key" | "place" | "order">,
    choice?: McsChoice,
  ): Symbols {
    const { framing, setup: { source } } = this;
    const [now, before] = this.#frames;
    const { constellations, blocks } = source.draw(key, now.symbols, order, choice);
    if (before) fillSymbols(new Stream(key, "previous-symbols"), before.symbols, constellations);
    const spectra = this.#frames.map(({ symbols, usedSpectra, spectra }) =>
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
