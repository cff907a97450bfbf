// `deno task lab [JUPYTER OPTIONS]` opens the notebooks in the user's Jupyter, with a Deno kernel.
import {
  findJupyter,
  installAdvice,
  NOTEBOOKS,
  stop,
  temporaryKernel,
  withSignals,
} from "./jupyter.ts";

async function main(args: readonly string[]): Promise<number> {
  const jupyter = await findJupyter(["lab", "notebook"]);
  if (jupyter === undefined) {
    console.error(installAdvice("jupyterlab", "jupyter-notebook"));
    console.error("Or run `deno jupyter --install` once, and open notebooks/ in VS Code.");
    return 1;
  }
  using kernel = temporaryKernel();
  const server = new Deno.Command(jupyter[0], {
    args: [...jupyter.slice(1), ...args],
    cwd: NOTEBOOKS,
    env: kernel.env,
  }).spawn();
  // The terminal sends Ctrl-C to Jupyter as well, which asks before it shuts down.
  const onSignal = (signal: Deno.Signal): void => {
    if (signal !== "SIGINT" || !Deno.stdin.isTerminal()) stop(server);
  };
  return (await withSignals(onSignal, () => server.status)).code;
}

if (import.meta.main) Deno.exitCode = await main(Deno.args);
