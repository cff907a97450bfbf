// The covariances of a bin's channel and of its estimate, in the form that large-system theory takes.
import { checkMatrixCount } from "../../channel/covariances.ts";
import { modeErrors, modeEstimates, type TapGroup, tapGroupsOf } from "../../channel/tap_modes.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { indices } from "../../numeric/lists.ts";
import { once } from "../../numeric/once.ts";
import type { LinkPoint } from "../../precoding/link_point.ts";
import type { BinCovariances } from "../../theory/large_system.ts";
import { DiagonalStack, FullStack, type MatrixStack } from "../../theory/matrix_stacks.ts";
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
      const stacks = wholeArrayStacks(ensemble, tapNoises, gains);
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

/** Θ_k. Of a shared matrix only the eigenvalues count. */
function channelStack({ model }: Ensemble, entries: readonly number[]): MatrixStack {
  const { kind, matrixOf } = model.covariances!;
  if (kind !== "per-user") {
    const [{ modes }] = tapGroupsOf(model, 0);
    return new DiagonalStack(entries.map(() => modes.values));
  }
  checkMatrixCount(entries.length, model.antennas);
  return new FullStack(entries.map(matrixOf));
}

/** R_k = Σ_l T_l(T_l + νI)⁻¹T_l. The rest of Θ_k is the error, and ageing adds (1 − r²)·R_k to it. */
function wholeArrayStacks(
  { model }: Ensemble,
  tapNoises: readonly number[],
  gains: readonly number[],
): Pick<BinCovariances, "estimates" | "residuals"> {
  type Variances = (group: TapGroup, user: number) => Float64Array;
  const ofEstimate: Variances = (group, user) => modeEstimates(group, tapNoises[user]);
  const ofResidual: Variances = (group, user) => {
    const known = ofEstimate(group, user);
    return modeErrors(group, tapNoises[user])
      .map((error, mode) => error + (1 - gains[user] ** 2) * known[mode]);
  };
  const stackOf = (variancesOf: Variances): MatrixStack => {
    const groups = tapNoises.map((_, user) => tapGroupsOf(model, user));
    if (model.covariances!.kind !== "per-user") {
      return new DiagonalStack(groups.map(([group], user) => variancesOf(group, user)));
    }
    return new FullStack(
      groups.map((own, user) =>
        own.map((group) => alongModes(group, variancesOf(group, user)))
          .reduce((total, matrix) => total.plus(matrix))
      ),
    );
  };
  return { estimates: stackOf(ofEstimate), residuals: stackOf(ofResidual) };
}

/** U·diag(variances)·Uᴴ. */
function alongModes({ modes }: TapGroup, variances: Float64Array): ComplexArray {
  const root = modes.vectors().times(ComplexArray.fromReal(Array.from(variances, Math.sqrt)));
  return root.matmul(root.adjoint());
}
