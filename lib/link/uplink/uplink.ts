// One frame of the uplink, through its chain of stages:
//
//   channel → estimate → source → users' transmitters → air → detector → receiver → meters
//
// In bin n the base station receives y = A·G^½·s + w, and takes Fᵀy for the F of A·G^½.
import type { FrameKey } from "../../kernels/random.ts";
import type { Frame } from "../frame.ts";
import { Link, type LinkVariant, type Meters } from "../link.ts";
import type { PointModel } from "../receivers/point_model.ts";
import { isolateFailures, Schedule, type SharedTransmission } from "../schedule.ts";
import type { LinkSetup } from "../setup.ts";
import { inPrecision } from "../single_precision.ts";
import { arrivalPowersOf } from "./power_control.ts";
import { ReceiveArray } from "./receive_array.ts";
import { createUplinkStage } from "./uplink_routes.ts";

export class Uplink extends Link {
  readonly #array: ReceiveArray;
  readonly #schedule: Schedule;

  constructor(setup: LinkSetup, variant: LinkVariant) {
    super(setup, variant);
    this.#array = new ReceiveArray(this);
    this.#schedule = new Schedule(
      setup,
      setup.routeNeeds(variant.needs),
      (route, widest) =>
        inPrecision(this, route, createUplinkStage(this, this.#array, route, widest)),
    );
  }

  runFrame(
    key: FrameKey,
    active: readonly number[],
    models: readonly PointModel[],
    meters: Meters,
  ): void {
    const { acquisition, receiver, setup } = this;
    const place = setup.ensemble.realizations.placeOf(key);
    const losses = this.pathLosses.draw(key);
    const arrivalPowers = arrivalPowersOf(losses.pathLoss, setup.powerControl);
    acquisition.draw(key, arrivalPowers);
    const sent = { key, place, ...this.drawSymbols(key) };
    const drawn = {
      ...sent,
      ...losses,
      channel: acquisition.current,
      userSignal: () => this.#array.users.send(sent),
    };
    this.#array.start(key, arrivalPowers);

    for (const batches of this.#schedule.of(active, models)) {
      const frame: Frame = { ...drawn, ...acquisition.estimate(batches[0].transmissions[0].point) };
      for (const { route, transmissions } of batches) {
        const detect = (batch: readonly SharedTransmission[]): void =>
          route.carry(frame, batch).forEach((delivery, index) => {
            const { amplitudes, points, point: { precoder: { setsPowers } } } = batch[index];
            for (const at of points) {
              const { factors, use: { noiseVariance } } = models[at];
              const noise = amplitudes.map(() => noiseVariance);
              const arrival = { frame, delivery, amplitudes, noise, factors, setsPowers };
              meters.measure(at, receiver.receive(arrival));
            }
          });
        isolateFailures(transmissions, detect, ({ points }, message) => {
          for (const at of points) meters.fail(at, message);
        });
      }
    }
  }
}
