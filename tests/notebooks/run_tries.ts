// Runs the "Things to try" of the notebook that the argument names, and prints what went wrong.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { NOTEBOOKS } from "../../tools/jupyter.ts";
import { notebooks } from "./stored.ts";
import { thingsToTry } from "./things_to_try.ts";

/** An item that breaks the notebook's check must say so. */
const ANNOUNCES_FAILURE = /The check will/;
const STAND_INS = import.meta.resolve("./stand_ins.ts");

const PREAMBLE = `import { runProgram } from "${import.meta.resolve("../../lib/cli/program.ts")}";`;

/** Each cell is a block within the last, so that it may declare a name again, as in a notebook. */
function scriptOf([parameters, imports, ...cells]) {
  const located = imports.replace(/"scmimo(\/display|\/network)?"/g, `"${STAND_INS}"`)
    .replace("./diagrams.ts", pathToFileURL(join(NOTEBOOKS, "diagrams.ts")).href);
  const blocks = cells.map((cell, at) => `{ globalThis.cellsLeft = ${cells.length - at};\n${cell}`);
  return [PREAMBLE, parameters, located, ...blocks, "}".repeat(cells.length)].join("\n");
}

const notebook = notebooks.find(({ name }) => name === Deno.args[0]);
for (const [at, { text, cells }] of thingsToTry(notebook).entries()) {
  const file = `try_${at}.js`;
  Deno.writeTextFileSync(file, scriptOf(cells));

  const error = await import(pathToFileURL(file).href).then(() => undefined, (error) => error);
  const isCheckFailed = error instanceof assert.AssertionError && globalThis.cellsLeft === 1;

  if (ANNOUNCES_FAILURE.test(text) ? isCheckFailed : error === undefined) continue;
  console.error(`FAILED: ${text}\n${error?.stack ?? "The check did not object."}`);
  Deno.exitCode = 1;
}
