// The HDF5 library can loop or corrupt its memory on a damaged file, so it runs only in a worker
// that serves one request and can be stopped.
import type { Dataset, Group, Metadata, Reference } from "h5wasm";
import { InputError } from "../numeric/errors.ts";
import { isNumberType, readParts, type StoredPart } from "./binary.ts";
import {
  checkLimit,
  checkShape,
  damaged,
  FILE_LIMITS,
  type OtherVariable,
  truncated,
} from "./variable.ts";

/** This module's address, which stays right when the package is compiled. */
export const WORKER_URL: string = import.meta.url;
/** The name under which this module serves as a worker. */
export const WORKER_NAME = "scmimo-mat73";

/** Asks for the list of variables or, given a dataset's `path`, for its numbers. */
export interface Request {
  bytes: Uint8Array;
  fileName: string;
  path?: string;
}

/** A variable as it can cross between threads. An empty array has no dataset to read. */
export type Entry = OtherVariable | { name: string; shape: number[]; path?: string };

/** The answer to a request, or the message of its refusal. */
export type Reply = { value: Entry[] | Float64Array } | { refusal: string };

type Library = typeof import("h5wasm");

const NUMERIC_CLASS = /^(double|single|u?int\d+)$/;
const OTHER_CLASSES: Readonly<Record<string, string>> = { char: "text", logical: "logical values" };
const [INTEGER, FLOAT] = [0, 1];

function serve(library: Library, { bytes, fileName, path }: Request): Reply {
  const module = library.Module;
  // The default handler prints a trace and carries on.
  module.activate_throwing_error_handler();
  try {
    module.FS.writeFile("input.mat", bytes, { canOwn: true } as object);
    const root = new library.File("input.mat", "r");
    if (path === undefined) return { value: listEntries(library, root, fileName) };
    return { value: readDataset(library, root.get(path) as Dataset, fileName) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    const refusal = /truncated file/.test(String((error as Error)?.message))
      ? truncated(fileName, "its HDF5 data")
      : damaged(fileName, "its HDF5 data is unreadable");
    return { refusal: refusal.message };
  }
}

function listEntries(library: Library, root: Group, fileName: string): Entry[] {
  const entries: Entry[] = [];
  let visited = 0;
  const visit = (entity: unknown, name: string, depth: number): void => {
    checkLimit(fileName, "depth", depth);
    checkLimit(fileName, "variables", ++visited);
    if (entity instanceof library.Group) {
      if ("MATLAB_sparse" in entity.attrs) entries.push({ name, holds: "a sparse matrix" });
      else for (const key of entity.keys()) visit(entity.get(key), `${name}.${key}`, depth + 1);
    } else if (!(entity instanceof library.Dataset)) entries.push({ name, holds: "a link" });
    else if (entity.metadata.ref_type !== "object") entries.push(describe(entity, name, fileName));
    else if (entity.metadata.total_size > FILE_LIMITS.elements) {
      entries.push({ name, holds: `more than ${FILE_LIMITS.elements} cells or structs` });
    } else {
      // A cell, and each field of a struct array, is a dataset of references.
      const isCell = classOf(entity) === "cell";
      for (const [at, reference] of (entity.value as Reference[]).entries()) {
        const child = isCell ? `${name}{${at + 1}}` : name.replace(/\.[^.]*$/, `(${at + 1})$&`);
        visit(root.dereference(reference), child, depth + 1);
      }
    }
  };
  // Names such as "#refs#" are MATLAB's own stores.
  for (const key of root.keys()) if (!key.startsWith("#")) visit(root.get(key), key, 0);
  return entries;
}

function describe(dataset: Dataset, name: string, fileName: string): Entry {
  const kind = classOf(dataset) ?? "double";
  if (!NUMERIC_CLASS.test(kind) || layoutOf(dataset.metadata) === undefined) {
    return { name, holds: Object.hasOwn(OTHER_CLASSES, kind) ? OTHER_CLASSES[kind] : "an object" };
  }
  if ("MATLAB_empty" in dataset.attrs) {
    // The dataset of an empty array holds its dimensions.
    checkLimit(fileName, "axes", dataset.metadata.total_size);
    const shape = Array.from(dataset.value as BigUint64Array, Number);
    return { name, shape: shape.includes(0) ? shape : [0, 0] };
  }
  return { name, shape: (dataset.shape ?? [0]).toReversed(), path: dataset.path };
}

function classOf({ attrs }: Dataset): string | undefined {
  return "MATLAB_class" in attrs ? String(attrs.MATLAB_class.value) : undefined;
}

/** Where the real and any imaginary part lie within one entry, if it is a number. */
function layoutOf(
  metadata: Metadata,
): (Omit<StoredPart, "bytes"> & { offset: number })[] | undefined {
  const members = metadata.compound_type?.members;
  const parts = members === undefined
    ? [{ ...metadata, offset: 0 }]
    : ["real", "imag"].flatMap((part) =>
      members.filter(({ name }) => name === part || name === part[0])
    );
  const layout = parts.map(({ type, signed, size, littleEndian, offset }) => {
    const kind = type === FLOAT ? "f" : type !== INTEGER ? "?" : signed ? "i" : "u";
    return { type: kind + size, littleEndian, stride: metadata.size, offset };
  });
  const isWhole = members === undefined || (layout.length === 2 && metadata.size <= 16);
  return isWhole && layout.every(({ type }) => isNumberType(type)) ? layout : undefined;
}

/** Reads raw bytes, since the library's own getter builds three arrays for each complex entry. */
function readDataset({ Module }: Library, dataset: Dataset, fileName: string): Float64Array {
  const { metadata, file_id, path } = dataset;
  const count = checkShape(fileName, metadata.shape ?? [0]);
  const size = count * metadata.size;
  const pointer = Module._malloc(Math.max(size, 1));
  if (pointer === 0) {
    throw new InputError(
      `${fileName} has an array too large for the v7.3 reader; save it as .npy.`,
    );
  }
  Module.get_dataset_data(file_id, path, null, null, null, BigInt(pointer));
  const parts = (layoutOf(metadata) ?? []).map((part) => ({
    ...part,
    bytes: Module.HEAPU8.subarray(pointer + part.offset, pointer + size),
  }));
  return readParts(parts, count);
}

const scope = self as unknown as Worker & { name?: string };
if (scope.name === WORKER_NAME) {
  // The WebAssembly runtime prints as it aborts; the reply says all that a user needs.
  console.error = console.warn = (): void => {};
  scope.onmessage = async ({ data }: MessageEvent<Request>): Promise<void> => {
    const library = await import("h5wasm");
    await library.ready;
    scope.postMessage("started");
    const reply = serve(library, data);
    const numbers = "value" in reply && reply.value instanceof Float64Array
      ? reply.value
      : undefined;
    scope.postMessage(reply, numbers ? [numbers.buffer as ArrayBuffer] : []);
  };
}
