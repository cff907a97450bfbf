import assert from "node:assert/strict";
import * as math from "mathjs";
import { ComplexArray } from "scmimo";
import { Fourier } from "../../lib/kernels/fourier.ts";
import { FrameGram } from "../../lib/kernels/gram.ts";
import { Stream } from "../../lib/kernels/random.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { BinSolver } from "../../lib/kernels/solver.ts";
import { Workspace } from "../../lib/kernels/workspace.ts";
import { indices } from "../../lib/numeric/lists.ts";
import { assertArraysNear, assertRefused, assertRelative } from "../support/assert.ts";

const METHODS = ["reduction", "cholesky"];

/** Runs solves on taps [antenna, user, tap], and gives each one's rows and energy. */
function run({ estimate, channel, symbols }, method, solves, output = "received") {
  const workspace = new Workspace(), [antennas, users, taps] = estimate.shape;
  workspace.borrow(() => workspace.view(workspace.reserve(2 ** 22), 2 ** 19).fill(NaN));
  const bins = symbols.shape[1], rows = (array) => Rows.from(workspace, array);
  const products = new FrameGram(new Fourier(workspace, bins), { antennas, users, taps }, !!channel)
    .compute(rows(estimate), rows(channel ?? estimate));
  const solver = new BinSolver(workspace, users, bins, solves.length, method);
  solver.run(products, antennas * taps, rows(symbols), solves, output);
  return solves.map((_, at) => ({ rows: solver.result(at).read(), energy: solver.energy(at) }));
}

function draw(antennas, users, taps, bins) {
  const stream = new Stream({ seed: 1, frame: users }, "fading");
  const [estimate, channel] = [0, 1].map(() => stream.normal([antennas, users, taps]));
  return { estimate, channel, symbols: stream.normal([users, bins]) };
}

const solveOf = (users) => (regularization) => ({
  regularization,
  amplitudes: indices(users).map((k) => 1 + k),
});

/** Aᵀ of a bin, for mathjs. */
function transposedAt(taps, bin, bins) {
  const [antennas, users] = taps.shape,
    turn = (l) => ({ r: 1, phi: -2 * Math.PI * l * bin / bins });
  const entry = (m, k) =>
    math.sum(taps.slice(m, k).values().map((h, l) => math.complex(h).mul(math.complex(turn(l)))));
  return indices(users).map((k) => indices(antennas).map((m) => entry(m, k)));
}

Deno.test("both ways of solving meet the dense equations, with more users than antennas too", () => {
  for (const [antennas, users] of [[1, 1], [3, 2], [5, 3], [7, 6], [2, 5]]) {
    const bins = 5, link = draw(antennas, users, 2, bins);
    for (const regularization of [users > antennas ? 0.01 : 0, 3, Infinity]) {
      const solve = solveOf(users)(regularization);
      const dense = indices(bins).map((bin) => {
        const known = transposedAt(link.estimate, bin, bins), conjugate = math.ctranspose(known);
        const s = solve.amplitudes.map((a, k) => [math.complex(link.symbols.get(k, bin)).mul(a)]);
        const shift = math.diag(Array(users).fill(regularization));
        const u = regularization === Infinity
          ? s
          : math.multiply(math.inv(math.add(math.multiply(known, conjugate), shift)), s);
        const x = math.multiply(conjugate, u), actual = transposedAt(link.channel, bin, bins);
        return { u, x, own: math.multiply(known, x), crossed: math.multiply(actual, x) };
      });
      const energy = math.sum(dense.flatMap(({ x }) => x.map(([entry]) => math.abs(entry) ** 2)));
      const exact = { ...link, channel: undefined };
      for (const method of METHODS) {
        const outputs = { u: [exact, "weights"], own: [exact], crossed: [link] };
        for (const [name, [given, output]] of Object.entries(outputs)) {
          const [found] = run(given, method, [solve], output);
          const expected = ComplexArray.build([users, bins], (k, bin) => dense[bin][name][k][0]);
          assertArraysNear(found.rows, expected, 1e-9, `${name} at K = ${users}`);
          assertRelative(found.energy, energy, 1e-9);
        }
      }
    }
  }
});

