// The covariances of a bin's channel and of its estimate, in the form that large-system theory takes.
import {
  checkMatrixCount,
  eigenvaluesOf,
  type SpatialCovariances,
} from "../../channel/covariances.ts";
import { splitVariances, type TapGroup, tapGroupsOf } from "../../channel/tap_modes.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import { DiagonalStack, FullStack } from "../../theory/matrix_stacks.ts";
import type { BinCovariances } from "../../theory/resolvent.ts";
import type { Ensemble } from "../estimation/ensemble.ts";
import { estimateQuality } from "../estimation/estimate_quality.ts";

/** The model must know its covariances. On the uplink, each user's are multiplied by its g_k. */
export function binCovariancesOf(ensemble: Ensemble): (point: LinkPoint) => BinCovariances {
  const { model, arrivalPowers, estimator } = ensemble;
  const { users } = model;
  const entries = indices(ensemble.usersAreAlike ? 1 : users);
  const powers = entries.map((k) => arrivalPowers?.[k] ?? 1);
  const channels = once(() => channelStack(ensemble, entries));
  return (point) => {
    const quality = estimateQuality(ensemble, point, arrivalPowers);
    const gains = entries.map((k) => quality.gains[k]);
    if (estimator?.userError) {
      const tapNoises = powers.map((power) =>
        point.uplinkNoiseVariance / power / ensemble.frameLength
      );
      const stacks = wholeArrayStacks(ensemble, channels(), tapNoises, gains);
      return { users, ...stacks, estimatePowers: powers, residualPowers: powers, gains };
    }
    // The channel is known, or its antennas are independent. So R_k and C_k are multiples of Θ_k.
    const explained = entries.map((k) => gains[k] ** 2 * quality.variances[k]);
    return {
      users,
      estimates: channels(),
      estimatePowers: entries.map((k) => powers[k] * quality.variances[k]),
      residuals: channels(),
      residualPowers: entries.map((k) => powers[k] * Math.max(0, 1 - explained[k])),
      gains,
    };
  };
}

/** A look-up table asks for those of one matrix at every number of users. */
const knownEigenvalues = new WeakMap<SpatialCovariances, Float64Array>();

function sharedEigenvalues(covariances: SpatialCovariances): Float64Array {
  if (!knownEigenvalues.has(covariances)) {
    knownEigenvalues.set(
      covariances,
      covariances.modes?.().values ?? eigenvaluesOf(covariances.matrixOf(0)),
    );
  }
  return knownEigenvalues.get(covariances)!;
}

/** Θ_k. Of a shared matrix only the eigenvalues count. */
function channelStack(
  { model, estimator }: Ensemble,
  entries: readonly number[],
): DiagonalStack | FullStack {
  const { kind, matrixOf } = model.covariances!;
  if (kind !== "per-user") {
    const values = estimator?.userError
      ? tapGroupsOf(model, 0)[0].modes.values
      : sharedEigenvalues(model.covariances!);
    return new DiagonalStack(entries.map(() => values));
  }
  checkMatrixCount(entries.length, model.antennas);
  return new FullStack(entries.map(matrixOf));
}

/** R_k = Σ_l T_l(T_l + νI)⁻¹T_l, and C_k = Θ_k − r_k²·R_k. */
function wholeArrayStacks(
  { model }: Ensemble,
  channels: DiagonalStack | FullStack,
  tapNoises: readonly number[],
  gains: readonly number[],
): Pick<BinCovariances, "estimates" | "residuals"> {
  if (channels instanceof DiagonalStack) {
    const [group] = tapGroupsOf(model, 0);
    const estimates = tapNoises.map((tapNoise) => splitVariances(group, tapNoise).estimates);
    const residuals = channels.diagonals.map((whole, k) =>
      whole.map((variance, mode) => variance - gains[k] ** 2 * estimates[k][mode])
    );
    return { estimates: new DiagonalStack(estimates), residuals: new DiagonalStack(residuals) };
  }
  const estimates = tapNoises.map((tapNoise, k) =>
    tapGroupsOf(model, k).map((group) => estimateCovariance(group, tapNoise))
      .reduce((total, matrix) => total.plus(matrix))
  );
  const residuals = channels.matrices.map((whole, k) =>
    whole.minus(estimates[k].times(gains[k] ** 2))
  );
  return { estimates: new FullStack(estimates), residuals: new FullStack(residuals) };
}

function estimateCovariance(group: TapGroup, tapNoise: number): ComplexArray {
  const deviations = Array.from(splitVariances(group, tapNoise).estimates, Math.sqrt);
  const root = group.modes.vectors().times(deviations);
  return root.matmul(root.adjoint());
}
