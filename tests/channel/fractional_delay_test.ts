import assert from "node:assert/strict";
import * as fc from "fast-check";
import { delayPulses } from "../../lib/channel/fractional_delay.ts";
import { assertNear, assertRefused } from "../support/assert.ts";

Deno.test("whole delays give single taps and no lead", () => {
  const { taps, pulses } = delayPulses([3, 0, (0.1 + 0.2) * 10]);
  assert.equal(taps, 4);
  assert.deepEqual(pulses.map(({ start, weights }) => [start, ...weights]), [[3, 1], [0, 1], [
    3,
    1,
  ]]);
});

Deno.test("a pulse is causal, has unit energy and delays a tone by its delay", async () => {
  const property = fc.property(fc.integer({ min: 0, max: 5000 }), (hundredths) => {
    const delay = hundredths / 100;
    const { taps, pulses: [{ start, weights }, origin] } = delayPulses([delay, 0, 0.5]);
    assert.ok(start >= 0 && start + weights.length <= taps);
    assertNear(Math.hypot(...weights), 1, 1e-14);
    for (const frequency of [0.05, 0.35]) {
      const angle = (at) => 2 * Math.PI * frequency * (start + at - origin.start - delay);
      assertNear(
        weights.reduce((sum, weight, at) => sum + weight * Math.sin(angle(at)), 0),
        0,
        0.01,
      );
      assertNear(
        weights.reduce((sum, weight, at) => sum + weight * Math.cos(angle(at)), 0),
        1,
        0.07,
      );
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

Deno.test("a negative or endless delay is refused", async () => {
  for (const delay of [-1, NaN, 1e9]) {
    await assertRefused(() => delayPulses([delay]), /delay in samples/);
  }
});
