// A result stores only a digest of its covariances. Their theory lines need the matrices themselves.
import type { Scenario } from "./scenario.ts";

type Given = Pick<Scenario, "covariances" | "sweep">;

const givenTo = new WeakMap<object, Given>();

/** They are kept for as long as the result's `description` is. */
export function keepCovariances(description: object, { covariances, sweep }: Given): void {
  givenTo.set(description, { covariances, sweep: { covariances: sweep?.covariances } });
}

/** The matrices of a result or, where they were swept, of the rows with this label. */
export function covariancesOf(description: object, label: unknown): unknown {
  const { covariances, sweep } = givenTo.get(description) ?? {};
  if (sweep?.covariances === undefined) return covariances;
  return Object.entries(sweep.covariances)
    .find(([name]) => label === name || label === `covariances ${name}`)?.[1];
}
