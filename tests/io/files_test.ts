import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { checkWritable, readFileBytes, writeFileAtomically } from "../../lib/io/files.ts";
import { decodeText } from "../../lib/io/text.ts";
import { assertRefused } from "../support/assert.ts";
import { projectPath } from "../support/data.ts";
import { testInFolder } from "./support.ts";

const namesIn = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name);

testInFolder(
  "reading names a missing file, a folder and a file too large",
  async (place, folder) => {
    await assertRefused(() => readFileBytes(place("absent"), 9), /no such file/);
    await assertRefused(() => readFileBytes(folder, 9), /is a folder/);
    await assertRefused(() => readFileBytes(place("a", "abc"), 2), /limit of 2 bytes/);
    assert.deepEqual([...await readFileBytes(place("a"), 3)], [97, 98, 99]);
  },
);

testInFolder(
  "writing creates folders, replaces the file and leaves nothing else",
  async (_, folder) => {
    await checkWritable(join(folder, "a/b/c.txt"));
    assert.deepEqual(namesIn(join(folder, "a/b")), []);
    for (const text of ["first", "é"]) await writeFileAtomically(join(folder, "a/b/c.txt"), text);
    assert.equal(Deno.readTextFileSync(join(folder, "a/b/c.txt")), "é");
    assert.deepEqual(namesIn(join(folder, "a/b")), ["c.txt"]);
  },
);

testInFolder("an unwritable path fails in one sentence", async (place, folder) => {
  place("file", "kept");
  for (const action of [checkWritable, (path) => writeFileAtomically(path, "x")]) {
    await assert.rejects(action(join(folder, "file/below")), {
      name: "Error",
      message: /^Cannot write .*not a folder/,
    });
    await assert.rejects(action(folder), /it is a folder/);
  }
});

testInFolder("a disk that fills leaves the old file whole", async (place, folder) => {
  const file = place("result", "old");
  const handle = await open(file), prototype = Object.getPrototypeOf(handle), { write } = prototype;
  await handle.close();
  let calls = 0;
  prototype.write = function (bytes) {
    if (calls++ === 0) return write.call(this, bytes.subarray(0, 2));
    throw Object.assign(new Error("No space left on device"), { code: "ENOSPC" });
  };
  try {
    await assert.rejects(writeFileAtomically(file, "new and longer"), /the disk is full/);
  } finally {
    prototype.write = write;
  }
  assert.equal(Deno.readTextFileSync(file), "old");
  assert.deepEqual(namesIn(folder), ["result"]);
});

testInFolder("a symbolic link stays, and its target keeps its permissions", async (place) => {
  Deno.chmodSync(place("target", "old"), 0o600);
  Deno.symlinkSync(place("target"), place("link"));
  await writeFileAtomically(place("link"), "new");
  assert.ok(Deno.lstatSync(place("link")).isSymlink);
  assert.equal(Deno.readTextFileSync(place("target")), "new");
  assert.equal(Deno.statSync(place("target")).mode & 0o777, 0o600);
}, { ignore: Deno.build.os === "windows" });

Deno.test("text decodes alike from each encoding and line end", async () => {
  const text = "Süd,1\n\nb,2\n";
  for (const saved of [text, text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r")]) {
    const forms = [saved, "\ufeff" + saved].flatMap((marked) => [
      Buffer.from(marked),
      Buffer.from(marked, "utf16le"),
      Buffer.from(marked, "utf16le").swap16(),
    ]);
    for (const bytes of [...forms, Buffer.from(saved, "latin1")]) {
      assert.equal(decodeText(bytes, "f"), text);
    }
  }
  await assertRefused(() => decodeText(new Uint8Array(8), "f"), /not UTF-8 or UTF-16/);
  const picture = Deno.readFileSync(projectPath("docs/explorer.png"));
  await assertRefused(() => decodeText(picture, "f"), /^f is an image, which cannot be read here/);
  await assertRefused(() => decodeText(picture.subarray(1), "f"), /^f is binary data/);
  await assertRefused(() => decodeText(Uint8Array.of(0xff, 0xfe, 97), "f"), /truncated/);
});
