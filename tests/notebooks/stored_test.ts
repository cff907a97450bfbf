// What the stored notebooks must keep to. `deno task notebooks --check` executes them.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { NOTEBOOKS } from "../../tools/jupyter.ts";
import { notebooks } from "./stored.ts";
import { thingsToTry } from "./things_to_try.ts";

const namesIn = (text) => new Set(text.match(/(?<![\w$]|[^.]\.)[A-Za-z_$][\w$]*(?![\w$:])/g));
const withoutText = (code) => code.replace(/"[^"\n]*"|`[^`]*`|\/\/.*|\/\*[^]*?\*\//g, "");
const declared = (code, pattern) =>
  [...code.matchAll(pattern)].flatMap(([, names]) => [...namesIn(names)]);

Deno.test("a result that passes between cells is one that the first cell forgets", () => {
  for (const { name, code } of notebooks) {
    const [first, ...later] = code.map(withoutText);
    const results = declared(first, /^let ([^=;]+);/gm);
    assert.ok(results.some((result) => namesIn(later.at(-1)).has(result)), `${name} checks none`);
    const kept = later.flatMap((cell) => declared(cell, /^(?:const|let) ([^=;]+)/gm));
    for (const cell of later) {
      const own = [/\b(?:const|let) ([^=;]+?)(?:[=;]| of )/g, /\(([^()]*)\) (?:=>|\{)/g]
        .flatMap((pattern) => declared(cell, pattern));
      const stale = kept.filter((one) => namesIn(cell).has(one) && !own.includes(one));
      assert.deepEqual(stale, [], `${name} may use a value that a failed cell left`);
    }
  }
});

Deno.test("a notebook's links lead to files that the package has", () => {
  for (const { name, prose } of notebooks) {
    for (const [, link] of prose.matchAll(/\]\((?!https:)([^)\s]+\.\w+)\)/g)) {
      assert.match(link, /^(\w|\.\.\/(docs|examples|data)\/)/, name);
      assert.ok(existsSync(join(NOTEBOOKS, link)), `${name} links to ${link}`);
    }
  }
});

Deno.test("a notebook uses Polars, and no macro that GitHub refuses", () => {
  for (const { name, code, prose } of notebooks) {
    assert.match(code.join(), /\bpl\.col\(/, name);
    assert.doesNotMatch(prose, /\\(operatorname|DeclareMathOperator|(re)?newcommand|def)\b/, name);
  }
});

Deno.test("a stored notebook was run to its check, with no stray warning or absolute path", () => {
  for (const { name, cells } of notebooks) {
    const outputs = JSON.stringify(cells.map((cell) => cell.outputs));
    assert.match(outputs, /Checked for/, name);
    // A warning that a notebook means to show is printed with onWarning: console.log.
    assert.doesNotMatch(outputs, /"name":"stderr"/, name);
    assert.doesNotMatch(outputs, /file:\/\/|[ ("]\/\w+\/\w+\/\w+\.\w/, name);
  }
});

Deno.test("each of the things to try has edits that fit its notebook", () => {
  for (const notebook of notebooks) assert.ok(thingsToTry(notebook).length >= 2, notebook.name);
});
