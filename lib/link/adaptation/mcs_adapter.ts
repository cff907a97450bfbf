// Chooses each user's MCS for a frame, from the SINR that the base station predicts.
import { McsChooser } from "../../coding/mcs_choice.ts";
import { groupBy } from "../../numeric/lists.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { EmptyFrame } from "../frame.ts";
import type { LinkParts } from "../link_parts.ts";
import type { PointModel } from "../receivers/point_model.ts";
import type { Receiver } from "../receivers/receiver.ts";
import {
  type Batch,
  isolateFailures,
  setAmplitudes,
  type SharedTransmission,
} from "../schedule.ts";
import type { McsChoice } from "../sources/source.ts";
import { type Expectation, GainPredictor } from "./gain_predictor.ts";
import { predictedQuality } from "./predicted_quality.ts";

/** Transmissions that carry the same symbols. */
export interface Part {
  readonly choice: McsChoice;
  readonly transmissions: readonly SharedTransmission[];
}

/** One point's choice, with the transmission that it would share. */
interface Decision {
  readonly at: number;
  readonly choice: McsChoice;
  readonly transmission: SharedTransmission;
}

export class McsAdapter {
  readonly #chooser: McsChooser;
  readonly #predictor?: GainPredictor;

  constructor(readonly link: LinkParts, readonly receiver: Receiver) {
    const { setup, framing } = link;
    this.#chooser = new McsChooser(
      setup.options.mcsTable ?? 1,
      framing.length,
      setup.waveform === "ofdm",
    );
    this.#predictor = setup.predictsFromEstimate
      ? new GainPredictor(link, receiver.plan)
      : undefined;
  }

  /** Splits a batch by the choices of its points. */
  split(
    frame: EmptyFrame,
    { route, transmissions }: Batch,
    models: readonly PointModel[],
    fail: (transmission: SharedTransmission, message: Diagnostic) => void,
  ): Part[] {
    const decisions: Decision[] = [];
    const decide = (batch: readonly SharedTransmission[]): void => {
      setAmplitudes(this.link.setup, frame, batch, models);
      const found: Decision[] = [];
      const choose = (index: number, expected: Expectation = {}): void => {
        found.push(...this.#decide(frame, batch[index], models, expected));
      };
      if (this.#predictor) this.#predictor.predict(frame, route, batch, choose);
      else batch.forEach((_, index) => choose(index));
      decisions.push(...found);
    };
    isolateFailures(transmissions, decide, fail);
    return groupBy(decisions, ({ choice }) => String(choice)).map((alike) => ({
      choice: alike[0].choice,
      transmissions: groupBy(alike, ({ transmission }) => transmission).map((sharing) => (
        { ...sharing[0].transmission, points: sharing.map(({ at }) => at) }
      )),
    }));
  }

  #decide(
    frame: EmptyFrame,
    given: SharedTransmission,
    models: readonly PointModel[],
    { binGains, factors, receiver = this.receiver }: Expectation,
  ): Decision[] {
    const { setup } = this.link;
    const { ensemble, direction, hasAntennaGains } = setup;
    const quality = setup.knowledge.followsFading ? predictedQuality(setup, frame) : undefined;
    const { amplitudes, points, point: { precoder: { setsPowers } } } = given;
    // Where the prediction saw all there is to know, the route would only scale the frame again.
    const isComplete = ensemble.isKnown && !hasAntennaGains && receiver === this.receiver;
    const transmission = isComplete ? { ...given, factors } : given;
    return points.map((at) => {
      const predictions = receiver.predict({
        frame,
        isUplink: direction === "uplink",
        binGains,
        quality,
        amplitudes,
        noise: models[at].thermalNoiseIn(frame),
        factors: factors ?? models[at].factors,
        setsPowers,
      });
      const choice = predictions.map((user) =>
        user ? this.#chooser.choose(user.errorPowers, user.unevenness) : null
      );
      return { at, choice, transmission };
    });
  }
}
