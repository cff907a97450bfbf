import assert from "node:assert/strict";
import * as fc from "fast-check";
import { buildLookupTable, lookUp, scaleFactors, theory, toDb } from "scmimo";
import { loadLookupTable, saveLookupTable } from "scmimo/io";
import { assertNear, assertRefused } from "../support/assert.ts";
import { exponential, randomCovariances } from "../support/covariances.ts";
import { inTempFolder, projectPath } from "../support/data.ts";

const table = await loadLookupTable({ file: projectPath("data/lookup/m64.json") });

Deno.test("the stored table is within its stated error, and that within 0.01 dB", async () => {
  assert.ok(table.maxErrorDb <= 0.01);
  await fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 64 }),
      fc.integer({ min: -8000, max: 8000 }),
      (users, at) => {
        const snrDb = at / 100, read = lookUp({ table, users, snrDb });
        const [exact] = theory({ antennas: 64, users, snrDb });
        assertNear(2 * toDb(read.alpha / exact.alpha), 0, table.maxErrorDb);
        assertNear(2 * toDb(read.betaRzf / exact.betaRzf), 0, table.maxErrorDb);
        assertNear(toDb(read.offDiagonalVariance / exact.offDiagonalVariance), 0, table.maxErrorDb);
      },
    ),
    { seed: 3, numRuns: 400 },
  );
  assert.equal(lookUp({ table, users: 1, snrDb: 0.5 }).offDiagonalVariance, 0);
});

Deno.test("a table comes back from its file as it was", () =>
  inTempFolder(async (folder) => {
    for (const antennas of [1, 2, 5]) {
      const file = `${folder}/table.json`, built = buildLookupTable({ antennas, minSnrDb: -7.5 });
      assert.ok(built.maxErrorDb <= 0.01);
      await saveLookupTable({ file, table: built });
      assert.deepEqual(await loadLookupTable({ file }), built);
    }
  }));

Deno.test("a look-up outside the table is an error", async () => {
  const small = buildLookupTable({ antennas: 8, maxUsers: 4, minSnrDb: -10, maxSnrDb: 10 });
  await assertRefused(() => lookUp({ table: small, users: 5, snrDb: 0 }), /users.*1 to 4.*5/);
  await assertRefused(() => lookUp({ table: small, users: 4, snrDb: 10.01 }), /-10 to 10/);
});

Deno.test("a table follows its correlation and its estimate, and records them", () =>
  inTempFolder(async (folder) => {
    const extent = { antennas: 32, maxUsers: 8, minSnrDb: -20, maxSnrDb: 20 };
    const pilots = { pilots: "spatial-lmmse", taps: 16, frameLength: 128 };
    const file = `${folder}/table.json`;
    await saveLookupTable({
      file,
      table: buildLookupTable({ ...extent, correlation: 0.9, ...pilots }),
    });
    const stored = await loadLookupTable({ file });
    assert.deepEqual(
      stored.madeFor,
      {
        channel: "rayleigh",
        correlation: 0.9,
        ...pilots,
        rollOff: 25,
        method: "large-system",
        roughFromUsers: 1,
      },
    );
    const given = buildLookupTable({ ...extent, covariances: exponential(32, 0.9), ...pilots });
    assert.match(given.madeFor.covariances, /^sha256:/);
    for (const table of [stored, given]) {
      // From the fixed point in NumPy.
      const { alpha, betaRzf } = lookUp({ table, users: 8, snrDb: -5 });
      assertNear(2 * toDb(alpha / 1.590891), 0, table.maxErrorDb);
      assertNear(2 * toDb(betaRzf / 4.569878), 0, table.maxErrorDb);
    }

    const estimated = buildLookupTable({ ...extent, csiError: 0.2 });
    assert.deepEqual(estimated.madeFor, {
      channel: "rayleigh",
      correlation: 0,
      csiError: 0.2,
      method: "exact",
    });
    const { alpha } = scaleFactors({ antennas: 32, users: 3, snrDb: 0, csiError: 0.2 });
    assertNear(lookUp({ table: estimated, users: 3, snrDb: 0 }).alpha, alpha[0], 1e-7);

    await assertRefused(
      () => buildLookupTable({ ...extent, correlation: 0.5, csiError: 0.2 }),
      /spatial-lmmse/,
    );
    await assertRefused(
      () => buildLookupTable({ covariances: randomCovariances(2, 4, 4) }),
      /give one matrix/,
    );
  }));
