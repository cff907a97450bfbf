// Which points share a channel estimate, a transmission and a batch.
import { chunks, groupBy, indices } from "../numeric/lists.ts";
import type { Diagnostic } from "../options/diagnostics.ts";
import { diagnosticOf, InputError } from "../options/errors.ts";
import { ignoresNoise } from "../precoding/power_rules.ts";
import type { Delivery, EmptyFrame, Frame, Transmission } from "./frame.ts";
import type { ChunkMatrix } from "./matrices/frame_matrices.ts";
import type { FrameLosses } from "./path_loss.ts";
import type { PointModel } from "./receivers/point_model.ts";
import { matrixKey, type RouteName, type RouteNeeds, routeOf } from "./routes.ts";
import type { LinkSetup } from "./setup.ts";

export interface SharedTransmission extends Transmission {
  /** The points that it serves, by their place in the setup. */
  readonly points: readonly number[];
}

/** All the stages of one route, from the symbols' bins to what the streams' receivers get. */
export interface RouteStage {
  /** The most transmissions in one batch. */
  readonly capacity: number;
  /** Whether the transmissions of one batch may each have a `frame` with other symbols. */
  readonly takesOwnSymbols?: boolean;
  /** The deliveries are valid until the next call. */
  carry(frame: Frame, batch: readonly Transmission[]): Delivery[];
  /** A route that forms F also shows it before there are symbols, and then keeps it for `carry`. */
  forEachMatrix?(
    frame: EmptyFrame,
    batch: readonly Transmission[],
    use: (given: ChunkMatrix) => boolean,
  ): void;
}

/** Transmissions that go through a route together. */
export interface Batch {
  readonly route: RouteStage;
  readonly transmissions: readonly SharedTransmission[];
}

export class Schedule {
  readonly #stages = new Map<RouteName, RouteStage>();
  #last?: { active: readonly number[]; models: readonly PointModel[]; batches: Batch[][] };

  /** `createStage` is called for each route in use, with the most transmissions that it may get. */
  constructor(
    readonly setup: LinkSetup,
    readonly needs: RouteNeeds,
    createStage: (route: RouteName, widest: number) => RouteStage,
  ) {
    const all = this.#group(
      indices(setup.points.length),
      (at) => ignoresNoise(setup.powerRuleAt(setup.points[at])),
    ).flat();
    for (const alike of groupBy(all, ({ route }) => route)) {
      // Points that choose their MCS may each need a transmission of their own.
      const widthOf = (transmissions: SharedTransmission[]): number =>
        setup.choosesMcs
          ? transmissions.flatMap(({ points }) => points).length
          : transmissions.length;
      const widest = Math.max(...alike.map(({ transmissions }) => widthOf(transmissions)));
      this.#stages.set(alike[0].route, createStage(alike[0].route, widest));
    }
  }

  /** The batches for each channel estimate that the active points need. */
  of(active: readonly number[], models: readonly PointModel[]): Batch[][] {
    if (this.#last?.active === active && this.#last.models === models) return this.#last.batches;
    const batches = this.#group(active, (at) => ignoresNoise(models[at].rule)).map((routes) =>
      routes.flatMap(({ route: name, transmissions }) => {
        const route = this.#stages.get(name)!;
        return chunks(transmissions, route.capacity).map((part) => ({
          route,
          transmissions: part,
        }));
      })
    );
    this.#last = { active, models, batches };
    return batches;
  }

  /** Points with the same F share a transmission, if their powers do not depend on the noise. */
  #group(
    active: readonly number[],
    sharesPowers: (at: number) => boolean,
  ): { route: RouteName; transmissions: SharedTransmission[] }[][] {
    const { setup, needs } = this;
    const { ensemble, points } = setup;
    const keyOf = (at: number): unknown => sharesPowers(at) ? matrixKey(points[at]) : at;
    return groupBy(active, (at) => ensemble.estimateKey(points[at])).map((group) =>
      groupBy(group, (at) => routeOf(points[at], needs)).map((alike) => ({
        route: routeOf(points[alike[0]], needs),
        transmissions: groupBy(alike, keyOf).map((sharing) => ({
          point: points[sharing[0]],
          amplitudes: new Float64Array(ensemble.model.users).fill(1),
          points: sharing,
        })),
      }))
    );
  }
}

/** Gives a batch the downlink's powers for a frame's path losses. Under frame scaling its route does so. */
export function setAmplitudes(
  { direction, scaling }: LinkSetup,
  losses: FrameLosses,
  batch: readonly SharedTransmission[],
  models: readonly PointModel[],
): void {
  if (direction === "uplink" || scaling === "frame") return;
  for (const { amplitudes, points: [first] } of batch) {
    amplitudes.set(models[first].powersIn(losses).map(Math.sqrt));
  }
}

/** Runs `work` on the batch or, if that is refused, on each of its items alone. */
export function isolateFailures<T>(
  batch: readonly T[],
  work: (batch: readonly T[]) => void,
  fail: (item: T, message: Diagnostic) => void,
): void {
  try {
    work(batch);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (batch.length === 1) fail(batch[0], diagnosticOf(error));
    else for (const item of batch) isolateFailures([item], work, fail);
  }
}
