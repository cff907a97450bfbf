// `deno task check-package [--no-notebook]` installs scmimo in two empty folders, from a tarball of
// the working tree and from the git URL of HEAD, and uses each as a stranger would. It needs Chromium.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../../package.json" with { type: "json" };
import { withBrowser } from "./browser.ts";
import { end, type Project, ROOT, run, runCheck, start, step, waitFor } from "./checking.ts";
import { BUNDLERS, checkRuntimes } from "./runtimes.ts";

type Cell = { cell_type: string; source: string[] };

const LINK = /(?:\]\(|\bsrc=")(?![a-z]+:|#)([^)"#\s]+)/g;
const DENO = Deno.execPath();
const NO_NOTEBOOK = "--no-notebook";
const SCMIMO = ["npx", "--no", "--", "scmimo"];
const USER_SCRIPT = Deno.readTextFileSync(new URL("deno_user.ts", import.meta.url));
/** What docs/install.md says that a script needs for every entry point together. */
const PERMISSIONS = [
  "--allow-read",
  "--allow-write",
  "--allow-ffi",
  "--allow-sys=cpus,hostname,networkInterfaces",
];
const CORE_SCRIPT = `import { simulate } from "scmimo";
let started = 0;
globalThis.Worker = new Proxy(Worker, { construct: (to, args) => (started++, new to(...args)) });
await simulate({ snrDb: 0, frames: 30, workers: 2 });
console.log(started);
`;

/** The PATH of a computer with only Node.js, as far as Deno has a folder to itself. */
function pathWithoutDeno(): string {
  const holds = (folder: string, name: string): boolean =>
    ["", ".exe", ".cmd"].some((ending) => existsSync(join(folder, name + ending)));
  return (Deno.env.get("PATH") ?? "").split(delimiter).filter((folder) =>
    !holds(folder, "deno") || ["node", "npm", "git", "sh"].some((name) => holds(folder, name))
  ).join(delimiter);
}

async function install(cwd: string, sources: string[]): Promise<Project> {
  Deno.mkdirSync(cwd);
  // With Deno's cache empty, the package can lean on nothing that the checkout has fetched.
  const env = { PATH: pathWithoutDeno(), DENO_DIR: `${cwd}-cache` };
  await run(["npm", "install", "--prefix", ".", "--no-audit", "--no-fund", ...sources], {
    cwd,
    env,
  });
  assert.ok(existsSync(join(cwd, "node_modules", "scmimo", "cluster", "simulate.sbatch")));
  for (const name of ["nested-v7.mat", "nested-v7.3.mat", "taps.csv", "taps-zip64.npz"]) {
    Deno.copyFileSync(join(ROOT, "tests", "fixtures", "channels", name), join(cwd, name));
  }
  return { cwd, env };
}

/** The manual and the notebooks may link only to what the package holds. */
function checkLinks({ cwd }: Project): Promise<void> {
  const root = join(cwd, "node_modules", "scmimo");
  const pages = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.(md|ipynb)$/.test(path) && !path.startsWith("node_modules"));
  assert.ok(pages.some((page) => page.startsWith("notebooks")), "No notebook was installed.");
  const dead = pages.flatMap((page) => {
    const text = Deno.readTextFileSync(join(root, page));
    const prose = page.endsWith(".md") ? text : (JSON.parse(text).cells as Cell[])
      .filter((cell) => cell.cell_type === "markdown").flatMap((cell) => cell.source).join("");
    return [...prose.replace(/^```[^]*?^```/gm, "").matchAll(LINK)]
      .filter(([, target]) => !existsSync(join(root, dirname(page), decodeURI(target))))
      .map(([, target]) => `${page} → ${target}`);
  });
  assert.equal(dead.length, 0, `The package has dead links:\n${dead.join("\n")}`);
  return Promise.resolve();
}

async function checkScripts(project: Project): Promise<void> {
  Deno.writeTextFileSync(join(project.cwd, "user.ts"), USER_SCRIPT);
  Deno.writeTextFileSync(join(project.cwd, "core.js"), CORE_SCRIPT);
  await run([DENO, "run", "--check", "--no-prompt", ...PERMISSIONS, "user.ts"], project);
  const workers = await run([DENO, "run", "--no-prompt", "core.js"], project);
  assert.equal(Number(workers), 2, "A script without permissions did not get its two workers.");
}

async function checkNotebook({ cwd }: Project): Promise<void> {
  const cell = { cell_type: "code", metadata: {}, execution_count: null, outputs: [] };
  // A cell has no address, so it cannot resolve a name with import.meta.
  const source = USER_SCRIPT.replace(
    /^const dataFile.*$/m,
    () => "const dataFile = (name: string): string => `node_modules/scmimo/data/${name}`;",
  );
  const cells = [{ ...cell, source }, { ...cell, source: "gain" }];
  const file = join(cwd, "user.ipynb");
  const notebook = { nbformat: 4, nbformat_minor: 4, metadata: {}, cells };
  Deno.writeTextFileSync(file, JSON.stringify(notebook));
  await run([DENO, "task", "--quiet", "notebooks", file], { cwd: ROOT });
  assert.ok(Deno.readTextFileSync(file).includes("image/png"), "The notebook shows no figure.");
}

