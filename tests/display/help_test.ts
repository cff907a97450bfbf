import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ComplexArray, simulate } from "scmimo";
import { help } from "scmimo/display";
import { flagOf } from "../../lib/display/command_text.ts";
import { SCENARIO_FIELDS } from "../../lib/experiments/fields.ts";
import { assertRefused } from "../support/assert.ts";
import { projectPath } from "../support/data.ts";

function printed(...given) {
  const { log } = console;
  let text;
  console.log = (line) => text = line;
  try {
    help(...given);
  } finally {
    console.log = log;
  }
  return text;
}

const listedIn = (text) =>
  [...text.split(/^(?:Options|Methods).*:$/m)[1]?.matchAll(/^ {2}(\w+): /gm) ?? []]
    .map(([, name]) => name);

Deno.test("every function has help, and each option but a file's name is described", async () => {
  const { exports } = JSON.parse(readFileSync(projectPath("deno.json"), "utf8"));
  const undescribed = [];
  for (const entry of Object.keys(exports).map((path) => path.replace(".", "scmimo"))) {
    for (const [name, exported] of Object.entries(await import(entry))) {
      if (typeof exported !== "function") continue;
      const text = printed(exported);
      assert.match(text, new RegExp(`^${name}.*, from "${entry}"\\n\\n\\S`));
      const bare = text.match(/(?<=^Options:[^]*)^ {2}(?!file$)\w+$/gm) ?? [];
      undescribed.push(...bare.map((key) => `${name}.${key.trim()}`));
    }
  }
  assert.deepEqual(undescribed, []);
});

Deno.test("help(simulate) has the words of the manual's page of options", () => {
  const manual = readFileSync(projectPath("docs/options.md"), "utf8");
  const text = printed(simulate).replace(/\s+/g, " ");
  for (const [key, { placeholder }] of Object.entries(SCENARIO_FIELDS)) {
    if (placeholder?.includes("file")) continue;
    const [, words] = new RegExp(`^- \`${flagOf(key)}(?:=.*?)?\`: (.*)`, "m").exec(manual);
    assert.ok(text.includes(` ${key}: ${words}`), key);
  }
});

Deno.test("help gives a function's own default, and no option that it refuses", () => {
  assert.match(printed("theory", "precoder"), /precoder: .*\(default: rzf\)/);
  assert.doesNotMatch(printed("lookUp") + printed("transportFormat", "frameLength"), /default/i);
  assert.ok(!listedIn(printed("requiredSnr")).includes("ebN0Db"));
  assert.match(printed(simulate, "snr"), /as steps\(/);
});

Deno.test("a word narrows the help, and an unknown subject is refused", async () => {
  assert.deepEqual(listedIn(printed("simulate", "THREADS")), ["workers"]);
  assert.ok(listedIn(printed(ComplexArray, "inverse")).includes("inverse"));
  assert.match(printed(), /^help\(subject, word\)/);
  await assertRefused(() => help("simulat"), /did you mean "simulate"/);
  await assertRefused(() => help({ rows: [] }), /give the function itself/);
});
