import * as fc from "fast-check";
import { ComplexArray } from "scmimo";
import { ChannelFilter } from "../../lib/kernels/channel_filter.ts";
import { Stream } from "../../lib/kernels/random.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { withScratch } from "../../lib/kernels/workspace.ts";
import { assertArraysNear } from "../support/assert.ts";

/** Σ h[l]·x[n − l] from silence or around the frame, or Σ h*[l]·x[n + l] around it. */
function directSum(
  { shape: [antennas, users, taps], data: h },
  { shape: [, given], data: x },
  plan,
) {
  const { towards, length, kind } = plan, sign = kind === "matched" ? -1 : 1;
  const [outputs, inputs] = towards === "users" ? [users, antennas] : [antennas, users];
  return ComplexArray.build([outputs, length], (output, column) => {
    const n = given - length + column;
    let re = 0, im = 0;
    for (let input = 0; input < inputs; input++) {
      const row = towards === "users" ? input * users + output : output * users + input;
      for (let tap = 0; tap < taps && (kind !== "linear" || tap <= n); tap++) {
        const a = 2 * (row * taps + tap),
          b = 2 * (input * given + (given + n - sign * tap) % given);
        re += h[a] * x[b] - sign * h[a + 1] * x[b + 1];
        im += h[a] * x[b + 1] + sign * h[a + 1] * x[b];
      }
    }
    return { re, im };
  });
}

Deno.test("the channel's filter is the direct sum, for any number of blocks and outputs", () => {
  const count = (max) => fc.integer({ min: 1, max });
  const cases = fc.record({
    antennas: fc.oneof({ arbitrary: count(7), weight: 5 }, count(40)),
    users: count(6),
    taps: count(70),
    spare: fc.oneof(fc.nat(3), fc.nat(1800)),
    history: fc.nat(90),
    towards: fc.constantFrom("antennas", "users"),
    kind: fc.constantFrom("linear", "circular", "matched"),
    isReused: fc.boolean(),
    precision: fc.constantFrom("double", "single"),
  });
  const property = fc.property(cases, ({ antennas, users, taps, spare, history, ...choices }) => {
    const plan = { ...choices, length: (choices.kind === "linear" ? 1 : taps) + spare };
    const stream = new Stream({ seed: 1, frame: spare }, "fading");
    const channel = stream.normal([antennas, users, taps]);
    const given = plan.length + (plan.kind === "linear" ? history : 0);
    const input = stream.normal([plan.towards === "users" ? antennas : users, given]);
    const expected = directSum(channel, input, plan);
    withScratch((workspace) => {
      // Nothing may depend on what the memory held.
      workspace.borrow(() => workspace.view(workspace.reserve(2 ** 22), 2 ** 19).fill(NaN));
      const output = new ChannelFilter(workspace, { antennas, users, taps }, plan)
        .load(Rows.from(workspace, channel), choices.precision)
        .apply(Rows.from(workspace, input), Rows.padded(workspace, ...expected.shape));
      assertArraysNear(output.read(), expected, choices.precision === "single" ? 1e-4 : 1e-11);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
