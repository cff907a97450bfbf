// Opens a file of arrays on disk, and loads one array as it is.
import { open, stat } from "node:fs/promises";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { checkKeys } from "../options/checks.ts";
import { builtin } from "../runtime/builtin.ts";
import { ArrayFile } from "./arrays/array_file.ts";
import { checkEven, readWhole } from "./arrays/named_axes.ts";
import { FILE_LIMITS } from "./arrays/variable.ts";
import { nameOf, readFileBytes } from "./files.ts";

/** Where an array is stored. */
export interface LoadArrayOptions {
  /** A file of NumPy, MATLAB, Octave or HDF5, or a table as text. */
  file: string | URL;
  /** A name such as "H", "setup.h" or "H{:}". Default: the file's only numeric array. */
  var?: string;
}

const READ_WHOLE_BYTES = 2 ** 20;

/** An array from a file, with the shape, values and order of indices that its writer saw. */
export async function loadArray(options: LoadArrayOptions): Promise<ComplexArray> {
  checkKeys("loadArray", options, ["file", "var"]);
  return await loadVariable(options);
}

/** The same, but with no `var` it takes any variable that has the `usual` name, in any case. */
export async function loadVariable(
  options: LoadArrayOptions,
  usual?: string,
): Promise<ComplexArray> {
  const file = await openArrayFile(options.file);
  return await file.use(async () => {
    const isUsual = ({ name }: { name: string }): boolean =>
      name.replaceAll("_", "").toLowerCase() === usual!.toLowerCase();
    const name = options.var ??
      (usual === undefined ? undefined : (await file.list()).find(isUsual)?.name);
    const variable = await file.choose(name, "var");
    const label = file.labelOf(variable);
    checkEven(label, variable);
    return await readWhole(label, variable);
  });
}

/** A large file stays on disk. Reading anything else whole also says why it cannot be read. */
export async function openArrayFile(file: string | URL): Promise<ArrayFile> {
  const path = nameOf(file);
  const length = await lengthOnDisk(path).catch(() => 0);
  const staysOnDisk = length > READ_WHOLE_BYTES && builtin("fs");
  return new ArrayFile(
    staysOnDisk ? { path, length } : await readFileBytes(file, FILE_LIMITS.bytes),
    path,
  );
}

/** Of a plain file that may be read. Not by `access`, which takes a further permission in Deno. */
async function lengthOnDisk(path: string): Promise<number> {
  const info = await stat(path);
  if (!info.isFile()) return 0;
  await (await open(path)).close();
  return info.size;
}
