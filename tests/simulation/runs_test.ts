import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { testInFolder } from "../io/support.ts";
import { ComplexArray, createChannelSet, drawChannel, merge, simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { LINK_EXPERIMENT } from "../../lib/experiments/link_experiment.ts";
import { planAll } from "../../lib/simulation/run_experiment.ts";
import { countWorkers } from "../../lib/simulation/threads/thread_count.ts";
import { assertRefused, assertRowsNear } from "../support/assert.ts";
import { inTempFolder } from "../support/data.ts";

const small = {
  antennas: 8,
  users: 4,
  taps: 8,
  frameLength: 64,
  snrDb: [-10, 0],
  channel: "rayleigh",
  onWarning() {},
};
const everything = {
  ...small,
  correlation: 0.5,
  pilots: "lmmse",
  doppler: 50,
  ageingDelay: 1e-3,
  modulation: "16qam",
  papr: true,
};

Deno.test("the number of workers changes no digit, stopping rules included", async () => {
  const scenario = { ...everything, antennas: [8, 9], targetIntervalDb: 0.15, frames: 5000 };
  assert.equal(countWorkers(await planAll(LINK_EXPERIMENT, { ...scenario, workers: 3 })), 3);
  const one = await simulate({ ...scenario, workers: 1 });
  assert.deepEqual(await simulate({ ...scenario, workers: 3 }), one);
  assert.ok(new Set(one.rows.map((row) => row.frames)).size > 2);
  for (const row of one.rows) {
    assert.ok(row.stoppedBy === "interval" && row.gainHighDb - row.gainLowDb <= 0.15);
  }
});

Deno.test("a point's result does not depend on the rest of the sweep", async () => {
  const snrDb = Array.from({ length: 41 }, (_, at) => at - 20);
  for (
    const scenario of [small, { ...small, correlation: 0.5, csiError: 0.1, taps: 32, antennas: 16 }]
  ) {
    const swept = await simulate({
      ...scenario,
      users: [2, 4],
      snrDb,
      precoder: ["tr", "zf", "rzf"],
      frames: 3,
    });
    const { rows: [alone] } = await simulate({
      ...scenario,
      snrDb: 19,
      precoder: "rzf",
      frames: 3,
    });
    assert.equal(swept.rows.length, 2 * 3 * 41);
    assert.deepEqual(swept.rows.at(-2), alone);
  }
});

Deno.test("a result's scenario repeats the run", async () => {
  const result = await simulate({
    ...small,
    channel: "tdl-d",
    taps: undefined,
    delaySpread: 1e-8,
    ebN0Db: [0, 2],
    snrDb: undefined,
    frames: 3,
  });
  assert.deepEqual(await simulate({ ...result.scenario, onWarning() {} }), result);
});

Deno.test("a time budget ends the run, shared among the sizes", async () => {
  const seen = [];
  const { rows } = await simulate({
    ...small,
    users: [2, 4],
    timeBudget: 0,
    workers: 1,
    onProgress: (one) => seen.push(one),
  });
  assert.equal(rows.length, 8);
  for (const row of rows) assert.ok(row.stoppedBy === "time" && row.frames >= 2);
  assert.equal(seen.at(-1).done, seen.at(-1).total);
});

Deno.test("an aborted run gives what it has, and resumes to the unbroken result", () =>
  inTempFolder(async (folder) => {
    const scenario = { ...everything, frames: 2000, targetErrors: 150_000 };
    const checkpoint = checkpointFile({ file: `${folder}/run.json` });
    for (const [workers, frames] of [[1, 30], [2, 300]]) {
      const controller = new AbortController();
      const onProgress = ({ done }) => done > frames && controller.abort();
      const { rows } = await simulate({
        ...scenario,
        workers,
        checkpoint,
        onProgress,
        signal: controller.signal,
      });
      assert.ok(rows.some((row) => row.stoppedBy === "interrupt" && row.frames > frames));
    }
    const whole = await simulate(scenario);
    assert.deepEqual(await simulate({ ...scenario, checkpoint }), whole);
    assert.deepEqual(await merge({ checkpoints: [checkpoint] }), whole);
  }));

Deno.test("a foreign or damaged checkpoint is refused and left as it is", () =>
  inTempFolder(async (folder) => {
    const file = `${folder}/run.json`,
      scenario = { ...small, frames: 3, checkpoint: checkpointFile({ file }) };
    await simulate(scenario);
    const saved = await Deno.readTextFile(file);
    for (
      const [text, change, pattern] of [
        [saved, { seed: 2 }, /another scenario: its seed is 1, not 2/],
        [saved, { rollOff: 3 }, /its rollOff is 25, not 3/],
        [saved, { shard: { index: 1, count: 2 } }, /its shard is 0\/1/],
        [saved.slice(0, -40), {}, /damaged.*not whole JSON/],
        [saved.replace('"count":3', '"count":2'), {}, /checksum/],
        [saved.replace('"formatVersion":4', '"formatVersion":5'), {}, /newer scmimo/],
        ["", {}, /damaged/],
        ["[]", {}, /not a checkpoint, but some other file; it is left as it is, so name another/],
        ["x,y\n1,2\n", {}, /not a checkpoint, but some other file/],
        ['{"format":"scmimo results"}', {}, /not a checkpoint, but the record of a finished run/],
      ]
    ) {
      await Deno.writeTextFile(file, text);
      await assertRefused(() => simulate({ ...scenario, ...change }), pattern);
      assert.equal(await Deno.readTextFile(file), text);
    }
  }));

Deno.test("merged shards give the single run, and gaps are named", () =>
  inTempFolder(async (folder) => {
    const scenario = { ...everything, users: [2, 4], frames: 11 };
    const run = async (name, index, change = {}) => {
      const checkpoint = checkpointFile({ file: `${folder}/${name}.json` });
      await simulate({ ...scenario, ...change, checkpoint, shard: { index, count: 3 } });
      return checkpoint;
    };
    const [a, b, c] = [await run("a", 0), await run("b", 1), await run("c", 2)];
    const merged = await merge({ checkpoints: [c, a, b] }), whole = await simulate(scenario);
    for (const table of ["rows", "userRows", "paprRows"]) {
      assertRowsNear(merged[table], whole[table], 1e-12, table);
    }
    const foreign = await run("foreign", 2, { seed: 7 }),
      cut = await run("cut", 2, { signal: AbortSignal.abort() });
    await assertRefused(() => merge({ checkpoints: [a, c] }), /Shard 1\/3 is missing/);
    await assertRefused(() => merge({ checkpoints: [a, b, b, c] }), /Shard 1\/3 is repeated/);
    await assertRefused(
      () => merge({ checkpoints: [foreign, a, b] }),
      /foreign\.json is foreign.*seed/,
    );
    await assertRefused(
      () => merge({ checkpoints: [a, b, cut] }),
      /2\/3 \(.*cut\.json\) is unfinished/,
    );
    const { rows: [partial] } = await merge({ checkpoints: [a, c], partial: true });
    assert.deepEqual([partial.frames, partial.stoppedBy], [7, "unfinished"]);
  }));

Deno.test("a worker that dies is reported in one sentence", () =>
  inTempFolder(async (folder) => {
    const remote = JSON.stringify(import.meta.resolve("../../lib/runtime/remote.ts"));
    // Deno prints a worker's uncaught error itself, so this runs in a process of its own.
    await Deno.writeTextFile(
      `${folder}/main.ts`,
      `import { Remote } from ${remote};
      const thread = new Remote(new URL("worker.ts", import.meta.url));
      await thread.ask({}).catch((error) => console.log(error.message));
      thread.close();`,
    );
    for (
      const source of [
        "throw new Error('no start');",
        `import { serve } from ${remote}; serve(() => { throw new RangeError("no memory"); });`,
      ]
    ) {
      await Deno.writeTextFile(`${folder}/worker.ts`, source);
      const args = ["run", "--allow-read", `${folder}/main.ts`];
      const { code, stdout } = await new Deno.Command(Deno.execPath(), { args }).output();
      assert.equal(code, 0);
      assert.match(
        new TextDecoder().decode(stdout),
        /^A worker died \(.*no (start|memory)\); run again.*\n$/,
      );
    }
  }));

Deno.test("an option that does nothing is pointed out", async () => {
  const { warnings } = await simulate({ ...small, delaySpread: 1e-7, frames: 2 });
  assert.match(warnings[0], /delaySpread has no effect on channel rayleigh/);
});

Deno.test("a bad scenario is refused with the value and the mend", async () => {
  for (
    const [change, pattern] of [
      [{ users: 9 }, /ZF has no inverse with 8 antennas and 9 users.*rzf/],
      [{ users: 8 }, /ZF has no finite mean power.*rzf/],
      [{ frameLength: 7 }, /shorter than the channel's 8 taps/],
      [{ snrDb: [0, NaN] }, /snrDb.*NaN/],
      [{ frames: -1 }, /frames.*-1/],
      [{ antennas: 8.5 }, /antennas.*8\.5/],
      [{ workers: 0 }, /workers.*0/],
      [{ pathLossDb: [0, 1, 2] }, /3 values.*4 users/],
      [{ pathLossRangeDb: [20, 0] }, /lower end first/],
      [{ antenas: 8 }, /did you mean "antennas"/],
      [{ precoder: [] }, /number of precoders/],
      [{ ebN0Db: 3 }, /only one/],
      [{ pathLossDb: 0, pathLossRangeDb: [0, 5] }, /only one/],
      [{ channel: "H.mat" }, /loadChannel/],
      [
        { channel: { channels: ComplexArray.zeros([1, 8, 4, 1]), pathLossDb: [0] } },
        /mean power of 0, not 1/,
      ],
      [
        { antennas: 4096, users: 256, frameLength: 700_001, papr: true, oversampling: 16 },
        /GiB of memory/,
      ],
      [{ pilots: "ls", csiError: 0.1 }, /only one/],
      [{ channel: "tdl-a", delaySpread: 300 }, /delaySpread \(s\)/],
      [{ targetErrors: 10, shard: { index: 0, count: 2 } }, /shard cannot tell/],
      [{ shard: { index: 2, count: 2 } }, /index.*0 to 1/],
      [{ antennas: 4096, users: 256, frameLength: 2 ** 20 }, /GiB of memory/],
    ]
  ) await assertRefused(() => simulate({ ...small, ...change }), pattern);
});

Deno.test("points that share a transmission keep their digits as others stop", async () => {
  const scenario = { ...small, antennas: 16, precoder: "zf", targetErrors: 3000, frames: 300 };
  const { rows } = await simulate({ ...scenario, snrDb: [-7, -5.5, -3, 1] });
  for (const row of rows) {
    assert.deepEqual((await simulate({ ...scenario, snrDb: row.snrDb })).rows, [row]);
  }
});

Deno.test("a checkpoint goes on to more frames, but not back to fewer", () =>
  inTempFolder(async (folder) => {
    const checkpoint = checkpointFile({ file: `${folder}/run.json` });
    const { scenario } = await simulate({ ...small, checkpoint, timeBudget: 0, workers: 1 });
    assert.equal(scenario.frames, undefined);
    assert.deepEqual(
      await simulate({ ...small, checkpoint, frames: 200 }),
      await simulate({ ...small, frames: 200 }),
    );
    await assertRefused(
      () => simulate({ ...small, checkpoint, frames: 199 }),
      /its frames is 200, not 199/,
    );
  }));

Deno.test("a checkpoint tells channel functions of one delay profile apart", () =>
  inTempFolder(async (folder) => {
    const rays = (spread) => ({ antennas, users, random }) => {
      const slopes = random.uniform(users);
      return ComplexArray.build(
        [antennas, users, 1],
        (m, k) => ({ re: (-1) ** Math.floor(spread * slopes[k] * m), im: 0 }),
      );
    };
    const checkpoint = checkpointFile({ file: `${folder}/run.json` });
    const scenario = {
      ...small,
      taps: undefined,
      precoder: "tr",
      scaling: "wishart",
      frames: 2,
      checkpoint,
    };
    await simulate({ ...scenario, channel: rays(1) });
    await assertRefused(() => simulate({ ...scenario, channel: rays(0.2) }), /its channel is/);
  }));

Deno.test("what could mislead gets a warning, and chance alone gets none", async () => {
  const doubled = ({ antennas, users, random }) =>
    new ComplexArray(
      [antennas, users, 1],
      random.normal([antennas, users]).data.map((part) => part * Math.SQRT2),
    );
  const threeDraws = createChannelSet({
    array: new ComplexArray([3, 8, 4, 1], drawChannel({ antennas: 24, users: 4, taps: 1 }).data),
  });
  const base = { ...small, taps: undefined, precoder: "rzf", frames: 4 };
  for (
    const [change, pattern] of [
      [{ channel: doubled }, /mean power of [12]\.\d+/],
      [{ channel: threeDraws }, /4 frames weigh the channel's 3 realizations unevenly/],
      [{ channel: "tdl-a", sampleRate: 30.72 }, /channel is flat.*hertz/],
      [{ taps: 4, doppler: 600, ageingDelay: 1e-3 }, /correlation -0\.402/],
      [{ taps: 4, shard: { index: 4, count: 5 } }, /none for this shard/],
      [{ taps: 1, users: 8, snrDb: 40, frames: 2000 }, /a few nearly singular channels/],
      [{ taps: 1, antennas: 2, users: 2, snrDb: 60, correlation: 0.1 }, /Calibration.*gave up/],
    ]
  ) assert.match((await simulate({ ...base, ...change })).warnings.join("\n"), pattern);
  for (let seed = 0; seed < 20; seed++) {
    assert.deepEqual(
      (await simulate({ ...small, snrDb: 0, csiError: 0.999999, frames: 20, seed })).warnings,
      [],
    );
  }
});

testInFolder("progress is first reported before the checkpoint exists", async (place) => {
  const file = place("run.json"), existed = [];
  await simulate({
    channel: "rayleigh",
    antennas: 4,
    users: 2,
    taps: 2,
    frameLength: 8,
    snrDb: 0,
    frames: 2,
    checkpoint: checkpointFile({ file }),
    onProgress: () => existed.push(existsSync(file)),
    onWarning() {},
  });
  assert.deepEqual([existed[0], existed.at(-1)], [false, true]);
});
