import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadArray, saveArray } from "../../lib/io/mod.ts";
import { ComplexArray } from "../../lib/numeric/complex_array.ts";
import { assertArraysNear, assertRefused } from "../support/assert.ts";
import { AXES, fixture, TAPS, testInFolder } from "./support.ts";

const arrays = fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 5 }).chain((shape) => {
  const length = shape.reduce((count, axis) => count * axis, 2);
  return fc.float64Array({
    minLength: length,
    maxLength: length,
    noNaN: true,
    noDefaultInfinity: true,
  })
    .map((data) => new ComplexArray(shape, data));
});

for (const extension of ["npy", "mat", "csv"]) {
  testInFolder(`any array comes back exactly from .${extension}`, async (place) => {
    const file = place(`array.${extension}`);
    const property = fc.asyncProperty(arrays, async (array) => {
      await saveArray({ file, array });
      const shape = [...array.shape];
      while (extension === "mat" && shape.length < 2) shape.unshift(1);
      assertArraysNear(await loadArray({ file }), new ComplexArray(shape, array.data), 0);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });
}

testInFolder("the files are those that NumPy and Octave write", async (place) => {
  for (const [name, from] of [["taps.npy", 0], ["taps-octave-v6.mat", 184]]) {
    await saveArray({ file: place(name), array: TAPS, var: "h" });
    // Octave packs a short name into its tag, so the MAT files agree from the numbers on.
    const expected = Deno.readFileSync(fixture(name)).subarray(from);
    assert.deepEqual(Deno.readFileSync(place(name)).subarray(-expected.length), expected);
  }
  await saveArray({ file: place("taps.csv"), array: TAPS, axes: AXES });
  assert.equal(
    Deno.readTextFileSync(place("taps.csv")),
    Deno.readTextFileSync(fixture("taps.csv")).replaceAll("\r", ""),
  );
});

testInFolder("a refused array leaves no file", async (place, folder) => {
  const cases = [
    [{ file: place("x.txt") }, /\.npy, \.mat, \.csv/],
    [{ file: place("x.mat"), var: "2h" }, /MATLAB variable/],
    [{ file: place("x.csv"), axes: ["a"] }, /3 names/],
    [{ file: place("x.csv"), axes: ["a", "re", "b"] }, /cannot name an index column/],
    [{ file: place("x.csv"), array: ComplexArray.from([[NaN, 0]]) }, /NaN/],
    [{ file: place("x.npy"), array: [1] }, /ComplexArray/],
  ];
  for (const [options, pattern] of cases) {
    await assertRefused(() => saveArray({ array: TAPS, ...options }), pattern);
  }
  assert.deepEqual([...Deno.readDirSync(folder)], []);
});
