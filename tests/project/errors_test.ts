// An error that names an option carries it as data, so that each front end can spell it.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { simulate } from "scmimo";
import { COMMANDS } from "../../lib/cli/program.ts";
import { projectPath } from "../support/data.ts";

Deno.test("no error spells an option in its text", () => {
  // Keys of one word are ordinary words too, so only the others can be searched for.
  const keys = COMMANDS.flatMap(({ fields }) => Object.keys(fields)).filter((key) =>
    /[A-Z]/.test(key)
  );
  const spelt = new RegExp(`(?<![.\\w])(${keys.join("|")})\\b|--(?!help)[a-z]+`);
  const found = readdirSync(projectPath("lib"), { recursive: true }).filter((path) =>
    path.endsWith(".ts")
  )
    .flatMap((path) => {
      const source = readFileSync(join(projectPath("lib"), path), "utf8");
      return [...source.matchAll(/(?:new InputError|inputError|refusal)\(([^]*?)\);\n/g)].flatMap(
        ([, call]) => {
          const words = call.replace(/option\([^()]*\)|\$\{[^{}]*\}|^\s*"[\w-]+",(\s*"\w+",)?/g, "")
            .match(/`[^`]*`|"[^"]*"/g);
          return spelt.exec(words?.join() ?? "")?.slice(0, 1).map((key) => `${path}: ${key}`) ?? [];
        },
      );
    });
  assert.deepEqual(found, []);
});

Deno.test("a point's failure keeps its options", async () => {
  const twins = ({ antennas, random }) => random.normal([antennas, 1, 1]).take([0, 0], 1);
  const link = {
    channel: twins,
    antennas: 4,
    users: 2,
    frameLength: 8,
    snrDb: 0,
    frames: 2,
    onWarning() {},
  };
  const failures = [];
  await simulate({ ...link, onFailureDiagnostic: (failure) => failures.push(failure) });
  assert.deepEqual(failures.map(({ code, keys }) => [code, keys]), [["singular-channel", [
    "precoder",
  ]]]);
  await assert.rejects(simulate(link), { code: "singular-channel", keys: ["precoder"] });
});
