// The first two stages: a frame's channel, and the base station's estimate of it. All taps have the
// axes [antenna × user, tap].
import type { ChannelDrawer } from "../../channel/model.ts";
import type { FrameKey } from "../../kernels/random.ts";
import { Rows } from "../../kernels/rows.ts";
import { Doubles, type Workspace } from "../../kernels/workspace.ts";
import { once } from "../../numeric/once.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { Frame } from "../frame.ts";
import type { Ensemble } from "./ensemble.ts";
import { estimateQuality } from "./estimate_quality.ts";
import { type EstimatorStage, forEachArrival, type Observation } from "./estimator.ts";

export class Acquisition {
  /** The channel that is estimated. */
  readonly observed: Rows;
  /** What has become of it when the data go through. */
  readonly current: Rows;
  readonly drawer: ChannelDrawer;
  readonly #estimate: Rows;
  readonly #estimator?: EstimatorStage;
  readonly #difference: Rows;
  readonly #energies: Doubles;
  #observation?: Observation;

  constructor(workspace: Workspace, readonly ensemble: Ensemble) {
    const { model, estimator } = ensemble;
    const reserve = (): Rows => Rows.packed(workspace, model.antennas * model.users, model.taps);
    this.observed = reserve();
    this.current = ensemble.ageing === 1 ? this.observed : reserve();
    this.#estimate = estimator ? reserve() : this.observed;
    this.drawer = model.createDrawer(workspace);
    this.#estimator = estimator?.create(workspace);
    this.#difference = Rows.packed(workspace, model.users, model.taps);
    this.#energies = new Doubles(workspace, model.users);
  }

  /** With `arrivalPowers`, the channel is the A·G^½ of the uplink. */
  draw(key: FrameKey, arrivalPowers?: Float64Array): void {
    const { observed, current } = this;
    this.drawer.draw(observed, key);
    if (current !== observed) this.drawer.age(current, observed, key);
    for (const taps of arrivalPowers ? new Set([observed, current]) : []) {
      forEachArrival(arrivalPowers, (select, power) => select(taps).scale(Math.sqrt(power)));
    }
    this.#observation = { key, channel: observed, arrivalPowers };
  }

  /** The estimate in some bins, which may cost less than all its taps do. */
  estimateInBins(point: LinkPoint, toBins: (taps: Rows) => Rows): Rows {
    if (this.ensemble.estimator!.law) return toBins(this.estimate(point).estimate);
    return this.#estimator!(this.#observation!, point.uplinkNoiseVariance, this.#estimate, toBins);
  }

  /** What the base station takes the drawn channel to be, and how good that is. */
  estimate(point: LinkPoint): Pick<Frame, "estimate" | "csiErrors" | "estimateQuality"> {
    const observation = this.#observation!;
    const { arrivalPowers } = observation;
    const { antennas, users } = this.ensemble.model;
    const estimate = this.#estimator?.(observation, point.uplinkNoiseVariance, this.#estimate) ??
      this.observed;
    const csiErrors = new Float64Array(users);
    for (let row = 0; this.#estimator && row < estimate.count; row += users) {
      this.#difference.mix(estimate.select(row, users), 1, this.observed.select(row, users), -1);
      this.#difference.energies(this.#energies).forEach((energy, k) => {
        csiErrors[k] += energy / antennas / (arrivalPowers?.[k] ?? 1);
      });
    }
    return {
      estimate,
      csiErrors,
      estimateQuality: once(() => estimateQuality(this.ensemble, point, arrivalPowers)),
    };
  }
}
