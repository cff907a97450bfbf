// The parameters of a user's precoder, which `set` changes and `sweep` sweeps.
import assert from "node:assert/strict";
import { join } from "node:path";
import { merge, requiredSnr, simulate } from "scmimo";
import { checkpointFile, loadScenario } from "scmimo/io";
import { bandRzf } from "../mixes/own_precoders.ts";
import { assertNear, assertRefused, assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, parseCsv } from "../support/data.ts";

const link = {
  channel: "rayleigh",
  antennas: 4,
  users: 3,
  taps: 2,
  frameLength: 8,
  snrDb: 0,
  frames: 4,
  scaling: "frame",
  workers: 1,
};
const small = { ...link, precoder: bandRzf, onWarning() {} };
const MODULE = `export const parameters = { loading: 1 };
export default ({ channel, gram, regularization, parameters }) =>
  channel.conj().matmul(gram.plusIdentity(parameters.loading * regularization).inverse());
`;
const declaring = (parameters) => Object.assign(({ channel }) => channel.conj(), { parameters });

/** A loading of 0 is ZF, and one of 1 is RZF. */
async function assertZfThenRzf(rows) {
  const builtIn = await simulate({ ...small, precoder: ["zf", "rzf"] });
  builtIn.rows.forEach(({ sinrDb }, at) => assertNear(Number(rows[at].sinrDb), sinrDb, 1e-4));
}

Deno.test("a parameter is set and swept, and the result's scenario repeats the run", async () => {
  const swept = await simulate({ ...small, sweep: { loading: [0, 1] } });
  assert.deepEqual(swept.rows.map(({ loading }) => loading), [0, 1]);
  await assertZfThenRzf(swept.rows);
  const changed = await simulate({ ...small, set: { loading: 0 } });
  await assertZfThenRzf([...changed.rows, ...(await simulate(small)).rows]);
  for (const { scenario, rows } of [swept, changed]) {
    assert.deepEqual(
      (await simulate({ ...scenario, precoder: bandRzf, onWarning() {} })).rows,
      rows,
    );
  }
});

Deno.test("parameters may be words, switches and options of built-in precoders", async () => {
  let seen;
  const precoder = Object.assign(({ channel, parameters }) => {
    seen = { ...parameters };
    return channel.conj();
  }, { parameters: { mode: "a", fast: true } });
  await simulate({ ...small, precoder, set: { mode: "007", fast: "false" } });
  assert.deepEqual(seen, { mode: "007", fast: false });
  const wmmse = { ...small, precoder: "wmmse" };
  const { rows } = await simulate({ ...wmmse, set: { rounds: 2 } });
  assert.deepEqual(rows, (await simulate({ ...wmmse, rounds: 2 })).rows);
  const explicit = await simulate({ ...wmmse, set: { rounds: 2 }, rounds: undefined });
  assert.deepEqual(explicit.rows, rows);
});

const REFUSALS = [
  [{ set: { lodaing: 1 } }, /"lodaing".*loading/],
  [{ sweep: { lodaing: [1, 2] } }, /"lodaing".*loading/],
  [{ set: { loading: "much" } }, /loading.*much/],
  [{ set: { loading: NaN } }, /loading.*NaN/],
  [{ set: { loading: [] } }, /loading/],
  [{ set: { loading: null } }, /loading/],
  [{ set: { loading: [1, 2] } }, /several values/],
  [{ set: { users: 2 } }, /no parameter of a module/],
  [{ set: "loading=2" }, /table of names/],
  [{ precoder: "wmmse", set: { rounds: 2 }, rounds: 3 }, /rounds is also given by set/],
  [{ precoder: declaring({ users: 1 }), set: { users: 2 } }, /scenario key/],
  [{ precoder: declaring({ taps: 1 }), sweep: { taps: [1, 2] } }, /scenario key/],
  [{ precoder: declaring({ sinrDb: 1 }), set: { sinrDb: 2 } }, /column/],
  [{ precoder: declaring({ terms: [1] }), set: { terms: 2 } }, /give it a number/],
  [{ precoder: [bandRzf, declaring({ loading: "a" })], set: { loading: 2 } }, /another type/],
  [
    { precoder: ({ channel, noise }) => channel.conj().times(1 / noise) },
    /asks for noise, but is given channel/,
  ],
  [{ precoder: ({ parameters }) => parameters.mu }, /declares none/],
];

