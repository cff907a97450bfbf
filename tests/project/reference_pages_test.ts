import assert from "node:assert/strict";
import { SCENARIO_FIELDS } from "../../lib/experiments/fields.ts";
import { declarationsOf } from "../../tools/declarations.ts";
import { COLUMN_SECTIONS, referencePages } from "../../tools/reference_pages.ts";
import { projectPath } from "../support/data.ts";

Deno.test("the generated pages of the manual are current", async () => {
  for (const [path, text] of Object.entries(await referencePages())) {
    const stored = Deno.readTextFileSync(projectPath(path));
    assert.equal(stored, text, `${path} is out of date; run deno task reference`);
  }
});

Deno.test("the page of columns has the columns of every meter", () => {
  const listed = Object.values(COLUMN_SECTIONS).flat();
  for (const { name, isFile } of Deno.readDirSync(projectPath("lib/meters"))) {
    const source = isFile ? Deno.readTextFileSync(projectPath(`lib/meters/${name}`)) : "";
    for (const [, type] of source.matchAll(/^export interface (\w+Columns)\b/gm)) {
      assert.ok(listed.includes(`meters/${name}#${type}`), `add ${type} to COLUMN_SECTIONS`);
    }
  }
});

Deno.test("deno doc lib/mod.ts shows every scenario key with its help", async () => {
  const documented = [...await declarationsOf(["mod.ts"])]
    .filter(([id]) => /(Options|Settings|Scenario)$/.test(id))
    .flatMap(([, { def }]) => def?.properties ?? [])
    .filter(({ jsDoc }) => jsDoc?.doc)
    .map(({ name }) => name);
  assert.deepEqual(Object.keys(SCENARIO_FIELDS).filter((key) => !documented.includes(key)), []);
});
