// The closed form of maximum ratio with MMSE estimates, scaled by its mean norm.
import type { Complex } from "../numeric/algebra/literals.ts";
import { type ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { indices, innerProduct, sum } from "../numeric/lists.ts";
import { choosePowers } from "./downlink_power.ts";
import type { Drop, Network } from "./network.ts";

/**
 * With B_k = R_kQ⁻¹R_k at user k's station, and the shares u of the pilots' power, its unit beam has the
 * signal S_k = u_k·tr B_k. It couples to user i by
 * T_ki = (tr B_kR_i + [same pilot]·u_i·|tr R_kQ⁻¹R_i|²)/tr B_k, less S_k where i = k. For the users'
 * powers, the uplink's SINR is p_k·S_k/(Σ_i T_ki·p_i + 1), and the downlink's has T_ik and q.
 */
export function exactMrRates(network: Network, drop: Drop): { uplink: number; downlink: number }[] {
  const { pilotOf, served, pilots, prelog } = network;
  const { dataShares, pilotShares, pilotPower } = drop.uplinkPowers;
  const users = pilotOf.length;
  const signals = new Float64Array(users);
  // With axes [i, k].
  const couplings = new Float64Array(users * users);
  served.forEach((own, station) => {
    const covariances = drop.covariancesAt(station);
    const ofPilots = covariances.scaled(pilotShares);
    const r = pilotOf.map((_, user) => covariances.matrix(user));
    for (const k of own) {
      const sharers = indices(users).filter((i) => pilotOf[i] === pilotOf[k]);
      const q = ofPilots.sum(sharers).plusIdentity(1 / (pilotPower * pilots));
      const e = r[k].matmul(q.inverse());
      const b = e.matmul(r[k]);
      // tr XR = Σ X·R* entry by entry, as R is Hermitian.
      const trace = (x: ComplexArray, i: number): Complex =>
        innerProduct(readEntries(x), readEntries(r[i]));
      const norm = trace(e, k).re;
      signals[k] = pilotShares[k] * norm;
      for (let i = 0; i < users; i++) {
        const isCoherent = i !== k && pilotOf[i] === pilotOf[k];
        const coherent = isCoherent
          ? pilotShares[i] * (trace(e, i).re ** 2 + trace(e, i).im ** 2)
          : 0;
        couplings[i * users + k] = norm && (trace(b, i).re + coherent) / norm;
      }
    }
  });
  const uplinkPowers = dataShares.map((share) => share * network.read("uplinkPower"));
  const downlinkPowers = choosePowers(network, () => ({ signals, couplings }));
  return indices(users).map((k) => {
    const rate = (powers: ArrayLike<number>, couplingOf: (i: number) => number): number => {
      const interference = sum(indices(users).map((i) => couplingOf(i) * powers[i]));
      return prelog * Math.log2(1 + powers[k] * signals[k] / (interference + 1));
    };
    return {
      uplink: rate(uplinkPowers, (i) => couplings[i * users + k]),
      downlink: rate(downlinkPowers, (i) => couplings[k * users + i]),
    };
  });
}
