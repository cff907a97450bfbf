// Scaling frame by frame: the power rule works on the gains of one frame, which then sends its budget.
import type { GainInput, GainSolver } from "../../kernels/gain_solver.ts";
import { indices } from "../../numeric/lists.ts";
import { type MessagePart, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { ignoresNoise } from "../../precoding/power_rules.ts";
import type { Allocation, GainSample, PointFactors } from "../factors.ts";
import type { EmptyFrame, Transmission } from "../frame.ts";
import { GainTotals } from "../matrices/gain_totals.ts";
import type { LinkSetup } from "../setup.ts";

/** The search for the largest sum rate of equalizing users looks at about this many entries of B. */
const SEARCHED_ENTRIES = 2 ** 15;

/** Sets a transmission's amplitudes from its gains in this frame, allowing for any `allocation`. */
export function scaleFrame(
  setup: LinkSetup,
  frame: EmptyFrame,
  { point, amplitudes }: Transmission,
  gains: GainTotals,
  allocation?: Allocation,
): PointFactors {
  const rule = setup.powerRuleAt(point);
  const statistics = gains.statistics();
  const isSilent = (k: number): boolean => statistics.columnPowers[k] === 0;
  const isUnheard = (k: number): boolean => gains.squares[k * gains.users + k] === 0;
  const users = indices(gains.users);
  if (ignoresNoise(rule) ? users.every(isUnheard) : users.some(isUnheard)) {
    const advice = adviceOn(point.precoder.own !== undefined, users.every(isUnheard));
    throw inputError(
      "no-gain",
      `The precoder ${point.precoder.name} gives user ${
        users.find(isUnheard)
      } no gain in ${frame.place}; `,
      ...advice,
      ".",
    );
  }
  const needsBins = setup.knowledge.equalizes && !ignoresNoise(rule);
  const factors = {
    statistics,
    allocation,
    gainSample: needsBins ? sampleOf(gains, rule === "max-sum-rate") : undefined,
  };
  const powers = setup.modelOf(point, factors).powersIn(frame);
  amplitudes.set(powers.map((power, k) => isSilent(k) ? 0 : Math.sqrt(power)));
  return factors;
}

/** The same with the gains that a solver finds in some of its bins. */
export function scaleBySolver(
  setup: LinkSetup,
  solver: GainSolver,
  { frame, input, bins }: { frame: EmptyFrame; input: GainInput; bins: readonly number[] },
  transmission: Transmission,
  allocation?: Allocation,
): PointFactors {
  const gains = new GainTotals(transmission.amplitudes.length);
  gains.addSolved(
    solver.withSquares(input, transmission.point.regularization),
    bins,
  );
  return scaleFrame(setup, frame, transmission, gains, allocation);
}

function sampleOf({ matrices, users }: GainTotals, isThinned: boolean): GainSample {
  const step = isThinned ? Math.ceil(matrices.length * users ** 2 / SEARCHED_ENTRIES) : 1;
  const kept = matrices.filter((_, at) => at % step === 0);
  const squares = new Float64Array(kept.length * users ** 2);
  kept.forEach((matrix, at) => squares.set(matrix, at * users ** 2));
  return { frames: [squares], usersAreAlike: false };
}

/** A built-in precoder gives no gain only where there is no channel. */
function adviceOn(isOwn: boolean, isAllSilent: boolean): MessagePart[] {
  if (isOwn && isAllSilent) return ["return an F that the users hear"];
  if (isOwn) return ["to leave users out, export setsPowers = true"];
  if (isAllSilent) return ["no user has a channel there, so leave it out"];
  return ["that user has no channel there, so use ", option("power", "equal")];
}
