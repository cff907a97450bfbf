// `deno task lab [JUPYTER OPTIONS]` opens the notebooks in the user's Jupyter, with a Deno kernel.
import { delimiter, dirname, join } from "node:path";
import {
  findJupyter,
  installAdvice,
  NOTEBOOKS,
  stop,
  temporaryKernel,
  withSignals,
} from "./jupyter.ts";

/** JupyterLab, Notebook 7 and Notebook 6 each read one of these, and ignore the others. */
const START_IN_NOTEBOOKS = [
  "--LabApp.default_url=/lab/tree/notebooks",
  "--JupyterNotebookApp.default_url=/tree/notebooks",
  "--NotebookApp.default_url=/tree/notebooks",
];

/** Notebook 6 hands a linked file to the browser, which must be told that it is text in UTF-8. */
const NOTEBOOK_CONFIG = `import mimetypes
for ending in (".md", ".ts"):
    mimetypes.add_type("text/plain; charset=utf-8", ending)
`;

/** JupyterLab and Notebook 7 would open a page of the manual in the editor, where links are dead. */
const LAB_SETTINGS = {
  "@jupyterlab/docmanager-extension:plugin": { defaultViewers: { markdown: "Markdown Preview" } },
};

/** Writes our defaults into a folder of Jupyter's configuration. The user's own settings win. */
function writeConfiguration(folder: string): void {
  Deno.writeTextFileSync(join(folder, "jupyter_notebook_config.py"), NOTEBOOK_CONFIG);
  Deno.mkdirSync(join(folder, "labconfig"));
  const settings = join(folder, "labconfig", "default_setting_overrides.json");
  Deno.writeTextFileSync(settings, JSON.stringify(LAB_SETTINGS));
}

async function main(args: readonly string[]): Promise<number> {
  const jupyter = await findJupyter(["lab", "notebook"]);
  if (jupyter === undefined) {
    console.error(installAdvice("jupyterlab", "jupyter-notebook"));
    console.error("Or open notebooks/ in VS Code, as docs/notebooks.md describes.");
    return 1;
  }
  using kernel = temporaryKernel();
  writeConfiguration(kernel.folder);
  const configPath = [kernel.folder, Deno.env.get("JUPYTER_CONFIG_PATH")].filter(Boolean);
  const server = new Deno.Command(jupyter[0], {
    args: [...jupyter.slice(1), ...START_IN_NOTEBOOKS, ...args],
    // Jupyter serves nothing above its folder, and the notebooks link to ../docs and ../examples.
    cwd: dirname(NOTEBOOKS),
    env: { ...kernel.env, JUPYTER_CONFIG_PATH: configPath.join(delimiter) },
  }).spawn();
  // The terminal sends Ctrl-C to Jupyter as well, which asks before it shuts down.
  const onSignal = (signal: Deno.Signal): void => {
    if (signal !== "SIGINT" || !Deno.stdin.isTerminal()) stop(server);
  };
  return (await withSignals(onSignal, () => server.status)).code;
}

if (import.meta.main) Deno.exitCode = await main(Deno.args);
