// The downlink, whose routes lead through the precoder, the antennas' transmitters and the air.
//
// In bin n, user k receives (AᵀF·diag(β√q)·s)_k/√p_k plus noise of variance σ².
import type { FrameKey } from "../../kernels/random.ts";
import { Link } from "../link.ts";
import type { LinkVariant } from "../link_parts.ts";
import type { PointModel } from "../receivers/point_model.ts";
import { Schedule, type SharedTransmission } from "../schedule.ts";
import type { LinkSetup } from "../setup.ts";
import { inPrecision } from "../single_precision.ts";
import { UserTransmitters } from "../transmitters/user_transmitters.ts";
import { createDownlinkStage } from "./downlink_routes.ts";

export class Downlink extends Link {
  protected readonly schedule: Schedule;
  protected readonly users?: UserTransmitters;
  /** Whether a route may sum the users' errors as it goes. */
  readonly #sumsErrors: boolean;

  constructor(setup: LinkSetup, variant: LinkVariant) {
    super(setup, variant);
    this.schedule = new Schedule(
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
    this.users = new UserTransmitters(this.framing, setup.ensemble.model.users, 1, hardware);
  }

  protected startFrame(key: FrameKey): void {
    this.acquisition.draw(key);
    this.receiver.drawNoise(key);
  }

  protected override offer(
    batch: readonly SharedTransmission[],
    models: readonly PointModel[],
  ): readonly SharedTransmission[] {
    if (!this.#sumsErrors) return batch;
    const needsSignals = this.variant.errorSums === "with signals";
    return batch.map((one) => {
      const foreseen = this.receiver.foresee(one.amplitudes, models[one.points[0]].factors);
      return { ...one, receivers: { ...foreseen, needsSignals } };
    });
  }
}
