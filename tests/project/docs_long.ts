import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ComplexArray, drawChannel } from "scmimo";
import { saveArray } from "scmimo/io";
import { flagOf } from "../../lib/display/command_text.ts";
import { COMMANDS } from "../../lib/cli/program.ts";
import { finish, run } from "../support/command.ts";
import { inTempFolder, projectPath, WORKED } from "../support/data.ts";

const PAGES = [
  "README.md",
  ...[...Deno.readDirSync(projectPath("docs"))].map(({ name }) => `docs/${name}`),
]
  .filter((page) => page.endsWith(".md")).sort();
const read = (page) => Deno.readTextFileSync(projectPath(page));
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map((
    [, code],
  ) => code);

/** Lays out the files that the examples name. */
async function provideFiles(folder) {
  cpSync(projectPath("data"), join(folder, "data"), { recursive: true });
  cpSync(projectPath("examples"), join(folder, "examples"), { recursive: true });
  cpSync(projectPath("tests/fixtures/channels/sionna-paths.npz"), join(folder, "cir.npz"));
  const draws = drawChannel({ antennas: 8, users: 2, taps: 5 });
  const array = ComplexArray.build([5, 2, 8], (realization, k, m) => draws.get(m, k, realization));
  await saveArray({ file: join(folder, "H.mat"), array, var: "H" });
  await saveArray({ file: join(folder, "h.npy"), array: WORKED.taps });
  await saveArray({ file: join(folder, "s.npy"), array: WORKED.symbols });
}

async function assertCommandRuns(line, folder) {
  // The last of a repeated flag counts, which keeps long examples short.
  const simulate = ` --frames ${line.includes("--target-bler") ? 8 : 2}`;
  const brief = { simulate, reproduce: " --quick --study performance" }[line.split(" ")[0]] ??
    "";
  const { code, stderr } = await run(line.replace(/\s+[#>].*/, "") + brief, folder);
  assert.equal(code, 0, `${line}: ${stderr}`);
}

/** PowerShell and npm's scripts pass on a list that is not in quotes with spaces for its commas. */
function asFromPowerShell(line) {
  return line.replace(
    /'.*?'|".*?"|(\S+,\S+)/g,
    (word, list) => list ? `"${list.replaceAll(",", " ")}"` : word,
  );
}

for (const page of PAGES) {
  Deno.test(`the examples in ${page} run, and its links lead somewhere`, () =>
    inTempFolder(async (folder) => {
      for (const [, target] of read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
        assert.ok(
          existsSync(join(dirname(projectPath(page)), target)),
          `${page} links to ${target}`,
        );
      }
      await provideFiles(folder);
      for (const code of blocks(page, "toml")) {
        await Deno.writeTextFile(join(folder, "scenario.toml"), code);
      }
      // A block that starts with a file's name is a module for the commands to use.
      for (const code of blocks(page, "ts")) {
        const [, name] = /^\/\/ (\w+\.ts)\n/.exec(code) ?? [];
        if (name) await Deno.writeTextFile(join(folder, name), code);
      }
      const lines = blocks(page, "sh").flatMap((code) => code.split("\n"));
      for (const line of lines.filter((line) => /^deno task cli [^*]*$/.test(line))) {
        await assertCommandRuns(asFromPowerShell(line.slice("deno task cli ".length)), folder);
      }
      for (const code of blocks(page, "ts")) {
        await Deno.writeTextFile(join(folder, "example.ts"), code);
        const args = [
          "run",
          "--quiet",
          "--allow-all",
          "--config",
          projectPath("deno.json"),
          "example.ts",
        ];
        const result = await finish(
          new Deno.Command(Deno.execPath(), { args, cwd: folder, stdout: "piped", stderr: "piped" })
            .spawn(),
        );
        assert.equal(result.code, 0, `${code}\n${result.stderr}`);
      }
    }));
}

Deno.test("the example in each command's help runs", () =>
  inTempFolder(async (folder) => {
    await provideFiles(folder);
    for (const index of [0, 1]) {
      await assertCommandRuns(
        `simulate --shard ${index}/2 --checkpoint shard-${index}.json`,
        folder,
      );
    }
    for (const [name, precoder] of [["first", "rzf"], ["second", "zf"]]) {
      await assertCommandRuns(`simulate --snr-db 0,5 --precoder ${precoder} --out ${name}`, folder);
    }
    for (const { example } of COMMANDS) await assertCommandRuns(example, folder);
  }));

Deno.test("the manual names every flag and every function", async () => {
  const manual = read("docs/options.md");
  const api = read("docs/api.md");
  for (const key of COMMANDS.flatMap(({ fields }) => Object.keys(fields))) {
    assert.match(manual, new RegExp(`${flagOf(key)}(?![\\w-])`));
  }
  for (const entry of ["", "/coding", "/network", "/io", "/display", "/studies", "/reference"]) {
    for (const name of Object.keys(await import(`scmimo${entry}`))) {
      // `figure` still works, but is no longer taught.
      assert.equal(api.includes(`\`${name}\``), name !== "figure", name);
    }
  }
});