Deno.test("a solve's digits owe nothing to the others in its call, across tiles of bins", () => {
  const link = draw(20, 16, 3, 301);
  for (const method of METHODS) {
    const solves = indices(7).map(solveOf(16)), together = run(link, method, solves);
    for (const at of [0, 6]) {
      assert.deepEqual(run(link, method, [solves[at]]), [together[at]]);
    }
  }
});

Deno.test("both ways find the same bin singular, and none just short of it", async () => {
  // In bin 3 of 4, the last user's channel is the first's but for a share `gap`.
  const withGap = (gap) => {
    const { estimate: drawn, symbols } = draw(6, 4, 2, 4);
    const estimate = ComplexArray.build(drawn.shape, (m, k, l) => {
      if (k < 3) return drawn.get(m, k, l);
      const own = math.complex(drawn.get(m, 3, 0)).mul(l ? math.complex(0, 1) : 1 + gap);
      return own.add(math.complex(drawn.get(m, 0, l)));
    });
    return { estimate, symbols };
  };
  for (const method of METHODS) {
    const [zf, rzf] = [0, 1e-3].map(solveOf(4));
    for (const gap of [0, 1e-6]) {
      await assertRefused(() => run(withGap(gap), method, [rzf, zf]), /singular in bin 3/);
    }
    assert.ok(run(withGap(1e-5), method, [rzf, zf])[1].energy > 1e8);
    assert.ok(run(withGap(0), method, [rzf])[0].energy < 1e6);
  }
});

Deno.test("the errors that the solver sums are those of the rows that it would write", () => {
  // 4101 bins pass the point at which the running sums are emptied, and end inside a packet.
  for (const [users, bins, isKnown] of [[1, 1, true], [3, 7, false], [5, 4101, true]]) {
    const link = draw(40, users, 1, bins);
    const workspace = new Workspace(), rows = (array) => Rows.from(workspace, array);
    workspace.borrow(() => workspace.view(workspace.reserve(2 ** 23), 2 ** 20).fill(NaN));
    const solves = [0, 3, Infinity].map(solveOf(users));
    const gains = solves.map((_, at) =>
      Float64Array.from(indices(users), (k) => (at + 1) / (k + 2))
    );
    const sent = rows(link.symbols);
    const noise = rows(new Stream({ seed: 2, frame: 0 }, "noise").normal([users, bins]));
    const gram = new FrameGram(
      new Fourier(workspace, bins),
      { antennas: 40, users, taps: 1 },
      !isKnown,
    );
    const taps = [rows(link.estimate), rows(link.channel)];
    for (const method of METHODS) {
      const solver = new BinSolver(workspace, users, bins, solves.length, method);
      solver.run(gram.compute(...taps), 40, sent, solves, "received");
      const received = solves.map((_, at) => solver.result(at).read());
      for (const [singleFloor, tolerance] of [[undefined, 1e-12], [0.01, 2e-5]]) {
        const products = gram.compute(...taps, singleFloor);
        solver.sumErrors(products, 40, sent, solves, { noise, gains, needsSignals: users === 3 })
          .forEach((list, at) =>
            list.forEach((sums, k) => {
              const estimates = Array.from(
                received[at].slice(k).data,
                (part) => part * gains[at][k],
              );
              const [s, w] = [sent, noise].map((one) => Array.from(one.view(k)));
              const errors = estimates.map((part, n) => part - s[n]);
              const dot = (a, b) => a.reduce((total, part, n) => total + part * b[n], 0);
              const size = dot(estimates, estimates) + dot(s, s) + dot(w, w);
              const expected = {
                errorEnergy: dot(errors, errors),
                correlation: dot(estimates, s),
                noiseCorrelation: dot(errors, w),
                noiseEnergy: dot(w, w),
              };
              for (const [name, value] of Object.entries(expected)) {
                assert.ok(
                  Math.abs(sums[name] - value) <= tolerance * size,
                  `${name} at K = ${users}`,
                );
              }
            })
          );
      }
    }
  }
});
