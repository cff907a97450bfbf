// Runs that meet a fault: a user's code that misbehaves, a large sweep, a lock, a failed point.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ComplexArray, createChannelSet, InputError, simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { LINK_EXPERIMENT } from "../../lib/experiments/link_experiment.ts";
import { lockByName } from "../../lib/io/lock.ts";
import { ChunkMatrices } from "../../lib/link/matrices/chunk_matrices.ts";
import { layOutRecord, MEAN } from "../../lib/numeric/records.ts";
import { openStore } from "../../lib/simulation/results/checkpoint.ts";
import { runExperiment } from "../../lib/simulation/run_experiment.ts";
import { findPrecoder } from "../../lib/precoding/precoders.ts";
import { assertRefused, assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder } from "../support/data.ts";

const link = { channel: "rayleigh", antennas: 8, users: 2, taps: 4, frameLength: 16, snrDb: 10 };
const small = { ...link, frames: 4, workers: 1, onWarning() {} };
const FLAGS = "--channel rayleigh --antennas 8 --users 2 --taps 4 --frame-length 16 --snr-db 10";

Deno.test("a precoder that mixes its bins is refused, unless that cannot matter", async () => {
  const mixes = ({ channel }) => channel.times(0).plus(channel.conj().mean(0));
  const scales = ({ channel }) => channel.conj().dividedBy(Math.sqrt(channel.meanPower()));
  for (const precoder of [mixes, scales]) {
    await assertRefused(
      () => simulate({ ...small, precoder }),
      /in one bin .* depends on the other/,
    );
  }
  const [scaled, plain] =
    (await simulate({ ...small, precoder: [scales, "tr"], normalization: "bin" })).rows;
  assertRowsNear([scaled], [{ sinrDb: plain.sinrDb }], 1e-9);
});

Deno.test("a module's rejected promise gives one message, and the other rows", () =>
  inTempFolder(async (folder) => {
    await Deno.writeTextFile(
      join(folder, "a.ts"),
      'export default async () => { throw new Error("x") };',
    );
    const { code, stdout, stderr } = await run(`simulate ${FLAGS} --precoder zf,./a.ts`, folder);
    assert.equal(code, 2);
    assert.match(stderr, /^error: The precoder a failed .* promise; write it without async.*\n$/);
    assert.match(stdout, /zf/);
    const rejects = () => Promise.reject(new Error("x"));
    for (const key of ["channel", "transmitter"]) {
      await assertRefused(() => simulate({ ...small, [key]: rejects }), /without async/);
    }
  }));

Deno.test("a time budget stops a module that never returns", () =>
  inTempFolder(async (folder) => {
    const loops = { always: "true", later: "channel.shape[0] > 1" };
    await Promise.all(
      Object.entries(loops).map(async ([name, condition]) => {
        const code =
          `export default ({ channel }) => { while (${condition}); return channel.conj(); };`;
        await Deno.writeTextFile(join(folder, `${name}.ts`), code);
        const flags = `--precoder ./${name}.ts --time-budget 0.1 --workers 1`;
        const result = await run(`simulate ${FLAGS} ${flags}`, folder);
        assert.equal(result.code, 2);
        assert.match(result.stderr, /had not returned when the time budget of 0.1 s was over/);
      }),
    );
  }));

Deno.test("a resumed run tries a failed point again, and ends as an unbroken run does", () =>
  inTempFolder(async (folder) => {
    let isMissing = true;
    const precoder = ["zf", function needy({ channel, noiseVariance }) {
      if (noiseVariance < 0.01 && isMissing) throw new Error("no weights");
      return channel.conj();
    }];
    const scenario = { ...small, precoder, snrDb: [0, 40] };
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    await assertRefused(() => simulate({ ...scenario, checkpoint }), /no weights/);
    isMissing = false;
    const resumed = await simulate({ ...scenario, checkpoint, frames: 6 });
    assert.deepEqual(resumed.rows, (await simulate({ ...scenario, frames: 6 })).rows);
  }));

Deno.test("a large sweep checks its values first, and plans each setup in its turn", async () => {
  const seeds = Array.from({ length: 200 }, (_, seed) => seed);
  const bad = { ...small, sweep: { seed: [...seeds, -1] }, onProgress: assert.fail };
  await assertRefused(() => simulate(bad), /seed must be a whole number/);

  let planned = 0;
  const counting = { ...LINK_EXPERIMENT, plan: (one) => (planned++, LINK_EXPERIMENT.plan(one)) };
  const stop = new AbortController();
  const onResult = () => stop.abort();
  await runExperiment(counting, {
    ...small,
    sweep: { seed: seeds },
    signal: stop.signal,
    onResult,
  });
  assert.ok(planned <= 33, `${planned} setups were planned`);
});

