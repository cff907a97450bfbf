// One frame of the downlink, through its chain of stages:
//
//   channel → estimate → source → powers → precoder → transmitter → air → receiver → meters
//
// In bin n, user k receives (AᵀF·diag(β√q)·s)_k/√p_k plus noise of variance σ².
import type { FrameKey } from "../../kernels/random.ts";
import type { Frame } from "../frame.ts";
import { Link, type LinkVariant, type Meters } from "../link.ts";
import type { PointModel } from "../receivers/point_model.ts";
import { isolateFailures, Schedule, type SharedTransmission } from "../schedule.ts";
import type { LinkSetup } from "../setup.ts";
import { inPrecision } from "../single_precision.ts";
import { UserTransmitters } from "../transmitters/user_transmitters.ts";
import { createDownlinkStage } from "./downlink_routes.ts";

export class Downlink extends Link {
  readonly #schedule: Schedule;
  /** For the meters that compare the two directions. */
  readonly #users?: UserTransmitters;
  /** Whether a route may sum the users' errors as it goes. */
  readonly #sumsErrors: boolean;

  constructor(setup: LinkSetup, variant: LinkVariant) {
    super(setup, variant);
    this.#schedule = new Schedule(
      setup,
      setup.routeNeeds(variant.needs),
      (route, widest) => inPrecision(this, route, createDownlinkStage(this, route, widest)),
    );
    // Sampled statistics can also turn a user's signal, or scale it by its rank.
    const hasPlainReceivers = setup.scaling === "wishart" || setup.scaling === "theory";
    this.#sumsErrors = variant.errorSums !== undefined && hasPlainReceivers &&
      !setup.ensemble.band.hasEmptyBins;
    if (!variant.needs.samples) return;
    // A user's own stage is written for the base station's antennas.
    const hardware = { ...setup.options, transmitter: undefined };
    this.#users = new UserTransmitters(this.framing, setup.ensemble.model.users, 1, hardware);
  }

  runFrame(
    key: FrameKey,
    active: readonly number[],
    models: readonly PointModel[],
    meters: Meters,
  ): void {
    const { acquisition, receiver } = this;
    const place = this.setup.ensemble.realizations.placeOf(key);
    acquisition.draw(key);
    const sent = { key, place, ...this.drawSymbols(key) };
    const drawn = {
      ...sent,
      ...this.pathLosses.draw(key),
      channel: acquisition.current,
      userSignal: () => this.#users!.send(sent),
    };
    receiver.drawNoise(key);

    for (const batches of this.#schedule.of(active, models)) {
      const frame: Frame = { ...drawn, ...acquisition.estimate(batches[0].transmissions[0].point) };
      for (const { route, transmissions } of batches) {
        const send = (batch: readonly SharedTransmission[]): void => {
          // Under frame scaling the route sets them, from the gains that it finds.
          if (this.setup.scaling !== "frame") {
            for (const { amplitudes, points: [first] } of batch) {
              amplitudes.set(models[first].powersIn(frame).map(Math.sqrt));
            }
          }
          const offered = this.#sumsErrors ? this.#withReceivers(batch, models) : batch;
          route.carry(frame, offered).forEach((delivery, index) => {
            const { amplitudes, points, point: { precoder: { setsPowers } } } = batch[index];
            for (const at of points) {
              const { noiseVariance } = models[at].use;
              const factors = delivery.factors ?? models[at].factors;
              const noise = frame.pathLoss.map((loss) => loss * noiseVariance);
              const arrival = { frame, delivery, amplitudes, noise, factors, setsPowers };
              meters.measure(at, receiver.receive(arrival));
            }
          });
        };
        isolateFailures(transmissions, send, ({ points }, message) => {
          for (const at of points) meters.fail(at, message);
        });
      }
    }
  }

  #withReceivers(
    batch: readonly SharedTransmission[],
    models: readonly PointModel[],
  ): SharedTransmission[] {
    const needsSignals = this.variant.errorSums === "with signals";
    return batch.map((one) => {
      const foreseen = this.receiver.foresee(one.amplitudes, models[one.points[0]].factors);
      return { ...one, receivers: { ...foreseen, needsSignals } };
    });
  }
}
