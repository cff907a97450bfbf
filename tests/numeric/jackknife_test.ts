// Shrinking noisy quantities toward a line.
import { PartialSums, shrunkToLine } from "../../lib/numeric/jackknife.ts";
import { assertNear } from "../support/assert.ts";

Deno.test("abscissas that differ only by rounding give the line no slope", () => {
  const partial = new PartialSums();
  for (let draw = 0; draw < 32; draw++) {
    partial.add(draw, Float64Array.from([1, 2, 3, 4], (k) => 2 + Math.sin(draw * k + k)));
  }
  const groups = partial.groups();
  const shrunk = (abscissas) => shrunkToLine(groups, (sums) => [...sums], abscissas)(groups.total);
  const rounded = shrunk([0.3, 0.1 + 0.2, 0.3, 0.3]);
  shrunk([1, 1, 1, 1]).forEach((value, at) => assertNear(rounded[at], value, 1e-9));
});
