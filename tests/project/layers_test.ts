import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { VERSION } from "../../lib/io/version.ts";
import { projectPath } from "../support/data.ts";

// The core's entry stands after the last of its own layers.
const LAYERS = [
  "options",
  "numeric",
  "runtime",
  "kernels",
  "theory",
  "precoding",
  "coding",
  "channel",
  "link",
  "network",
  "meters",
  "simulation",
  "experiments",
  "mod.ts",
  "reference",
  "io",
  "display",
  "studies",
  "explorer",
  "cli",
];
const CORE_PACKAGES = [
  "fastest-levenshtein",
  "fft.js",
  "jstat",
  "@noble/hashes/sha2.js",
  "@noble/hashes/utils.js",
];

const imports = readdirSync(projectPath("lib"), { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /\.[tj]s$/.test(file))
  .flatMap((file) => {
    const code = Deno.readTextFileSync(projectPath(`lib/${file}`)).replace(
      /^\s*(\/\/|\/?\*).*$/gm,
      "",
    );
    return [...code.matchAll(/(?:\bfrom |(?<!typeof )\bimport\(?\s*)"([^"]+)"/g)].map((
      [, target],
    ) => ({
      file,
      target,
    }));
  });
const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);

Deno.test("no import goes against the order of the layers", () => {
  assert.ok(imports.length > 500);
  for (const { file, target } of imports.filter(({ target }) => target.startsWith("."))) {
    const layer = layerOf(posix.join(posix.dirname(file), target));
    assert.ok(layer >= 0 && layer <= layerOf(file), `${file} imports ${target}`);
  }
});

Deno.test("no file imports itself through others, even for types alone", () => {
  const local = imports.filter(({ target }) => target.startsWith("."));
  const importsOf = Map.groupBy(local, ({ file }) => file);
  const visited = new Set();
  const circles = [];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const { target } of importsOf.get(file) ?? []) {
      visit(posix.join(posix.dirname(file), target), [...path, file]);
    }
  };
  for (const file of importsOf.keys()) visit(file, []);
  assert.deepEqual(circles, []);
});

Deno.test("calibration uses the receivers, and they know nothing of it", () => {
  const ofReceivers = imports.filter(({ file }) => file.startsWith("link/receivers/"));
  assert.ok(ofReceivers.length > 0);
  assert.deepEqual(ofReceivers.filter(({ target }) => target.includes("calibration/")), []);
});

Deno.test("a run knows nothing of radio", () => {
  const allowed = ["options", "numeric", "runtime", "simulation"];
  for (const { file, target } of imports.filter(({ file }) => file.startsWith("simulation/"))) {
    const [layer] = posix.join(posix.dirname(file), target).split("/");
    assert.ok(allowed.includes(layer), `${file} imports ${target}`);
  }
});

Deno.test("the core loads no heavy package and no file system, and only the reference loads mathjs", () => {
  for (const { file, target } of imports.filter(({ target }) => !target.startsWith("."))) {
    const isCore = layerOf(file) <= LAYERS.indexOf("mod.ts");
    assert.ok(!isCore || CORE_PACKAGES.includes(target), `${file} imports ${target}`);
    assert.ok(target !== "mathjs" || file.startsWith("reference/"), `${file} imports mathjs`);
  }
});

Deno.test("the version that reports carry is the package's", () => {
  assert.equal(VERSION, JSON.parse(Deno.readTextFileSync(projectPath("deno.json"))).version);
});
