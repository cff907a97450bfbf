// The meter of the factor α and of the power that each user had.
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { userPowersOf } from "../link/user_powers.ts";
import { sumsOf, type SumsQuantity } from "../numeric/records.ts";
import type { Meter } from "./meter.ts";

/** Each is a mean over the frames. Frames from a checkpoint of version 3 or earlier have neither. */
export interface FactorColumns {
  /** α_k, which removes the bias; null where receivers follow the fading, or the user gets no power. */
  alpha: number | null;
  /**
   * q_k on the downlink; null where the precoder sets the powers. On the uplink, what the user sends over
   * what the nearest user does.
   */
  userPower: number | null;
}

export interface FactorQuantities {
  userAlpha: SumsQuantity;
  /** The frames in which each user had an α. */
  userAlphaFrames: SumsQuantity;
  userPower: SumsQuantity;
  /** The frames that have powers. */
  powerFrames: SumsQuantity;
}

export const FACTOR_METER: Meter<FactorQuantities, unknown, unknown, FactorColumns> = {
  settings: () => ({}),
  needs: { errorsOnly: true },
  quantities: ({ users }) => ({
    userAlpha: sumsOf(users),
    userAlphaFrames: sumsOf(users),
    userPower: sumsOf(users),
    powerFrames: sumsOf(1),
  }),
  create({ setup: { scenario }, at }) {
    const hasAlpha = !knowledgeOf(scenario).followsFading;
    return ({ frame: { order, pathLoss }, gain, amplitudes }, record) => {
      const powers = userPowersOf(
        scenario,
        pathLoss,
        amplitudes.map((amplitude) => amplitude ** 2),
      );
      record[at.powerFrames] = 1;
      order.forEach((k, place) => {
        record[at.userPower + place] = powers[k];
        if (!hasAlpha || gain[k] === 0) return;
        // The receiver's scale is α_k/(β√q_k).
        record[at.userAlpha + place] = gain[k] * amplitudes[k];
        record[at.userAlphaFrames + place] = 1;
      });
    };
  },
  columns: () => ({}),
  userColumns({ sums, setsPowers, setup }, user): FactorColumns {
    const [alphaFrames, [powerFrames]] = [sums.userAlphaFrames[user], sums.powerFrames];
    const hasPower = powerFrames > 0 && (!setsPowers || setup.scenario.link === "uplink");
    return {
      alpha: alphaFrames > 0 ? sums.userAlpha[user] / alphaFrames : null,
      userPower: hasPower ? sums.userPower[user] / powerFrames : null,
    };
  },
};
