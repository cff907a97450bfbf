// Finds the user's Jupyter and lends it a Deno kernel, without touching their own kernel specs.
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of the notebooks. */
export const NOTEBOOKS: string = fileURLToPath(new URL("../notebooks", import.meta.url));

/** The name of the kernel in each notebook's metadata. */
export const KERNEL_NAME = "deno";

const RELAY = fileURLToPath(new URL("kernel_relay.py", import.meta.url));

/** A temporary folder with a kernel spec. Disposing of it removes the folder. */
export interface TemporaryKernel extends Disposable {
  readonly folder: string;
  /** The environment in which Jupyter finds this kernel before any other of its name. */
  readonly env: Record<string, string>;
}

/** Writes a kernel spec for the Deno that is running, which need not be on the PATH. */
export function temporaryKernel(): TemporaryKernel {
  const folder = Deno.makeTempDirSync({ prefix: "scmimo-jupyter-" });
  const specFolder = join(folder, "kernels", KERNEL_NAME);
  const spec = {
    // Jupyter puts its own Python in place of this word.
    argv: ["python", RELAY, Deno.execPath(), "{connection_file}"],
    display_name: "Deno",
    language: "typescript",
    // A message stops a cell that is computing, and keeps the kernel's variables.
    interrupt_mode: "message",
    env: { DENO_NO_UPDATE_CHECK: "1", SCMIMO_KERNEL_FOLDER: folder },
  };
  Deno.mkdirSync(specFolder, { recursive: true });
  Deno.writeTextFileSync(join(specFolder, "kernel.json"), JSON.stringify(spec));
  return {
    folder,
    env: { JUPYTER_PATH: [folder, Deno.env.get("JUPYTER_PATH")].filter(Boolean).join(delimiter) },
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}

/** The command line that starts the first of these Jupyter applications that is installed. */
export async function findJupyter(applications: readonly string[]): Promise<string[] | undefined> {
  for (const name of applications) {
    for (const command of [[`jupyter-${name}`], ["jupyter", name]]) {
      try {
        const args = [...command.slice(1), "--version"];
        if ((await new Deno.Command(command[0], { args }).output()).success) return command;
      } catch (error) {
        if (!(error instanceof Deno.errors.NotFound)) throw error;
      }
    }
  }
  return undefined;
}

/** What to tell a user who lacks the Python package `pip`, or the Debian package `apt`. */
export function installAdvice(pip: string, apt: string): string {
  return [
    "Jupyter was not found on the PATH. Install it in one of these ways, then run this again:",
    `  pip install ${pip}`,
    `  conda install -c conda-forge ${pip}`,
    `  sudo apt install ${apt}`,
  ].join("\n");
}

/** Runs `action` with `handler` in place of the sudden end that a signal brings, to clean up. */
export async function withSignals<T>(
  handler: (signal: Deno.Signal) => void,
  action: () => Promise<T>,
): Promise<T> {
  const signals: Deno.Signal[] = Deno.build.os === "windows"
    ? ["SIGINT"]
    : ["SIGINT", "SIGTERM", "SIGHUP"];
  const listeners = signals.map((signal) => [signal, () => handler(signal)] as const);
  for (const [signal, listener] of listeners) Deno.addSignalListener(signal, listener);
  try {
    return await action();
  } finally {
    for (const [signal, listener] of listeners) Deno.removeSignalListener(signal, listener);
  }
}

/** Asks a child process to end, if it still runs. */
export function stop(child: Deno.ChildProcess | undefined): void {
  try {
    child?.kill("SIGTERM");
  } catch {
    // It has ended already.
  }
}
