import assert from "node:assert/strict";
import { loadArray, loadChannel, loadSymbols, saveArray } from "../../lib/io/mod.ts";
import { ComplexArray } from "../../lib/numeric/complex_array.ts";
import { assertArraysNear, assertRefused } from "../support/assert.ts";
import { AXES, fixture, SYMBOLS, TAP_SET, TAPS, testInFolder } from "./support.ts";

const SAME_CHANNEL = [
  ["taps.npy"],
  ["taps-big-endian.npy"],
  ["taps-format-3.npy"],
  ["taps-fortran-complex64.npy", {}, 1e-7],
  ["taps-and-symbols.npz", { var: "h" }],
  ["taps-zip64.npz"],
  ["taps-scipy.mat", { var: "h" }],
  ["taps-octave-v6.mat"],
  ["taps-octave-struct.mat"],
  ["taps-octave-mixed.mat"],
  ["taps-big-endian.mat"],
  ["nested-v6.mat", { var: "s.inner.h" }],
  ["nested-v7.mat", { var: "single" }, 1e-7],
  ["nested-v7.3.mat", { var: "s.inner.h" }],
  ["nested-v7.3.mat", { var: "single" }, 1e-7],
  ["taps.csv"],
  ["taps.csv", { axes: undefined }],
  ["taps-spreadsheet.csv", { axes: undefined }],
  ["sionna-paths.npz", {
    axes: ["realization", "user", "user", "antenna", "antenna", "path", "realization"],
    delayVar: "tau",
    sampleRate: 10e6,
  }],
];

for (const [name, options = {}, tolerance = 1e-14] of SAME_CHANNEL) {
  Deno.test(`${name} (${Object.keys(options)}) loads to the worked frame's taps`, async () => {
    const set = await loadChannel({ file: fixture(name), axes: AXES, ...options });
    assertArraysNear(set.channels, TAP_SET, tolerance);
    assert.ok(set.pathLossDb.every((loss) => loss < 10 * tolerance));
    assert.equal(set.frameLength, undefined);
  });
}

Deno.test("bins load to the same taps, and fix the frame length", async () => {
  const set = await loadChannel({
    file: fixture("bins-user-antenna.npy"),
    axes: ["bin", "user", "antenna"],
  });
  assertArraysNear(set.channels.slice(0), TAPS, 1e-14);
  assert.equal(set.frameLength, 12);
});

Deno.test("every real NumPy type loads, and pickles never do", async () => {
  const file = fixture("types.npz");
  for (const variable of "f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8".split(" ")) {
    const { shape, data } = await loadArray({ file, var: variable });
    assert.deepEqual([shape, [...data]], [[2, 3], [1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 100, 0]]);
  }
  await assertRefused(() => loadArray({ file, var: "pickled" }), /pickled.*never loaded/);
});

for (const name of ["nested-v7.mat", "nested-v7.3.mat"]) {
  Deno.test(`${name} names cells and struct arrays as MATLAB does`, async () => {
    const file = fixture(name);
    assertArraysNear(
      await loadArray({ file, var: "c{1}" }),
      ComplexArray.from([[[1, 0], [2, 0]]]),
      0,
    );
    assert.equal((await loadArray({ file, var: "runs(2).x" })).get(0, 0).re, 2);
    await assertRefused(() => loadArray({ file, var: "s.note" }), /holds text/);
    await assertRefused(
      () => loadArray({ file, var: "s" }),
      /"s.inner.h" \[5, 3, 4\].*"mask" \(logical/,
    );
  });
}

Deno.test("neither a variable nor a layout is guessed", async () => {
  const [archive, file] = [fixture("taps-and-symbols.npz"), fixture("taps.npy")];
  const cases = [
    [{ file: archive, axes: AXES }, /"h" \[5, 3, 4\], "symbols" \[3, 12\]; choose one with --var/],
    [{ file: archive, var: "H" }, /no variable "H", but "h"/],
    [{ file }, /shape \[5, 3, 4\]; name its 3 axes in order with --axes/],
    [{ file, axes: ["realization", ...AXES] }, /names 4/],
    [{ file, axes: ["user", "antenna", "tap"] }, /swapped/],
    [{ file, axes: AXES, var: "h" }, /drop --var/],
    [{ file, axis: AXES }, /did you mean "axes"/],
    [{ file: 3 }, /path or a file URL/],
  ];
  for (const [options, pattern] of cases) await assertRefused(() => loadChannel(options), pattern);
});

testInFolder("four axes in a file must be named too", async (place) => {
  await saveArray({ file: place("h.npy"), array: TAP_SET });
  await assertRefused(() => loadChannel({ file: place("h.npy") }), /name its 4 axes/);
});

Deno.test("a MAT file may lack trailing axes of length 1", async () => {
  const set = await loadChannel({
    file: fixture("taps-octave-v6.mat"),
    axes: [...AXES, "realization"],
  });
  assertArraysNear(set.channels, TAP_SET, 1e-14);
});

testInFolder("the content settles the format, whatever the extension", async (place) => {
  const file = place("h.dat", Deno.readFileSync(fixture("taps-octave-v6.mat")));
  assertArraysNear(await loadArray({ file }), TAPS, 0);
});

testInFolder("symbols load in either order, unscaled", async (place) => {
  const archive = fixture("taps-and-symbols.npz");
  assertArraysNear(await loadSymbols({ file: archive, var: "symbols" }), SYMBOLS, 0);
  await assertRefused(() => loadSymbols({ file: archive }), /--symbols-var/);
  await assertRefused(() => loadSymbols({ file: archive, var: "h" }), /--symbols-axes/);
  const array = ComplexArray.build([12, 3], (n, k) => SYMBOLS.get(k, n));
  const axes = ["symbol", "user"];
  for (const name of ["s.mat", "s.csv"]) await saveArray({ file: place(name), array, axes });
  assertArraysNear(await loadSymbols({ file: place("s.mat"), axes }), SYMBOLS, 0);
  assertArraysNear(await loadSymbols({ file: place("s.csv") }), SYMBOLS, 0);
  array.set([4, 1], { re: NaN, im: 0 });
  await saveArray({ file: place("s.npy"), array });
  await assertRefused(() => loadSymbols({ file: place("s.npy"), axes }), /NaN at user 1, symbol 4/);
});