Deno.test("unknown names, bad values and clashes are refused", async () => {
  for (const [options, message] of REFUSALS) {
    await assertRefused(() => simulate({ ...small, ...options }), message);
  }
});

Deno.test("a function runs with names of its own, as long as nothing changes them", async () => {
  const [tr] = (await simulate({ ...small, precoder: "tr" })).rows;
  const withDefaults = ({ channel, scale = 2, parameters }) =>
    channel.conj().times(scale * (parameters.mu ?? 1));
  const readsTaps = Object.assign(
    ({ channel, parameters }) => channel.conj().times(parameters.taps - 2),
    { parameters: { taps: 3, sinrDb: 1, terms: [1] } },
  );
  const { rows } = await simulate({
    ...small,
    precoder: [withDefaults, readsTaps, declaring([1, 2])],
  });
  assert.equal(rows.length, 3);
  for (const { sinrDb } of rows.slice(0, 2)) assertNear(sinrDb, tr.sinrDb, 1e-9);
});

Deno.test("requiredSnr takes parameters", async () => {
  const search = { ...small, snrDb: undefined, frames: 20, targetBer: 0.1 };
  const [zf] = await requiredSnr({ ...search, precoder: "zf" });
  const [changed] = await requiredSnr({ ...search, set: { loading: 0 } });
  assertNear(changed.snrDb, zf.snrDb, 1e-6);
});

Deno.test("parameters belong to a checkpoint's identity, and shards of a sweep merge", () =>
  inTempFolder(async (folder) => {
    const file = (name) => checkpointFile({ file: join(folder, `${name}.json`) });
    const saved = (loading) => simulate({ ...small, set: { loading }, checkpoint: file("one") });
    assert.deepEqual((await saved(2)).rows, (await saved(2)).rows);
    await assertRefused(() => saved(3), /its set is .*loading/);
    const swept = { ...small, sweep: { loading: [0, 1] } };
    for (const index of [0, 1]) {
      await simulate({ ...swept, shard: { index, count: 2 }, checkpoint: file(index) });
    }
    const merged = await merge({ checkpoints: [file(0), file(1)] });
    assertRowsNear(merged.rows, (await simulate(swept)).rows, 1e-9);
  }));

Deno.test("scenario files and the command line set and sweep parameters", () =>
  inTempFolder(async (folder) => {
    const write = (name, text) => Deno.writeTextFileSync(join(folder, name), text);
    const toml = Object.entries(link).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
    write("loaded.js", MODULE);
    write("set.toml", [...toml, "[set]", "loading = 0"].join("\n"));
    write("sweep.json", JSON.stringify({ ...link, sweep: { loading: [0, 1] } }));
    const rowsOf = async (name) =>
      (await simulate({
        ...await loadScenario({ file: join(folder, name) }),
        precoder: join(folder, "loaded.js"),
        onWarning() {},
      })).rows;
    await assertZfThenRzf(await rowsOf("sweep.json"));
    const command = async (line) => {
      const { code, stdout, stderr } = await run(
        `simulate ${line} --precoder ./loaded.js --format csv`,
        folder,
      );
      assert.equal(code, 0, stderr);
      return parseCsv(stdout);
    };
    await assertZfThenRzf([
      ...await rowsOf("set.toml"),
      ...await command("set.toml --set loading=1"),
    ]);
    await assertZfThenRzf(await command("set.toml --sweep loading=0,1 --workers 2"));
  }));
