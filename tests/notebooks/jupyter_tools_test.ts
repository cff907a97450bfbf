import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { temporaryKernel } from "../../tools/jupyter.ts";
import { selectNotebooks, tidyNotebook } from "../../tools/notebooks.ts";
import { assertRefused } from "../support/assert.ts";
import { projectPath } from "../support/data.ts";

Deno.test("the temporary kernel runs this Deno, comes first, and is removed", () => {
  const kernel = temporaryKernel();
  const spec = Deno.readTextFileSync(join(kernel.folder, "kernels", "deno", "kernel.json"));
  kernel[Symbol.dispose]();
  assert.equal(JSON.parse(spec).argv[2], Deno.execPath());
  assert.ok(kernel.env.JUPYTER_PATH.startsWith(kernel.folder));
  assert.ok(!existsSync(kernel.folder));
});

Deno.test("notebooks are chosen by the start of their names", async () => {
  const folder = await Deno.makeTempDir();
  try {
    for (const name of ["1_b.ipynb", "0_a.ipynb", "0.md"]) {
      Deno.writeTextFileSync(join(folder, name), "");
    }
    const chosen = (...names) => selectNotebooks(folder, names).map((path) => basename(path));
    assert.deepEqual(chosen(), ["0_a.ipynb", "1_b.ipynb"]);
    assert.deepEqual(chosen("1", "1_b"), ["1_b.ipynb"]);
    await assertRefused(() => chosen("7"), /starts with "7"/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a stored notebook has no timing in it, and no failed cell", () => {
  const tidy = (cell) => JSON.parse(tidyNotebook(JSON.stringify({ cells: [cell] }))).cells[0];
  const stream = (...text) => ({ output_type: "stream", name: "stdout", text });
  assert.deepEqual(
    tidy({ metadata: { execution: {} }, outputs: [stream("a"), stream("\n", "b\n")] }),
    { metadata: {}, outputs: [stream("a\n", "b\n")] },
  );
  const outputs = [{ output_type: "error", ename: "Error", evalue: "false claim" }];
  assert.throws(() => tidy({ metadata: {}, outputs }), /Cell 1 .*false claim/);
});

Deno.test("a notebook that has lost an output is not stored", () => {
  const source = ["const rows = [];\n", "plot({\n", "  marks: [],\n", "});"];
  const tidy = (outputs) =>
    tidyNotebook(
      JSON.stringify({ cells: [{ metadata: {}, source, execution_count: 2, outputs }] }),
    );
  const value = (count) => ({ output_type: "execute_result", execution_count: count });
  const [, warning] = /^LOST_OUTPUT = "(.*)"/m.exec(
    readFileSync(projectPath("tools/kernel_relay.py")),
  );
  assert.match(tidy([value(2)]), /execute_result/);
  for (const outputs of [[], [value(1)], [value(2), { output_type: "stream", text: [warning] }]]) {
    assert.throws(() => tidy(outputs), /lost an output near cell 1/);
  }
});

Deno.test("with no Jupyter, lab says how to get one", async () => {
  const lab = fileURLToPath(import.meta.resolve("../../tools/lab.ts"));
  const { code, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", "--allow-env", "--allow-run", lab],
    env: { PATH: import.meta.dirname },
  }).output();
  assert.equal(code, 1);
  assert.match(new TextDecoder().decode(stderr), /pip install jupyterlab/);
});
