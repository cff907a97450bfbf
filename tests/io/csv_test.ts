import assert from "node:assert/strict";
import { parseNumber } from "../../lib/io/csv_numbers.ts";
import { loadArray, loadChannel } from "../../lib/io/mod.ts";
import { ComplexArray } from "../../lib/numeric/complex_array.ts";
import { assertArraysNear, assertRefused } from "../support/assert.ts";
import { testInFolder } from "./support.ts";

const CLEAN = "antenna,user,re,im\n0,0,1.5,-2\n1,0,0.25,0\n";
const EXPECTED = ComplexArray.from([[[1.5, -2]], [[0.25, 0]]]);

testInFolder("a CSV reads the same as people save it", async (place) => {
  const forms = [
    CLEAN,
    "\ufeff" + CLEAN.replaceAll("\n", "\r\n"),
    "MATLAB export of h, re and im\n\n" + CLEAN.replaceAll("\n", "\n,,,\n"),
    "sep=;\nAntenna;USER; Real ;Imag;\n2;1;0,25;0;\n1;1;1,5;\u22122;",
    'antenna,user,re,im\n"0","0","1,5","-2"\n1,0,"0,25",0',
    "antenna\tuser\tvalue\n0\t0\t1.5 - 2i\n1\t0\t0.25\n",
    ",antenna,user,h\n0,0,0,(1.5-2j)\n1,1,0,(0.25+0j)\n",
    "# antenna user re im\n0.0e+00  0  1.5 -2\n 1.0e+00  0  2.5D-1  0\n",
    "antenna,user,re,im,remark\n0,0,1.5,-2,checked\n# a comment\nantenna,user,re,im,remark\n1,0,.25,0\n",
  ];
  for (const text of forms) {
    assertArraysNear(await loadArray({ file: place("h.csv", text) }), EXPECTED, 0, text);
  }
});

Deno.test("complex numbers are read in each usual spelling, and nothing else is", () => {
  const spellings = {
    "2j": [0, 2],
    "-i": [0, -1],
    "1e-3+2E+2I": [1e-3, 200],
    "1+-2*i": [1, -2],
    "12i": [0, 12],
  };
  for (const [cell, [re, im]] of Object.entries(spellings)) {
    assert.deepEqual(parseNumber(cell), { re, im });
  }
  for (const cell of ["", "0x10", "1 2", "1+2", "(1.5)", "1,234.5", "1e999", "Infinity", "1i+2i"]) {
    assert.equal(parseNumber(cell), undefined, cell);
  }
});

testInFolder("a faulty CSV is refused with its line and cause", async (place) => {
  const cases = [
    ["title\n" + CLEAN.replace("0.25", "NaN"), /line 4, has "NaN" in column "re"/],
    [CLEAN + "#N/A,0,1,1", /line 4, has "#N\/A"/],
    [CLEAN + "1,0,1,1", /antenna 1, user 0 on both line 3 and line 4/],
    [CLEAN + "999999999999,0,1,1", /no row for antenna 2, user 0/],
    [CLEAN + "2,0,1", /line 4, has nothing in column "im".*truncated/],
    [CLEAN + "2,0,1,5,2,5", /6 cells.*semicolons/],
    [CLEAN + "-1,0,1,1", /from -1, on line 4/],
    ["antenna;re;im\n0;1.234;0,5", /mixes decimal marks/],
    ['antenna,value\n0,"1,234"', /may group thousands/],
    ["antenna,re,im,value\n0,1,1,1", /keep one re and one im/],
    ["1,2\n3,4", /no CSV header/],
    ["antenna,re,im\n", /no rows/],
  ];
  for (const [text, pattern] of cases) {
    await assertRefused(() => loadArray({ file: place("h.csv", text) }), pattern);
  }
});

testInFolder("--axes names only the columns that the header does not", async (place) => {
  const file = place("h.csv", CLEAN.replace("antenna", "tx"));
  await assertRefused(() => loadChannel({ file }), /column "tx".*--axes/);
  await assertRefused(() => loadChannel({ file, axes: ["user", "antenna"] }), /make them agree/);
  assert.deepEqual((await loadChannel({ file, axes: ["antenna", "user"] })).channels.shape, [
    1,
    2,
    1,
    1,
  ]);
});

testInFolder("paths take their delays from a column", async (place) => {
  const file = place("h.csv", "antenna,user,path,delay,value\n0,0,0,5e-6,4i\n0,0,1,3e-6,3\n");
  const { channels: taps } = await loadChannel({ file, sampleRate: 1e6 });
  assertArraysNear(taps.slice(0, 0, 0), ComplexArray.from([[0.6, 0], [0, 0], [0, 0.8]]), 1e-15);
});
