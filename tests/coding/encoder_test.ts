// Block sizes and coded bits, against the tables and blocks of data/reference/nr.
import assert from "node:assert/strict";
import { encodeBlock, transportFormat } from "scmimo/coding";
import { BlockCode, LIFTINGS } from "../../lib/coding/block_code.ts";
import { Encoder } from "../../lib/coding/encoder.ts";
import { CodingWorkspace } from "../../lib/coding/workspace.ts";
import { groupBy } from "../../lib/numeric/lists.ts";
import { assertRefused } from "../support/assert.ts";
import { projectPath, readCsv } from "../support/data.ts";
import { randomBits } from "./support.ts";

const bitsOf = (hex, count) =>
  Uint8Array.from({ length: count }, (_, at) => parseInt(hex[at >> 2], 16) >> 3 - at % 4 & 1);

Deno.test("transport blocks are bit-exact", () => {
  const cases = JSON.parse(
    Deno.readTextFileSync(projectPath("data/reference/nr/transport-blocks.json")),
  );
  assert.equal(cases.length, 11);
  for (const { mcs, symbols, redundancyVersion, payloadBits, codedBits, payload, coded } of cases) {
    const format = transportFormat({ mcs, frameLength: symbols });
    assert.deepEqual([format.payloadBits, format.codedBits], [payloadBits, codedBits]);
    const bits = bitsOf(payload, payloadBits);
    assert.deepEqual(encodeBlock({ bits, ...format, redundancyVersion }), bitsOf(coded, codedBits));
  }
});

Deno.test("both MCS tables are the standard's", () => {
  for (const { table, index, qm, rate_x1024 } of readCsv("data/reference/nr/mcs.csv")) {
    const format = transportFormat({ mcs: index, mcsTable: +table.at(-1), frameLength: 100 });
    assert.deepEqual([format.codedBits, format.codeRate * 1024], [100 * qm, rate_x1024]);
  }
});

Deno.test("block sizes are the standard's small ones, then split into equal blocks of bytes", () => {
  const sizes = new Set();
  for (let frameLength = 1; frameLength < 16_300; frameLength += 8) {
    sizes.add(transportFormat({ mcs: 0, frameLength }).payloadBits);
  }
  assert.deepEqual(
    [...sizes],
    readCsv("data/reference/nr/small-block-sizes.csv").map((row) => row.bits),
  );
  for (let mcs = 0; mcs <= 28; mcs++) {
    for (const frameLength of [3000, 17_001, 40_000]) {
      const format = transportFormat({ mcs, frameLength }), { ranges } = new BlockCode(format);
      if (ranges.length > 1) assert.equal((format.payloadBits + 24) % (8 * ranges.length), 0);
    }
  }
});

Deno.test("all 51 lifting sizes of both graphs meet the parity checks of the standard's tables", () => {
  const entries = readCsv("data/reference/nr/base-graphs.csv");
  const workspace = new CodingWorkspace();
  assert.equal(LIFTINGS.length, 51);
  for (const [graph, columns] of [[1, 22], [2, 10]]) {
    const rows = groupBy(entries.filter((entry) => entry.graph === graph), (entry) => entry.row);
    for (const { size, set } of LIFTINGS) {
      // No transport block has the smallest sizes, so the code is put together here.
      const code = new BlockCode({
        payloadBits: 3824,
        codedBits: 40_000,
        modulation: "qpsk",
        codeRate: graph === 1 ? 0.9 : 0.2,
      });
      const lifted = {
        ...code,
        lifting: size,
        rows: code.graph.rows.map((row) =>
          row.map((entry) => ({ column: entry[0], shift: entry[1 + set] % size }))
        ),
      };
      const block = randomBits(columns * size, size);
      const word = workspace.borrow(() => new Encoder(workspace, lifted).codeword(block).slice());
      assert.deepEqual(word.subarray(0, block.length), block);
      let odd = size;
      while (odd % 2 === 0) odd /= 2;
      for (const row of rows) {
        for (let check = 0; check < size; check++) {
          const parity = row.reduce(
            (sum, entry) =>
              sum ^ word[entry.column * size + (check + entry[`shift${(odd - 1) / 2}`]) % size],
            0,
          );
          assert.equal(parity, 0);
        }
      }
    }
  }
});

Deno.test("the encoder refuses bad input", async () => {
  const good = { bits: [0, 1, 1, 0], codedBits: 60 };
  for (
    const [change, pattern] of [
      [{ bits: [0, 2] }, /bits has 2 at 1/],
      [{ bits: [[0, 1]] }, /one flat list/],
      [{ bits: [] }, /length of bits/],
      [{ codedBits: 61 }, /multiple of 2 for qpsk, but is 61/],
      [{ codedBits: 2 }, /at least the payload's 4 bits/],
      [{ codedBits: 1e12 }, /codedBits must be/],
      [{ payloadBits: 5 }, /4 values, but payloadBits is 5/],
      [{ codeRate: 308 }, /codeRate must be/],
      [{ redundancyVersion: 4 }, /redundancyVersion must be/],
    ]
  ) await assertRefused(() => encodeBlock({ ...good, ...change }), pattern);
  await assertRefused(() => transportFormat({ mcs: 28, mcsTable: 2, frameLength: 64 }), /0 to 27/);
});
