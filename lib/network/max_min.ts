// The powers that give all the users one SINR, the largest that the stations' budgets allow.
//
// They are proportional to the disturbances that they cause, and some station is at its budget P. That
// makes them the Perron vector of couplings + noise·mᵀ/P, where m marks that station's users.
import { perronVector } from "../numeric/perron.ts";
import type { PowerProblem, StationBudget } from "./power_problem.ts";

/** The SINRs end within this share of each other. */
const TOLERANCE = 1e-9;
const LEAST_STEPS = 100;

export function maxMinPowers(problem: PowerProblem, start: Float64Array): Float64Array {
  // The power method mostly suffices, and n of its steps cost as much as the direct way below.
  let powers = problem.atFullPower(start);
  for (let step = 0; step < LEAST_STEPS + problem.size; step++) {
    const disturbances = problem.disturbances(powers);
    const sinrs = powers.map((power, k) => power / disturbances[k]);
    if (Math.max(...sinrs) <= Math.min(...sinrs) * (1 + TOLERANCE)) return powers;
    powers = problem.atFullPower(disturbances);
  }
  // Each change of station lowers the SINR, so none is tried twice.
  const tried = new Set<StationBudget>();
  for (let { station } = problem.busiest(powers); !tried.has(station);) {
    tried.add(station);
    powers = perronVector(matrixOf(problem, station), powers);
    station = problem.busiest(powers).station;
  }
  return problem.atFullPower(powers);
}

function matrixOf(
  { couplings, noise, size }: PowerProblem,
  { users, budget }: StationBudget,
): Float64Array {
  const matrix = couplings.slice();
  for (let k = 0; k < size; k++) for (const i of users) matrix[k * size + i] += noise[k] / budget;
  return matrix;
}
