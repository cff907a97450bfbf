// Stop in Jupyter ends a run and its workers, keeps the variables, and frees a checkpoint.
// An argument gives the number of presses for each kind of cell.
import { join } from "node:path";
import { NOTEBOOKS, temporaryKernel } from "../../tools/jupyter.ts";

function hasJupyter(python: string): boolean {
  try {
    return new Deno.Command(python, { args: ["-c", "import jupyter_client"] }).outputSync().success;
  } catch {
    return false;
  }
}

const python = ["python3", "python", "/usr/bin/python3"].find(hasJupyter);
if (python === undefined) throw new Error("This needs a Python that has jupyter_client.");
using kernel = temporaryKernel();
// The kernel of `deno jupyter --install`, with the line that the manual adds.
const plain = {
  argv: [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"],
  display_name: "Deno",
  language: "typescript",
  interrupt_mode: "message",
};
Deno.mkdirSync(join(kernel.folder, "kernels", "plain"));
Deno.writeTextFileSync(join(kernel.folder, "kernels/plain/kernel.json"), JSON.stringify(plain));
const script = join(import.meta.dirname!, "notebook_stop.py");
const args = [script, join(kernel.folder, "checkpoint.json"), Deno.args[0] ?? "1"];
const check = new Deno.Command(python, { args, cwd: NOTEBOOKS, env: kernel.env }).spawn();
Deno.exitCode = (await check.status).code;
