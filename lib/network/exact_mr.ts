// The closed form of maximum ratio with MMSE estimates, scaled by its mean norm.
import type { Complex } from "../numeric/algebra/literals.ts";
import { type ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { innerProduct, sum } from "../numeric/lists.ts";
import type { Drop, Network } from "./network.ts";

/**
 * With B_k = R_kQ⁻¹R_k and S_k = tr B_k at user k's station, its beam couples to user i by
 * T_ki = (tr B_kR_i + [same pilot]·|tr R_kQ⁻¹R_i|²)/S_k. The uplink's SINR is
 * S_k/(Σ_i T_ki − S_k + 1/p), and the downlink's has T_ik and q.
 */
export function exactMrRates(network: Network, drop: Drop): { uplink: number; downlink: number }[] {
  const { pilotOf, served, pilots, prelog } = network;
  const signals: number[] = [];
  const couplings: number[][] = [];
  served.forEach((own, station) => {
    const covariances = drop.covariancesAt(station);
    const r = pilotOf.map((_, user) => covariances.matrix(user));
    for (const k of own) {
      const sharers = r.filter((_, i) => pilotOf[i] === pilotOf[k]);
      const q = sharers.reduce((total, one) => total.plus(one)).plusIdentity(
        1 / (network.read("uplinkPower") * pilots),
      );
      const e = r[k].matmul(q.inverse());
      const b = e.matmul(r[k]);
      // tr XR = Σ X·R* entry by entry, as R is Hermitian.
      const trace = (x: ComplexArray, i: number): Complex =>
        innerProduct(readEntries(x), readEntries(r[i]));
      signals[k] = trace(e, k).re;
      couplings[k] = r.map((_, i) => {
        const coherent = pilotOf[i] === pilotOf[k] ? trace(e, i).re ** 2 + trace(e, i).im ** 2 : 0;
        return signals[k] && (trace(b, i).re + coherent) / signals[k];
      });
    }
  });
  return signals.map((signal, k) => {
    const rate = (total: number, power: number): number =>
      prelog * Math.log2(1 + signal / (total - signal + 1 / power));
    return {
      uplink: rate(sum(couplings[k]), network.read("uplinkPower")),
      downlink: rate(sum(couplings.map((row) => row[k])), network.read("downlinkPower")),
    };
  });
}
