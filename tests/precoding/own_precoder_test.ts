import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  calibrate,
  ComplexArray,
  drawChannel,
  drawSymbols,
  merge,
  precode,
  propagate,
  receive,
  simulate,
  simulateFrame,
} from "scmimo";
import { checkpointFile, loadScenario, saveArray } from "scmimo/io";
import rzf from "../../examples/precoders/rzf.ts";
import { assertArraysNear, assertNear, assertRefused, assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, parseCsv, projectPath } from "../support/data.ts";

const small = {
  channel: "rayleigh",
  antennas: 8,
  users: 3,
  taps: 4,
  frameLength: 24,
  snrDb: [-5, 10],
  frames: 6,
  onWarning() {},
};
const SMALL =
  "--channel rayleigh --antennas 8 --users 3 --taps 4 --frame-length 24 --snr-db 0 --frames 4 --format csv";
const CONJUGATE = "export default ({ channel }) => channel.conj();\n";
const unnamed = (rows) => rows.map(({ precoder: _, ...row }) => row);

Deno.test("F's scale is free, and so is its phase", async () => {
  const turned = (request) => rzf(request).times({ re: -3e5, im: 4e5 });
  const { rows } = await simulate({
    ...small,
    precoder: [rzf, turned],
    snrDb: 10,
    frames: 400,
    frameLength: 64,
  });
  assert.deepEqual(rows.map((row) => row.precoder), ["rzf", "turned"]);
  for (const name of ["txPowerRatio", "symbolScale"]) {
    assertNear(rows[1][name], rows[0][name], 1e-9);
  }
  // The two meet the noise at another phase, which moves its cross term by chance alone.
  assertNear(rows[1].sinrDb, rows[0].sinrDb, rows[0].gainHighDb - rows[0].gainLowDb);
});

Deno.test("a precoder that treats alike users differently is still unbiased for each", async () => {
  const uneven = (request) => rzf(request).times(ComplexArray.from([[1, 0], [2, 0], [0, 5]]));
  const { userRows } = await simulate({
    ...small,
    precoder: uneven,
    snrDb: 10,
    pathLossDb: 0,
    frames: 100,
  });
  // Four of calibration's standard errors.
  for (const user of userRows) assertNear(user.symbolScale, 1, 0.01);
});

Deno.test("the steps send what simulate sends, with a user's own precoder", async () => {
  const { frames: _frames, onWarning: _warn, ...link } = {
    ...small,
    snrDb: 80,
    pathLossDb: [0, 4, 2],
  };
  const precoder = ({ channel }) => channel.conj().dividedBy(channel.abs()).times({ re: 0, im: 1 });
  const [frame] = await simulateFrame({ ...link, precoder });
  const factors = calibrate({ ...link, precoder }), { pathLossDb } = link;
  const channel = drawChannel({ channel: "rayleigh", antennas: 8, users: 3, taps: 4 });
  const samples = precode({
    channel,
    symbols: drawSymbols({ users: 3, frameLength: 24 }),
    factors,
  });
  const estimates = receive({
    received: propagate({ channel, samples, pathLossDb }),
    factors,
    cyclicPrefix: 3,
  });
  // The noise at 80 dB has a deviation under 1e-4.
  assertArraysNear(estimates, frame.estimates, 5e-4);
});

Deno.test("modules run on workers, in shards, and give their function's digits", () =>
  inTempFolder(async (folder) => {
    const channel = join(folder, "Flat.js"),
      precoder = projectPath("examples/precoders/neumann.ts");
    await Deno.writeTextFile(
      channel,
      "export default ({ antennas, users, random }) => random.normal([antennas, users, 1]);",
    );
    const scenario = {
      ...small,
      taps: undefined,
      antennas: 24,
      snrDb: 0,
      channel,
      precoder: ["zf", precoder],
    };
    const whole = await simulate({ ...scenario, workers: 2 });
    const [functions] = [
      await Promise.all(
        [channel, precoder].map(async (file) => (await import(`file://${file}`)).default),
      ),
    ];
    const local = await simulate({
      ...scenario,
      channel: functions[0],
      precoder: ["zf", functions[1]],
    });
    assert.deepEqual(unnamed(whole.rows), unnamed(local.rows));
    assert.equal(whole.rows[1].precoder, "neumann");
    const checkpoints = [0, 1].map((index) =>
      checkpointFile({ file: join(folder, `${index}.json`) })
    );
    for (const [index, checkpoint] of checkpoints.entries()) {
      await simulate({ ...scenario, checkpoint, shard: { index, count: 2 }, workers: 1 });
    }
    assertRowsNear((await merge({ checkpoints })).rows, whole.rows, 1e-12);
  }));

