// How the stations share their budgets among their users.
//
// For beams of unit power, user k has the hardening SINR q_k·a_k/(Σ_i b_ki·q_i + 1). A station with K
// users may send K times `downlinkPower` in all.
import { distinct, indices } from "../numeric/lists.ts";
import { maxMinPowers } from "./max_min.ts";
import { maxProductPowers } from "./max_product.ts";
import type { Network } from "./network.ts";
import { PowerProblem } from "./power_problem.ts";

export interface MeanGains {
  /** a_k = |E h_kᴴw_k|². */
  readonly signals: Float64Array;
  /** b_ki = E|h_kᴴw_i|², less a_k where i = k, with axes [k, i]. */
  readonly couplings: Float64Array;
}

/** Each user's power in milliwatts. `start` has those of a similar problem, which saves time. */
export function choosePowers(
  network: Network,
  gainsOf: () => MeanGains,
  start?: Float64Array,
): Float64Array {
  const { cellOf, served } = network;
  const rule = network.read("power");
  const perUser = network.read("downlinkPower");
  const powers = new Float64Array(cellOf.length);
  if (rule === "equal") return powers.fill(perUser);

  // No power would help a user whose beam has no mean gain, and both aims would be 0 with it.
  const { signals, couplings } = gainsOf();
  const reached = indices(cellOf.length).filter((user) => signals[user] > 0);
  if (reached.length === 0) return powers;
  const relative = new Float64Array(reached.length ** 2);
  reached.forEach((user, k) => {
    for (let i = 0; i < reached.length; i++) {
      relative[k * reached.length + i] = couplings[user * cellOf.length + reached[i]] /
        signals[user];
    }
  });
  const problem = new PowerProblem(
    relative,
    Float64Array.from(reached, (user) => 1 / signals[user]),
    distinct(reached.map((user) => cellOf[user])).map((cell) => ({
      users: indices(reached.length).filter((k) => cellOf[reached[k]] === cell),
      budget: perUser * served[cell].length,
    })),
  );
  const first = Float64Array.from(reached, (user) => start?.[user] || perUser);
  const chosen = (rule === "max-min" ? maxMinPowers : maxProductPowers)(problem, first);
  reached.forEach((user, k) => powers[user] = chosen[k]);
  return powers;
}
