import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ComplexArray, propagate, receive, simulate, theory } from "scmimo";
import { loadArray, saveArray } from "scmimo/io";
import { COMMANDS } from "../../lib/cli/program.ts";
import { assertArraysNear, assertRelative, assertRowsNear } from "../support/assert.ts";
import { finish, run } from "../support/command.ts";
import { inTempFolder, parseCsv, projectPath, WORKED } from "../support/data.ts";

const SMALL = "--antennas 8 --users 4 --taps 8 --frame-length 64 --frames 5";
const small = { antennas: 8, users: 4, taps: 8, frameLength: 64, frames: 5, onWarning() {} };

Deno.test("theory prints the library's rows, for lists and negative numbers", async () => {
  const expected = theory({ antennas: [8, 16], users: 4, snrDb: [-10, -5, 0] });
  const json = await run("theory --antennas 8,16 --users 4 --snr-db -10:5:0 --format json");
  assert.deepEqual(JSON.parse(json.stdout), expected);
  const csv = await run("theory --antennas=8:8:16 --users=4 --snr-db=-10,-5,0 --format=csv");
  assert.deepEqual(parseCsv(csv.stdout), expected.map((row) => ({ ...row, isRough: "false" })));

  const link = { channel: "rayleigh", correlation: 0.5, antennas: 16, users: 2, snrDb: 0 };
  const flags = "--channel rayleigh --correlation 0.5 --antennas 16 --users 2 --snr-db 0";
  const users = await run(`theory ${flags} --show users --format json`);
  assert.deepEqual(JSON.parse(users.stdout), theory({ ...link, show: "users" }));
  const refused = await run(`theory ${flags} --dac-bits 3`);
  assert.match(refused.stderr, /^error: There is no theory .* leave --dac-bits out\.\n$/);
});

Deno.test("flags override a scenario file, found from where the task was typed", () =>
  inTempFolder(async (folder) => {
    await Deno.writeTextFile(
      join(folder, "s.toml"),
      'antennas = 32\nusers = 4\nsnrDb = "0:5:10"\nseed = 7\n',
    );
    const { INIT_CWD: _, ...env } = Deno.env.toObject();
    const flags = `s.toml ${SMALL} --eb-n0-db -3 --precoder RZF --format json`.split(" ");
    const args = [
      "task",
      "--quiet",
      "--config",
      projectPath("deno.json"),
      "cli",
      "simulate",
      ...flags,
    ];
    const options = { args, cwd: folder, env, clearEnv: true, stdout: "piped", stderr: "piped" };
    const { stdout } = await finish(new Deno.Command(Deno.execPath(), options).spawn());
    const { rows } = await simulate({ ...small, ebN0Db: -3, precoder: "rzf", seed: 7 });
    assert.deepEqual(JSON.parse(stdout), rows);
  }));

Deno.test("shards merge on the command line", () =>
  inTempFolder(async (folder) => {
    for (const index of [0, 1]) {
      await run(`simulate ${SMALL} --shard ${index}/2 --checkpoint ${index}.json`, folder);
    }
    const { stdout } = await run("merge 1.json 0.json --show users --format json", folder);
    assertRowsNear(JSON.parse(stdout), (await simulate(small)).userRows, 1e-12);
  }));

Deno.test("precode meets the worked frame, and prints each user's factor", () =>
  inTempFolder(async (folder) => {
    cpSync(projectPath("tests/fixtures/channels/taps.csv"), join(folder, "h.csv"));
    await saveArray({ file: join(folder, "s.npy"), array: WORKED.symbols });
    for (const [at, expected] of WORKED.cases.entries()) {
      const out = `x.${["npy", "mat", "csv", "npy"][at]}`;
      const { stdout, stderr } = await run(
        `precode --channel h.csv --symbols s.npy --snr-db 3 --precoder ${expected.precoder} ` +
          `--power ${expected.power} --path-loss-db 0,10,20 --scaling wishart --out ${out} --format json`,
        folder,
      );
      assert.match(stderr, /^note: .*normalized.*\n/);
      assertArraysNear(await loadArray({ file: join(folder, out) }), expected.samples, 1e-9);
      JSON.parse(stdout).forEach(({ userScale }, k) =>
        assertRelative(
          userScale,
          expected.alpha / expected.beta * Math.sqrt(10 ** k / expected.userPower[k]),
          1e-9,
        )
      );
    }
  }));