Deno.test("a large sweep resumes where it stopped, and a late refusal keeps its rows", () =>
  inTempFolder(async (folder) => {
    const scenario = { ...small, sweep: { seed: Array.from({ length: 40 }, (_, seed) => seed) } };
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    const stop = new AbortController();
    await simulate({ ...scenario, checkpoint, signal: stop.signal, onResult: () => stop.abort() });
    assert.deepEqual(await simulate({ ...scenario, checkpoint }), await simulate(scenario));

    const failures = [];
    const taps = Array.from({ length: 41 }, (_, at) => at + 1);
    const onFailure = (message) => failures.push(message);
    const { rows } = await simulate({ ...small, frameLength: 40, sweep: { taps }, onFailure });
    assert.equal(rows.length, 80);
    assert.match(failures.join(), /^At taps 41: A frame of 40 samples is shorter/);
  }));

Deno.test("a checkpoint keeps a default that has changed, but not a value that was given", () =>
  inTempFolder(async (folder) => {
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    await simulate({ ...small, rollOff: 2, checkpoint });
    await assertRefused(() => simulate({ ...small, checkpoint }), /its rollOff is 2, not 25/);

    // As if 2 had been the default when the checkpoint was written.
    const saved = await openStore(checkpoint).load();
    await openStore(checkpoint).save({ ...saved, defaults: { ...saved.defaults, rollOff: 2 } });
    const { rows, warnings } = await simulate({ ...small, frames: 6, checkpoint });
    assert.deepEqual(rows, (await simulate({ ...small, frames: 6, rollOff: 2 })).rows);
    assert.match(warnings[0], /default rollOff was 2, so this run keeps that and not 25/);
    await assertRefused(
      () => simulate({ ...small, frames: 6, rollOff: 25, checkpoint }),
      /rollOff/,
    );
  }));

Deno.test("a finished checkpoint is printed without being written", () =>
  inTempFolder(async (folder) => {
    const checkpoint = checkpointFile({ file: join(folder, "run.json") });
    const first = await simulate({ ...small, checkpoint });
    const readOnly = { ...checkpoint, save: () => Promise.reject(new Error("read-only")) };
    assert.deepEqual(await simulate({ ...small, checkpoint: readOnly }), first);
    await assert.rejects(simulate({ ...small, frames: 6, checkpoint: readOnly }), /read-only/);
  }));

Deno.test("a lock names its holder, and a dead holder with our own id blocks nothing", () =>
  inTempFolder(async (folder) => {
    const file = join(folder, "run.json");
    const release = await openStore(checkpointFile({ file })).lock();
    const holder = new RegExp(`in process ${Deno.pid} on `);
    await assertRefused(() => simulate({ ...small, checkpoint: checkpointFile({ file }) }), holder);
    release();

    const path = `${file}.lock`;
    await Deno.writeTextFile(path, JSON.stringify({ pid: Deno.pid, host: "another container" }));
    const close = await lockByName(path);
    assert.equal(await lockByName(path), undefined);
    close();
  }));

Deno.test("two meters cannot share a quantity's name", () => {
  assert.throws(() => layOutRecord([{ outages: MEAN }, { outages: MEAN }]), /named outages/);
});

Deno.test("a built-in precoder's own refusal is not called a singular channel", async () => {
  const precoder = findPrecoder("zf");
  const point = { precoder, noiseVariance: 1, regularization: 0 };
  const refusing = () =>
    Object.assign(ComplexArray.zeros([1, 2, 2]), {
      conj() {
        throw new InputError("It needs an even number of antennas.");
      },
    });
  await assertRefused(
    () => new ChunkMatrices({ channel: refusing }, "ensemble", "frame 0").at(point),
    /even/,
  );
  const array = ComplexArray.build([4, 2], () => ({ re: 1, im: 0 }));
  const channel = createChannelSet({ array, axes: ["antenna", "user"] });
  const scenario = { channel, precoder: "zf", normalization: "bin", snrDb: 0, onWarning() {} };
  await assertRefused(() => simulate(scenario), /singular/);
});
