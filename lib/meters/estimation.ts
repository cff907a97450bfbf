// The meter of the channel estimate's error.
import { sum } from "../numeric/lists.ts";
import { MEAN, type MeanQuantity, sumsOf, type SumsQuantity } from "../numeric/records.ts";
import type { Meter } from "./meter.ts";

/** Present where the channel is estimated. Each user's error is divided by the power of its channel. */
export interface EstimationColumns {
  /** The exact variance ε of the channel estimate's error. */
  csiError: number;
  /** The estimate's measured error in a bin. */
  measuredCsiError: number;
}

export interface EstimationQuantities {
  csiError: MeanQuantity;
  /** ε is recorded too, since it follows the path losses where each frame draws them. */
  exactCsiError: MeanQuantity;
  userCsiError: SumsQuantity;
  userExactCsiError: SumsQuantity;
}

export const ESTIMATION_METER: Meter<
  EstimationQuantities,
  unknown,
  Partial<EstimationColumns>,
  Partial<EstimationColumns>
> = {
  settings: ({ csiError, pilots }) =>
    (csiError ?? pilots) === undefined ? undefined : { csiError, pilots },
  needs: { errorsOnly: true },
  quantities: ({ users }) => ({
    csiError: MEAN,
    exactCsiError: MEAN,
    userCsiError: sumsOf(users),
    userExactCsiError: sumsOf(users),
  }),
  create: ({ at }) => ({ frame: { csiErrors, estimateQuality, order } }, record) => {
    const { errors } = estimateQuality();
    record[at.csiError] = sum(csiErrors) / order.length;
    record[at.exactCsiError] = sum(errors) / order.length;
    order.forEach((k, place) => {
      record[at.userCsiError + place] = csiErrors[k];
      record[at.userExactCsiError + place] = errors[k];
    });
  },
  columns({ csiError, moments, setup }): EstimationColumns {
    const { pilots, powerControl = 1 } = setup.scenario;
    const usersDiffer = pilots !== undefined && powerControl < 1 && moments.exactCsiError.count > 0;
    return {
      csiError: usersDiffer ? moments.exactCsiError.mean : csiError,
      measuredCsiError: moments.csiError.mean,
    };
  },
  userColumns({ moments: { exactCsiError: { count } }, sums }, user): Partial<EstimationColumns> {
    // Frames from a checkpoint of version 3 or earlier have no such records.
    if (count === 0) return {};
    return {
      csiError: sums.userExactCsiError[user] / count,
      measuredCsiError: sums.userCsiError[user] / count,
    };
  },
};
