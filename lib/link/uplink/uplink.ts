// The uplink, whose routes lead through the users' transmitters, the air and the detector.
//
// In bin n the base station receives y = A·G^½·s + w, and takes Fᵀy for the F of A·G^½.
import type { FrameKey } from "../../kernels/random.ts";
import { Link } from "../link.ts";
import type { LinkVariant } from "../link_parts.ts";
import type { FrameLosses } from "../path_loss.ts";
import { Schedule } from "../schedule.ts";
import type { LinkSetup } from "../setup.ts";
import { inPrecision } from "../single_precision.ts";
import type { UserTransmitters } from "../transmitters/user_transmitters.ts";
import { arrivalPowersOf } from "./power_control.ts";
import { ReceiveArray } from "./receive_array.ts";
import { createUplinkStage } from "./uplink_routes.ts";

export class Uplink extends Link {
  protected readonly schedule: Schedule;
  protected readonly users: UserTransmitters;
  readonly #array: ReceiveArray;

  constructor(setup: LinkSetup, variant: LinkVariant) {
    super(setup, variant);
    this.#array = new ReceiveArray(this);
    this.users = this.#array.users;
    this.schedule = new Schedule(
      setup,
      setup.routeNeeds(variant.needs),
      (route, widest) =>
        inPrecision(this, route, createUplinkStage(this, this.#array, route, widest)),
    );
  }

  protected startFrame(key: FrameKey, { pathLoss }: FrameLosses): void {
    const arrivalPowers = arrivalPowersOf(pathLoss, this.setup.powerControl);
    this.acquisition.draw(key, arrivalPowers);
    this.#array.start(key, arrivalPowers);
  }
}
