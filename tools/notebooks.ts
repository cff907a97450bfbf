// `deno task notebooks [NAME…] [--check]` executes notebooks on the real kernel and stores their
// outputs. A name is the start of a file's name in notebooks/, or a path that ends in .ipynb.
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { writeFileAtomically } from "../lib/io/files.ts";
import { suggest } from "../lib/options/checks.ts";
import { InputError, quote } from "../lib/options/errors.ts";
import {
  findJupyter,
  installAdvice,
  KERNEL_NAME,
  NOTEBOOKS,
  stop,
  temporaryKernel,
  withSignals,
} from "./jupyter.ts";

interface Output {
  output_type: string;
  name?: string;
  text?: string | string[];
  ename?: string;
  evalue?: string;
  execution_count?: number;
  data?: Record<string, string | string[]>;
  metadata?: object;
}

interface Cell {
  metadata: Record<string, unknown>;
  source: string | string[];
  execution_count?: number;
  outputs?: Output[];
}

interface Notebook {
  cells: Cell[];
}

const USAGE = `Usage: deno task notebooks [NAME…] [--check]

Executes the notebooks whose names start with a NAME, or all of them, and stores their outputs.
  --check  execute them, but write nothing`;
/** What kernel_relay.py prints under a cell whose outputs did not all arrive. */
const LOST_OUTPUT = "may have lost an output";
/** A statement whose value is a figure or a table. */
const SHOWS_VALUE = /^(\w+ = )?(plot|plotResult|table|\w+Diagram)\(/;

/** The paths of the notebooks in `folder` that `names` ask for; with no names, of all. */
export function selectNotebooks(folder: string, names: readonly string[]): string[] {
  const files = (existsSync(folder) ? [...Deno.readDirSync(folder)] : [])
    .map(({ name }) => name).filter((name) => name.endsWith(".ipynb")).sort();
  const paths = (names.length > 0 ? names : [""]).flatMap((name) => {
    // `deno task` moves to the project's root, and notes where the user was.
    const path = resolve(Deno.env.get("INIT_CWD") ?? ".", name);
    if (name.endsWith(".ipynb") && existsSync(path)) return [path];
    const matches = files.filter((file) => file.startsWith(name));
    if (matches.length > 0) return matches.map((file) => join(folder, file));
    if (files.length === 0) throw new InputError(`There are no notebooks in ${folder}.`);
    throw new InputError(`No notebook's name starts with ${quote(name)}; ${suggest(name, files)}`);
  });
  return [...new Set(paths)];
}

/** An executed notebook as it is stored: with no timestamps. Throws if a cell failed or lost output. */
export function tidyNotebook(json: string): string {
  const notebook: Notebook = JSON.parse(json);
  notebook.cells.forEach((cell, index) => {
    delete cell.metadata.execution;
    const error = cell.outputs?.find((output) => output.output_type === "error");
    if (error) throw new Error(`Cell ${index + 1} failed with ${error.ename}: ${error.evalue}`);
    if (hasLostOutput(cell)) {
      throw new Error(`The kernel lost an output near cell ${index + 1}; run this again.`);
    }
    if (cell.outputs !== undefined) cell.outputs = joinStreams(cell.outputs).map(withOneImage);
  });
  return `${JSON.stringify(notebook, null, 1)}\n`;
}

/** Whether the relay missed an output, the value of another cell came here, or our own is absent. */
function hasLostOutput({ source, execution_count: count, outputs = [] }: Cell): boolean {
  const isWarned = outputs.some(({ text }) => String(text).includes(LOST_OUTPUT));
  const values = outputs.filter((output) => output.output_type === "execute_result");
  const lastStatement = [source].flat().join("").match(/^[^\s)\]}/].*/gm)?.at(-1) ?? "";
  const isMissing = count !== undefined && SHOWS_VALUE.test(lastStatement) && values.length === 0;
  return isWarned || isMissing || values.some((value) => value.execution_count !== count);
}

/** A figure's HTML only gives its PNG a width, which a stored notebook can hold as metadata. */
function withOneImage(output: Output): Output {
  const { "text/html": html, ...data } = output.data ?? {};
  const [, width] = /^<img width="(\d+)"/.exec(String(html)) ?? [];
  if (width === undefined || !("image/png" in data)) return output;
  return { ...output, data, metadata: { "image/png": { width: Number(width) } } };
}

/** How printed text is cut into outputs is a matter of timing, which should not show in a diff. */
function joinStreams(outputs: readonly Output[]): Output[] {
  const joined: Output[] = [];
  for (const output of outputs) {
    const last = joined.at(-1);
    if (
      output.output_type === "stream" && last?.output_type === "stream" && last.name === output.name
    ) {
      last.text = [last.text, output.text].flat().join("").split(/(?<=\n)/);
    } else joined.push(output);
  }
  return joined;
}

async function executed(runner: Deno.ChildProcess): Promise<string> {
  const { success, stdout, stderr } = await runner.output();
  const decoder = new TextDecoder();
  if (success) return tidyNotebook(decoder.decode(stdout));
  // Python's own traceback comes before the failed cell, and says nothing about the notebook.
  const log = stripVTControlCharacters(decoder.decode(stderr));
  throw new Error(log.slice(Math.max(0, log.lastIndexOf("An error occurred while"))).trim());
}

async function main(args: readonly string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) {
    console.log(USAGE);
    return 0;
  }
  const names = args.filter((arg) => arg !== "--check");
  const flag = names.find((name) => name.startsWith("-"));
  if (flag) throw new InputError(`There is no option ${quote(flag)}; the only one is --check.`);
  const paths = selectNotebooks(NOTEBOOKS, names);
  const jupyter = await findJupyter(["nbconvert"]);
  if (jupyter === undefined) {
    console.error(installAdvice("nbconvert", "jupyter-nbconvert"));
    return 1;
  }

  using kernel = temporaryKernel();
  const options = [
    ...jupyter.slice(1),
    "--to=notebook",
    "--execute",
    "--ExecutePreprocessor.timeout=600",
    "--stdout",
    `--ExecutePreprocessor.kernel_name=${KERNEL_NAME}`,
  ];
  const env = { ...kernel.env, NO_COLOR: "1", PYTHONUTF8: "1" };
  let runner: Deno.ChildProcess | undefined;
  let isInterrupted = false;
  const onSignal = (): void => {
    isInterrupted = true;
    stop(runner);
  };
  return await withSignals(onSignal, async () => {
    let status = 0;
    for (const path of paths) {
      const start = performance.now();
      const summary = (): string =>
        `${basename(path)} (${((performance.now() - start) / 1000).toFixed(1)} s)`;
      try {
        runner = new Deno.Command(jupyter[0], {
          args: [...options, path],
          env,
          stdin: "null",
          stdout: "piped",
          stderr: "piped",
        }).spawn();
        const notebook = await executed(runner);
        if (!args.includes("--check")) await writeFileAtomically(path, notebook);
        console.log(`ok      ${summary()}`);
      } catch (error) {
        if (!isInterrupted) console.error(`FAILED  ${summary()}\n${(error as Error).message}\n`);
        status = 1;
      }
      if (isInterrupted) return 130;
    }
    return status;
  });
}

if (import.meta.main) {
  try {
    Deno.exitCode = await main(Deno.args);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
    Deno.exitCode = 2;
  }
}
