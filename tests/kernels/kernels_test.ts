import assert from "node:assert/strict";
import { ComplexArray, fft } from "scmimo";
import { Fourier } from "../../lib/kernels/fourier.ts";
import { Stream } from "../../lib/kernels/random.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { withScratch, Workspace } from "../../lib/kernels/workspace.ts";
import { assertArraysNear, assertMean, assertNear, assertRefused } from "../support/assert.ts";

const stream = (frame = 0, purpose = "noise", seed = 1) => new Stream({ seed, frame }, purpose);

Deno.test("the kernels' FFT meets fft.js at every kind of length, padded or not", () => {
  for (const length of [1, 2, 3, 4, 5, 7, 8, 12, 45, 97, 128, 300, 1009, 1200, 2048]) {
    for (const given of new Set([1, Math.ceil(length / 15), Math.ceil(length / 2), length])) {
      withScratch((workspace) => {
        const input = stream().normal([3, given]), fourier = new Fourier(workspace, length);
        const run = (kind, precision) =>
          fourier[kind](Rows.from(workspace, input), Rows.padded(workspace, 3, length), precision)
            .read();
        assertArraysNear(run("forward", "single"), run("forward"), 3e-6, `singles at ${length}`);
        assertArraysNear(run("response"), fft(input, { length }), 1e-11, `${given} of ${length}`);
        assertArraysNear(run("forward"), fft(input, { length, unitary: true }), 1e-12);
        assertArraysNear(
          run("inverse"),
          fft(input, { length, unitary: true, inverse: true }),
          1e-12,
        );
      });
    }
  }
});

Deno.test("interpolation follows a tone of positive or negative frequency", () => {
  const tones = (length) =>
    ComplexArray.build([2, length], (row, n) => {
      const phase = 2 * Math.PI * (row ? -3 : 3) * n / length;
      return { re: Math.cos(phase), im: Math.sin(phase) };
    });
  withScratch((workspace) => {
    const fine = new Fourier(workspace, 7)
      .interpolate(
        Rows.from(workspace, tones(7)),
        new Fourier(workspace, 22),
        Rows.padded(workspace, 2, 22),
      );
    assertArraysNear(fine.read(), tones(22), 1e-13);
  });
});

Deno.test("normal draws have the Gaussian's moments and tails", () => {
  const draws = stream().normal([1_000_000]).data.map((part) => part * Math.SQRT2);
  assertMean(draws, 0);
  assertMean(draws.map((x) => x ** 2), 1);
  assertMean(draws.map((x) => x ** 4), 3);
  assertMean(draws.map((x, at) => x * draws[at ^ 1]).filter((_, at) => at % 2), 0);
  // The last threshold lies in the ziggurat's tail.
  for (const [threshold, chance] of [[0.1, 0.920344325], [2, 0.045500264], [3.8, 1.44696e-4]]) {
    assertMean(draws.map((x) => Math.abs(x) > threshold), chance, `beyond ${threshold}`);
  }
});

Deno.test("a stream depends on its key alone, and goes on where it stopped", () => {
  const whole = stream().uniform(6), resumed = stream();
  const first = resumed.uniform(2);
  stream(5).uniform(3);
  assert.deepEqual([...first, ...resumed.uniform(4)], whole);
  const others = [stream(1), stream(0, "fading"), stream(0, "noise", 2), stream(2 ** 32)];
  assert.equal(new Set([whole[0], ...others.map((one) => one.uniform(1)[0])]).size, 5);
});

Deno.test("neighbouring frames and seeds give uncorrelated draws", () => {
  const first = (frame, seed) => stream(frame, "noise", seed).uniform(1)[0] - 0.5;
  const products = Array.from(
    { length: 4000 },
    (_, at) => first(at, 1) * first(at + 1, 1) + first(1, at) * first(at, 0),
  );
  assertMean(products, 0);
});

Deno.test("rows read back are copies, which growing memory leaves whole", async () => {
  const workspace = new Workspace(), rows = stream().fillNormal(Rows.padded(workspace, 2, 5));
  const held = rows.read(), first = held.data[0];
  workspace.reserve(2 ** 24);
  assertArraysNear(rows.read(), held, 0);
  rows.clear();
  assertNear(held.data[0], first, 0);
  // This plan's size passes 2³¹, where a signed integer would turn negative.
  assert.ok(new Fourier(new Workspace(), 16 * 600_001).workspace.bytes > 2 ** 31);
  await assertRefused(() => workspace.reserve(2 ** 40), /limit of 3 GiB/);
});