Deno.test("a checkpoint refuses a changed module, import or captured value", () =>
  inTempFolder(async (folder) => {
    const file = join(folder, "mine.ts"), part = join(folder, "part.ts");
    const scenario = {
      ...small,
      snrDb: 0,
      workers: 1,
      checkpoint: checkpointFile({ file: join(folder, "run.json") }),
    };
    await Deno.writeTextFile(part, CONJUGATE);
    await Deno.writeTextFile(file, 'export { default } from "./part.ts";');
    await simulate({ ...scenario, precoder: file });
    await Deno.writeTextFile(file, 'export { default } from "./part.ts"; // edited');
    await assertRefused(
      () => simulate({ ...scenario, precoder: file }),
      /its precoder.*code has changed/,
    );
    await Deno.writeTextFile(part, CONJUGATE.replace("conj()", "conj().times(2)"));
    await assertRefused(
      () => simulate({ ...small, precoder: file }),
      /part\.ts has changed.*restart/,
    );

    await Deno.writeTextFile(
      file,
      'export default ({ channel }) => channel.conj().plus(+Deno.readTextFileSync("weights"));',
    );
    for (const [weights, status] of [["0.1", 0], ["0.2", 2]]) {
      await Deno.writeTextFile(join(folder, "weights"), weights);
      assert.equal(
        (await run(`simulate ${SMALL} --precoder mine.ts --workers 1 --checkpoint w.json`, folder))
          .code,
        status,
      );
    }

    const loaded = (rho) => ({ channel }) => rzf({ channel, regularization: rho });
    const other = { ...scenario, checkpoint: checkpointFile({ file: join(folder, "other.json") }) };
    await simulate({ ...other, precoder: loaded(1) });
    await simulate({ ...other, precoder: loaded(1), frames: 8 });
    await assertRefused(
      () => simulate({ ...other, precoder: loaded(2), frames: 8 }),
      /code has changed/,
    );
  }));

Deno.test("a fault gives one message with the name, the frame and the line, and spares the others", () =>
  inTempFolder(async (folder) => {
    for (
      const [body, pattern] of [
        [
          "return channel.transpose();",
          /at Mine\.ts:2: it returned shape \[\d+, 3, 8\].*\[\d+, 8, 3\]/,
        ],
        [
          "channel.data[0] = NaN; return channel;",
          /at Mine\.ts:2: F has NaN at bin 0, antenna 0, user 0/,
        ],
        ["return channel.matmul(channel);", /at Mine\.ts:3: .*\[\d+, 8, 3\].*\[\d+, 8, 3\]/],
        ["throw new Error('no luck');", /at Mine\.ts:3: no luck\.$/m],
      ]
    ) {
      await Deno.writeTextFile(
        join(folder, "Mine.ts"),
        `// Mine.\nexport default ({ channel }: { channel: unknown }) => {\n  ${body}\n};\n`,
      );
      const { code, stdout, stderr } = await run(
        `simulate ${SMALL} --snr-db 0,5 --precoder zf,./Mine.ts --workers 1`,
        folder,
      );
      assert.match(stderr, /^error: The precoder Mine failed in calibration frame 0, [^\n]*\n$/);
      assert.match(stderr, pattern);
      assert.deepEqual([code, parseCsv(stdout).map((row) => row.precoder)], [2, ["zf", "zf"]]);
    }
    await assertRefused(
      () => simulate({ ...small, precoder: ({ channel }) => channel.times(0) }),
      /mean gain of 0/,
    );
    await assertRefused(
      () => simulate({ ...small, precoder: join(folder, "none.ts") }),
      /no such file/,
    );
  }));

Deno.test("a file never runs a module, unless the command line names it", () =>
  inTempFolder(async (folder) => {
    const trace = join(folder, "ran");
    await Deno.writeTextFile(
      join(folder, "mine.ts"),
      `Deno.writeTextFileSync(${JSON.stringify(trace)}, "");\n${CONJUGATE}`,
    );
    for (
      const line of [
        'channel = "mine.ts"',
        'transmitter = "mine.ts"',
        '[sweep]\nprecoder = "zf,./mine.ts"',
        'precoder = ["zf", "./mine.ts"]',
      ]
    ) {
      await Deno.writeTextFile(join(folder, "s.toml"), line);
      await assertRefused(() => loadScenario({ file: join(folder, "s.toml") }), /may not run code/);
    }
    assert.equal((await run(`simulate s.toml ${SMALL}`, folder)).code, 2);
    assert.ok(!existsSync(trace));
    assert.equal(
      (await run(`simulate s.toml ${SMALL} --precoder ./mine.ts --checkpoint run.json`, folder))
        .code,
      0,
    );
    await Deno.remove(trace);
    assert.equal((await run("merge run.json", folder)).code, 0);
    assert.ok(!existsSync(trace));
  }));

Deno.test("the precode command takes a module", () =>
  inTempFolder(async (folder) => {
    await saveArray({
      file: join(folder, "h.npy"),
      array: drawChannel({ antennas: 8, users: 3, taps: 4 }),
    });
    await saveArray({
      file: join(folder, "s.npy"),
      array: drawSymbols({ users: 3, frameLength: 16 }),
    });
    const line =
      "precode --channel h.npy --axes antenna,user,tap --symbols s.npy --snr-db 3 --out x.npy --format csv";
    const [builtIn, own] = [
      await run(line, folder),
      await run(`${line} --precoder "${projectPath("examples/precoders/rzf.ts")}"`, folder),
    ];
    assertRowsNear(parseCsv(own.stdout), parseCsv(builtIn.stdout), 1e-9);
  }));
