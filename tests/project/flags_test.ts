import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { projectPath } from "../support/data.ts";

// These write a command for the user to type, define the spelling, or read Node's own flags.
const MAY_SPELL = /^(cli\/|display\/command_text\.ts|runtime\/ports\.ts)/;
// Not a decrement, a variable of CSS, a comment of HTML or one of Deno's permissions.
const FLAG = /(?<=["'`]|["'`].*[\s(])(?<!var\()--(?!allow-)[a-z$]|\bflagOf\(/;

Deno.test("only the command line spells an option as a flag", () => {
  const files = readdirSync(projectPath("lib"), { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".ts") && !MAY_SPELL.test(file));
  assert.ok(files.length > 200);
  const found = files.flatMap((file) =>
    Deno.readTextFileSync(projectPath(`lib/${file}`)).split("\n")
      .filter((line) => line.includes("--") || line.includes("flagOf"))
      .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line) && FLAG.test(line))
      .map((line) => `${file}: ${line.trim()}`)
  );
  assert.deepEqual(found, []);
});