async function checkCommand(project: Project): Promise<void> {
  const simulate = [...SCMIMO, "simulate", "--snr-db", "0", "--frames", "30", "--format", "csv"];
  assert.equal(
    await run([...simulate, "--workers", "2"], project),
    await run([...simulate, "--workers", "1"], project),
  );
  assert.match(await run([...simulate, "--users", "x"], { ...project, status: 2 }), /--users/);
  const variable = ["--var", "s.inner.h", "--axes", "antenna,user,tap"];
  await run([...SCMIMO, "inspect", "nested-v7.3.mat", ...variable], project);
  // Only a console can send Ctrl-C on Windows.
  if (Deno.build.os !== "windows") await checkInterrupt(project);
}

async function checkInterrupt(project: Project): Promise<void> {
  const command = join(project.cwd, "node_modules", ".bin", "scmimo");
  const flags = ["--frames", "1000000", "--checkpoint", "run.json"];
  const child = start([command, "simulate", ...flags], project), output = child.output();
  try {
    await waitFor("the checkpoint", () => existsSync(join(project.cwd, "run.json")));
    child.kill("SIGINT");
    const { code, stderr } = await output;
    assert.equal(code, 130, `Ctrl-C ended the command with ${code}, not 130.`);
    assert.match(new TextDecoder().decode(stderr), /the same command resumes/);
  } finally {
    await end(child);
  }
}

async function checkExplorer(project: Project): Promise<void> {
  await run([...SCMIMO, "explore", "--out", "site"], project);
  const command = join(project.cwd, "node_modules", ".bin", "scmimo");
  const child = start([command, "explore", "--port", "0"], project);
  try {
    const { value } = await child.stdout.getReader().read();
    const [url] = /http:\S+/.exec(new TextDecoder().decode(value)) ?? [];
    assert.ok(url, "scmimo explore printed no address.");
    const written = Deno.readTextFileSync(join(project.cwd, "site", "main.js"));
    assert.equal(await (await fetch(`${url}main.js`)).text(), written);
    await withBrowser(async (browser) => {
      const page = await browser.newPage();
      await page.goto(`${url}#frames=2`);
      await page.waitForSelector("#status::-p-text(2 frames simulated)");
      const shown = await page.$eval("#command", (element) => element.textContent!);
      assert.equal(shown, "npx scmimo simulate --frames 2");
      await run(shown.split(" "), project);
    });
  } finally {
    await end(child);
  }
}

async function checkReproduce(project: Project, flags: readonly string[]): Promise<void> {
  const cwd = join(project.cwd, "a subfolder");
  Deno.mkdirSync(cwd);
  await run([...SCMIMO, "reproduce", "--quick", ...flags], { ...project, cwd });
  for (const name of ["index.html", "fig2.pdf", "fig2.png", "fig2.csv"]) {
    assert.ok(existsSync(join(cwd, "out", name)), `reproduce left no out/${name} where it ran.`);
  }
}

async function checkInstall(cwd: string, sources: string[], studies: string[]): Promise<Project> {
  const name = basename(cwd);
  const project = await step(`${name}: install`, () => install(cwd, sources));

  await step(`${name}: scripts and their types`, () => checkScripts(project));
  if (!Deno.args.includes(NO_NOTEBOOK)) {
    await step(`${name}: notebook`, () => checkNotebook(project));
  }
  await step(`${name}: command, exit codes and Ctrl-C`, () => checkCommand(project));
  await step(`${name}: explorer`, () => checkExplorer(project));
  await step(`${name}: reproduce`, () => checkReproduce(project, studies));
  return project;
}

async function checkTarball(folder: string): Promise<void> {
  await step(
    "pack",
    () => run([DENO, "task", "pack", "--pack-destination", folder], { cwd: ROOT }),
  );
  const tarball = join(folder, `scmimo-${manifest.version}.tgz`);
  const project = await checkInstall(join(folder, "tarball"), [tarball, ...BUNDLERS], []);
  await checkRuntimes(project);
  await step("links", () => checkLinks(project));
}

async function checkGit(folder: string): Promise<void> {
  const head = (await run(["git", "rev-parse", "HEAD"], { cwd: ROOT })).trim();
  const url = `git+${pathToFileURL(resolve(ROOT))}#${head}`;
  await checkInstall(join(folder, "git"), [url], ["--study", "performance"]);
}

await runCheck(async (folder) => {
  const odd = Deno.args.find((arg) => arg !== NO_NOTEBOOK);
  if (odd) throw new Error(`There is no option ${odd}; the only one is ${NO_NOTEBOOK}.`);
  // Both must have ended before their folder is removed.
  for (const outcome of await Promise.allSettled([checkTarball(folder), checkGit(folder)])) {
    if (outcome.status === "rejected") throw outcome.reason;
  }
});
