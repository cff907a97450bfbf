// What the two directions have in common: how a frame starts, and where it ends.
import { Fourier } from "../kernels/fourier.ts";
import { type FrameKey, Stream } from "../kernels/random.ts";
import { Rows } from "../kernels/rows.ts";
import { Workspace } from "../kernels/workspace.ts";
import type { Diagnostic } from "../options/diagnostics.ts";
import { Acquisition } from "./estimation/acquisition.ts";
import type { Frame } from "./frame.ts";
import { Framing } from "./framing.ts";
import { PathLosses } from "./path_loss.ts";
import type { PointModel } from "./receivers/point_model.ts";
import { Receiver } from "./receivers/receiver.ts";
import type { Reception } from "./receivers/reception.ts";
import type { LinkSetup, MeterNeeds } from "./setup.ts";

/** The end of the chain: it is shown each point's estimates, or told why there are none. */
export interface Meters {
  measure(point: number, reception: Reception): void;
  fail(point: number, message: Diagnostic): void;
}

export interface LinkVariant {
  readonly needs: MeterNeeds;
  /** Leaves out the nonlinear hardware. */
  readonly isLinear?: boolean;
  /** Lets a route sum the errors of the estimates' spectra, and says if the estimates are read too. */
  readonly errorSums?: "only" | "with signals";
}

/** What a stage is built from. */
export type LinkParts = Pick<Link, "setup" | "variant" | "workspace" | "framing" | "acquisition">;

/** The stages of one setup. All their memory is reserved when it is made, and none of it written. */
export abstract class Link {
  readonly workspace: Workspace = new Workspace();
  readonly framing: Framing;

  readonly acquisition: Acquisition;
  protected readonly pathLosses: PathLosses;
  protected readonly receiver: Receiver;
  /** For this frame and any before it: its symbols, their used bins, and all N bins. */
  readonly #frames: { symbols: Rows; usedSpectra: Rows; spectra: Rows }[];

  constructor(readonly setup: LinkSetup, readonly variant: LinkVariant) {
    const { workspace } = this;
    const { ensemble, waveform } = setup;
    const { band, frameLength, model: { users } } = ensemble;
    this.framing = new Framing(new Fourier(workspace, frameLength), waveform, band);

    this.acquisition = new Acquisition(workspace, ensemble);
    this.pathLosses = new PathLosses(workspace, users, setup.pathLoss);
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
  }

  /** Runs one frame for the `active` points, which all see the same draws. */
  abstract runFrame(
    key: FrameKey,
    active: readonly number[],
    models: readonly PointModel[],
    meters: Meters,
  ): void;

  /** The source's symbols and their bins. Behind a short prefix, another frame went just before. */
  protected drawSymbols(
    key: FrameKey,
  ): Pick<Frame, "symbols" | "previousSymbols" | "usedSpectra" | "spectra" | "payload"> {
    const { framing, setup: { source } } = this;
    const [now, before] = this.#frames;
    const payload = source.draw(key, now.symbols) ?? undefined;
    if (before) {
      new Stream(key, "previous-symbols").fillSymbols(before.symbols, source.constellation);
    }
    const spectra = this.#frames.map(({ symbols, usedSpectra, spectra }) =>
      framing.band.place(framing.spread(symbols, usedSpectra), spectra)
    );
    return {
      symbols: now.symbols,
      previousSymbols: before?.symbols,
      usedSpectra: now.usedSpectra,
      spectra,
      payload,
    };
  }
}