Deno.test("each command's help gives defaults and an example", async () => {
  for (const { usage } of COMMANDS) {
    const name = usage.split(" ")[0], { code, stdout } = await run(`${name} --help`);
    assert.equal(code, 0);
    assert.match(stdout, new RegExp(`default[^]*Example:\\n  .*task cli ${name} `));
  }
});

Deno.test("bad input gets one sentence and status 2", () =>
  inTempFolder(async (folder) => {
    await Deno.writeTextFile(join(folder, "typo.toml"), "frameLenght = 64\n");
    for (
      const [line, pattern] of [
        ["simulate --users 65", /ZF has no inverse with 64 antennas and 65 users/],
        ["simulate --users 64", /ZF.*rzf/],
        ["simulate --frame-length 100", /shorter than the channel/],
        ["simulate --snr-db NaN", /--snr-db.*"NaN"/],
        ["simulate --snr-db 0:10", /start:step:stop/],
        ["simulate --snr-db 0:1e-9:10", /at most 100000/],
        ["simulate --frames 2.5", /frames.*2\.5/],
        ["simulate --path-loss-db 1,2", /2 values/],
        ["simulate typo.toml", /did you mean "frameLength"/],
        ["simulate missing.toml", /Cannot read missing\.toml/],
        ["simulate --antenas 3", /Did you mean --antennas/],
        ["simulate --channel raleigh", /did you mean "rayleigh"/],
        ["simulate --var H", /applies to a channel file/],
        ["simulate --antennas 4096 --users 256 --frame-length 1000000", /GiB/],
        ["simulate --shard 0/2", /needs --checkpoint/],
        ["simulate --format xml", /table, csv, json/],
        ["theory --users -1", /users.*-1/],
        ["merge none.json", /no checkpoint none\.json/],
        ["precode --out x.npy", /--channel is required/],
        ["simulat", /Did you mean simulate/],
      ]
    ) {
      const { code, stdout, stderr } = await run(line, folder);
      assert.deepEqual(
        [code, stdout, stderr.trimEnd().split("\n").length],
        [2, "", 1],
        `${line}: ${stderr}`,
      );
      assert.match(stderr, pattern);
    }
  }));

Deno.test("precode gives the factor for a channel in its own units, and keeps its inputs", () =>
  inTempFolder(async (folder) => {
    const sizes = [1e-4, 1e-5, 3e-5];
    const channel = ComplexArray.build([5, 3, 4], (m, k, l) => {
      const { re, im } = WORKED.taps.get(m, k, l);
      return { re: sizes[k] * re, im: sizes[k] * im };
    });
    await saveArray({ file: join(folder, "h.npy"), array: channel });
    await saveArray({ file: join(folder, "s.npy"), array: WORKED.symbols });
    const line =
      "precode --channel h.npy --axes antenna,user,tap --symbols s.npy --precoder zf --format json";
    assert.match(
      (await run(`${line} --out ./h.npy`, folder)).stderr,
      /would overwrite .*, which is an input/,
    );
    for (const losses of ["", "--path-loss-db 7"]) {
      const rows = JSON.parse((await run(`${line} ${losses} --out x.npy`, folder)).stdout);
      const received = propagate({
        channel,
        samples: await loadArray({ file: join(folder, "x.npy") }),
      });
      const factors = { userScale: rows.map((row) => row.userScaleOnFile) };
      assertArraysNear(receive({ received, factors, cyclicPrefix: 3 }), WORKED.symbols, 1e-9);
    }
  }));

Deno.test("--columns picks columns, and a bound keeps its mark", async () => {
  const { stdout } = await run(
    `simulate ${SMALL} --modulation qpsk --columns ber,snrDb --format csv`,
  );
  assert.match(stdout, /^ber,snrDb,berIsUpperBound\n/);
});
