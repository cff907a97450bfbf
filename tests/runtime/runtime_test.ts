import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import process from "node:process";
import { digest } from "../../lib/runtime/digest.ts";
import { moduleUrl, readModule } from "../../lib/runtime/host.ts";
import { isLibrary, lineOf } from "../../lib/runtime/own_errors.ts";
import { Remote } from "../../lib/runtime/remote.ts";
import { assertRefused } from "../support/assert.ts";
import { inTempFolder } from "../support/data.ts";

const SERVER = `import { serve } from "${import.meta.resolve("../../lib/runtime/remote.ts")}";
import { InputError } from "${import.meta.resolve("../../lib/options/errors.ts")}";
await new Promise((resolve) => setTimeout(resolve, 300));
serve(async (number) => {
  if (number < 0) throw new InputError("Too low.");
  while (number === 0);
  return 2 * number;
});`;

const remoteOf = (code) => new Remote(new URL(`data:text/javascript,${encodeURIComponent(code)}`));

Deno.test("a worker answers, passes on bad input, and is ended by a watchdog", async () => {
  const remote = remoteOf(SERVER), watchdog = { milliseconds: 250, error: () => new Error("Slow") };
  // The worker takes longer to load than the watchdog allows.
  assert.equal(await remote.ask(2, watchdog), 4);
  await assertRefused(() => remote.ask(-1), /Too low/);
  await assert.rejects(remote.ask(0, watchdog), /Slow/);
  await assert.rejects(remote.ask(2), /Slow/);
});

Deno.test("a module is found by a path with odd characters, and read", () =>
  inTempFolder(async (folder) => {
    const path = join(folder, "my #1 50%.js"), text = "export default 5;";
    await assertRefused(() => readModule(moduleUrl(path)), /50%\.js: there is no such file/);
    Deno.writeTextFileSync(path, text);
    assert.equal((await import(moduleUrl(path))).default, 5);
    assert.equal(await readModule(moduleUrl(path)), text);
  }));

Deno.test("a digest is SHA-256, of a shared view too, with or without the host's help", async () => {
  const view = new Float64Array(new SharedArrayBuffer(8 * 300_000), 16, 290_001);
  view.forEach((_, at) => view[at] = Math.sqrt(at));
  const wanted = createHash("sha256").update(new Uint8Array(view.slice().buffer)).digest("hex");
  const { getBuiltinModule } = process;
  for (const find of [undefined, getBuiltinModule]) {
    process.getBuiltinModule = find;
    const found = [digest(view), digest("abc")];
    process.getBuiltinModule = getBuiltinModule;
    // The second is the example of FIPS 180-2.
    assert.deepEqual(await Promise.all(found), [
      wanted,
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    ]);
  }
});

Deno.test("an error is placed in a file whose path has spaces, parentheses and a per cent sign", () =>
  inTempFolder(async (folder) => {
    Deno.mkdirSync(join(folder, "copy (1)"));
    const throwers = ["\nthrow new Error();", "function fail() {\nthrow new Error(); } fail();"];
    for (const [at, code] of throwers.entries()) {
      const name = `Zoë's 50% (${at}).js`;
      const path = join(folder, "copy (1)", name);
      Deno.writeTextFileSync(path, code);
      assert.equal(await import(moduleUrl(path)).catch(lineOf), `${name}:2`);
    }
  }));

Deno.test("the library knows its own files, however much of their address is decoded", () => {
  const url = import.meta.resolve("../../lib/link/link.ts");
  for (const form of [url, decodeURI(url), url.replace("/lib/", "/%6Cib/")]) {
    assert.ok(isLibrary(form), form);
  }
});
