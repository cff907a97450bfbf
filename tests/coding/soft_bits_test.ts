// Labels and LLRs, against sums over whole constellations.
import assert from "node:assert/strict";
import {
  ComplexArray,
  demodulate,
  drawChannel,
  drawSymbols,
  modulate,
  precode,
  propagate,
  receive,
  scaleFactors,
} from "scmimo";
import { transportFormat } from "scmimo/coding";
import { BlockCode } from "../../lib/coding/block_code.ts";
import { Decoder } from "../../lib/coding/decoder.ts";
import { CodingWorkspace } from "../../lib/coding/workspace.ts";
import { Stream } from "../../lib/kernels/random.ts";
import { indices, sum } from "../../lib/numeric/lists.ts";
import { assertNear, assertRefused } from "../support/assert.ts";

const WIDTHS = { "bpsk": 1, "qpsk": 2, "8psk": 3, "16qam": 4, "64qam": 6, "256qam": 8 };
const random = new Stream({ seed: 1, frame: 0 }, "noise");
const allLabels = (width) =>
  indices(2 ** width).map((label) => indices(width).map((bit) => label >> bit & 1));

Deno.test("the nr labeling is the formula of TS 38.211", () => {
  for (const [modulation, power] of [["qpsk", 2], ["16qam", 10], ["64qam", 42], ["256qam", 170]]) {
    const bits = allLabels(WIDTHS[modulation]),
      symbols = modulate({ bits, modulation, labeling: "nr" });
    const level = ([bit, ...rest]) =>
      (1 - 2 * bit) * (rest.length ? 2 ** rest.length - level(rest) : 1);
    symbols.data.forEach((part, at) => {
      const own = bits[at >> 1].filter((_, place) => place % 2 === at % 2);
      assertNear(part, level(own) / Math.sqrt(power), 1e-15);
    });
    assert.deepEqual(demodulate({ symbols, modulation, labeling: "nr" }), bits);
  }
});

Deno.test("LLRs are the sums, or the largest terms, over every symbol", () => {
  const symbols = random.normal([2, 5]), noiseVariance = [0.3, [0.05, 0.1, 1, 4, 30]];
  for (const [modulation, width] of Object.entries(WIDTHS)) {
    for (const labeling of width % 2 ? ["axes"] : ["axes", "nr"]) {
      const bits = allLabels(width), points = modulate({ bits, modulation, labeling }).data;
      for (const [llr, pool] of [["exact", sum], ["max-log", (terms) => Math.max(...terms)]]) {
        demodulate({ symbols, modulation, labeling, noiseVariance, llr }).flat().forEach(
          (found, at) => {
            const n = Math.floor(at / width), [re, im] = symbols.data.subarray(2 * n);
            const variance = noiseVariance[1][n - 5] ?? noiseVariance[0];
            const [zero, one] = [0, 1].map((value) =>
              pool(bits.map((label, s) =>
                label[at % width] === value
                  ? Math.exp(
                    -(Math.hypot(re - points[2 * s], im - points[2 * s + 1]) ** 2) / variance,
                  )
                  : 0
              ))
            );
            assertNear(found, Math.log(zero / one), 1e-11, `${modulation} ${labeling} ${llr}`);
          },
        );
      }
    }
  }
});

Deno.test("an LLR stays finite where its likelihoods underflow", () => {
  const symbols = ComplexArray.from([[{ re: 3, im: -1 }]]);
  const [[first, second]] = demodulate({ symbols, noiseVariance: 1e-9 });
  assertNear(first, -3e9 * Math.sqrt(8), 1e-3);
  assertNear(second, 1e9 * Math.sqrt(8), 1e-3);
});

Deno.test("the receiver's own max-log LLRs decode as those of demodulate do", () => {
  for (const mcs of [3, 8, 15, 25]) {
    const format = transportFormat({ mcs, mcsTable: 2, frameLength: 301 }), { modulation } = format;
    const symbols = random.normal([1, 301]),
      variances = Float64Array.from(random.uniform(301), (u) => 0.02 + u / 5);
    const decoder = new Decoder(new CodingWorkspace(), new BlockCode(format), {
      decoder: "min-sum",
      iterations: 3,
    });
    decoder.loadSymbols(symbols.data, variances);
    const own = decoder.decode(0).slice();
    decoder.loadLlrs(
      demodulate({
        symbols,
        modulation,
        labeling: "nr",
        noiseVariance: [variances],
        llr: "max-log",
      })[0],
    );
    assert.deepEqual(own, decoder.decode(0));
  }
});

Deno.test("demodulate refuses bad input", async () => {
  const symbols = random.normal([2, 3]);
  for (
    const [options, pattern] of [
      [{ llr: "exact" }, /needs a noiseVariance/],
      [{ noiseVariance: 0 }, /noiseVariance must be/],
      [{ noiseVariance: [1, 1, 1] }, /each user \(2\), but has 3/],
      [{ noiseVariance: [1, [1, 1]] }, /each symbol \(3\), but has 2/],
      [{ modulation: "8psk", labeling: "nr" }, /leave it out for 8psk/],
    ]
  ) await assertRefused(() => demodulate({ symbols, ...options }), pattern);
});

Deno.test("receive gives the noise variance that its estimates have, for demodulate", () => {
  const size = { antennas: 8, users: 3 };
  const link = { snrDb: -45, pathLossDb: [0, 3, 50] };
  const factors = scaleFactors({ ...size, ...link, precoder: "zf", power: "max-sum-rate" });
  const channel = drawChannel({ ...size, channel: "rayleigh", taps: 4 });
  const symbols = drawSymbols({ users: 3, frameLength: 4096 });
  const received = propagate({ channel, samples: precode({ channel, symbols, factors }), ...link });
  const options = { received, factors, cyclicPrefix: 3 };
  const { estimates, noiseVariance } = receive({ ...options, withNoiseVariance: true });
  assert.deepEqual(estimates, receive(options));
  for (const user of [0, 1]) {
    // The mean of 4096 exponential values has a standard error of 1/64; this allows four.
    const measured = estimates.slice(user).minus(symbols.slice(user)).meanPower();
    assertNear(measured / noiseVariance[user], 1, 4 / 64);
  }
  // The last user gets no power, and so knows nothing of its bits.
  assert.equal(noiseVariance[2], Infinity);
  assert.ok(demodulate({ symbols: estimates, noiseVariance })[2].every((llr) => llr === 0));
});
