// Reads and writes whole files, and says in plain words why that failed.
import { randomUUID } from "node:crypto";
import { type FileHandle, mkdir, open, realpath, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import { formatBytes } from "./byte_size.ts";
import { openWhenFree, removeWhenFree, renameWhenFree } from "./held_files.ts";

/** What each error code of the operating system means to a user. */
const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
  EISDIR: "it is a folder",
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  ENAMETOOLONG: "its name is too long",
  EBUSY: "another program holds it open",
};

const CHUNK_BYTES = 2 ** 22;

/** The bytes of a file or pipe of at most `maxBytes`. */
export async function readFileBytes(path: string | URL, maxBytes: number): Promise<Uint8Array> {
  const name = nameOf(path);
  const tooLarge = (): InputError =>
    new InputError(
      `${name} is larger than the limit of ${formatBytes(maxBytes)}; use a smaller file.`,
    );
  try {
    const info = await stat(name);
    if (info.isDirectory()) throw new InputError(`${name} is a folder; name a file.`);
    if (info.size > maxBytes) throw tooLarge();
    return await withHandle(openWhenFree(name, "r"), async (handle) => {
      if (info.isFile() && info.size > 0) return await readUpTo(handle, info.size);
      // A pipe or a device has no size until it ends, if it ever does.
      const chunks: Uint8Array<ArrayBuffer>[] = [];
      for (let total = 0; total === chunks.length * CHUNK_BYTES;) {
        chunks.push(await readUpTo(handle, CHUNK_BYTES));
        total += chunks.at(-1)!.length;
        if (total > maxBytes) throw tooLarge();
      }
      return new Uint8Array(await new Blob(chunks).arrayBuffer());
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot read ${name}: ${causeOf(error)}; check the path.`, {
      cause: error,
    });
  }
}

/** Writes a file whole or not at all, and creates its folders. */
export async function writeFileAtomically(
  path: string,
  content: Uint8Array | string,
): Promise<void> {
  await writeFilesTogether([[path, content]]);
}

/** A file's path, and what it holds. */
export type FileContent = readonly [path: string, content: Uint8Array | string];

/** The same for several files. None is replaced until all of them are on the disk. */
export async function writeFilesTogether(
  [first, ...others]: readonly FileContent[],
): Promise<void> {
  if (first === undefined) return;
  const [path, content] = first;
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  await withTarget(path, async ({ file, temporary, mode }) => {
    const isDevice = temporary === undefined;
    await withHandle(isDevice ? open(file, "w") : open(temporary, "wx", mode), async (handle) => {
      await writeAll(handle, bytes);
      if (!isDevice) await handle.sync();
    });
    await writeFilesTogether(others);
    if (!isDevice) await renameWhenFree(temporary, file);
  });
}

/** Refuses an output that is one of the `inputs`, under whatever path or link. `key` is its option. */
export async function checkNotInput(
  key: string,
  output: string,
  inputs: readonly string[],
): Promise<void> {
  const identityOf = (path: string): Promise<string> =>
    stat(path, { bigint: true })
      .then(({ dev, ino }) => ino ? `${dev} ${ino}` : realpath(path))
      .catch(() => resolve(path));
  const identities = await Promise.all(inputs.map(identityOf));
  if (!identities.includes(await identityOf(output))) return;
  throw inputError(
    "would-overwrite",
    option(key),
    ` would overwrite ${output}, which is an input of this run; write somewhere else.`,
  );
}

/** Fails now if `path` could not be written later. Creates its folders, but not the file. */
export async function checkWritable(path: string): Promise<void> {
  await withTarget(path, async ({ temporary }) => {
    if (temporary === undefined) return;
    await withHandle(open(temporary, "wx"), (handle) => writeAll(handle, new Uint8Array(1)));
  });
}

/** A path or file URL as messages show it. */
export function nameOf(path: string | URL): string {
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  if (typeof path === "string" && path !== "") return path;
  const shown = quote(path instanceof URL ? path.href : path);
  throw new InputError(`A file must be named by a path or a file URL, but got ${shown}.`);
}

async function withHandle<T>(
  opening: Promise<FileHandle>,
  action: (handle: FileHandle) => Promise<T>,
): Promise<T> {
  const handle = await opening;
  return await action(handle).finally(() => handle.close());
}

/** Unlike `readFile`, this goes past 2 GiB, and gives no `Buffer`, whose `slice` does not copy. */
async function readUpTo(handle: FileHandle, count: number): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count;) {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES);
    const { bytesRead } = await handle.read(chunk, 0, chunk.length, null);
    if (bytesRead === 0) return bytes.subarray(0, at);
    at += bytesRead;
  }
  return bytes;
}

async function writeAll(handle: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    at += (await handle.write(bytes.subarray(at, at + CHUNK_BYTES))).bytesWritten;
  }
}

class WriteError extends Error {}

interface Target {
  file: string;
  /** Absent for a device or a pipe, which a rename would replace. */
  temporary?: string;
  mode?: number;
}

async function withTarget(path: string, action: (target: Target) => Promise<void>): Promise<void> {
  const name = nameOf(path);
  let target: Target | undefined;
  try {
    target = await prepareTarget(name);
    await action(target);
  } catch (error) {
    if (error instanceof WriteError) throw error;
    throw new WriteError(
      `Cannot write ${name}: ${causeOf(error)}; correct that or choose another path.`,
      {
        cause: error,
      },
    );
  } finally {
    if (target?.temporary !== undefined) await removeWhenFree(target.temporary).catch(() => {});
  }
}

async function prepareTarget(path: string): Promise<Target> {
  const info = await stat(path).catch((error) => {
    // A path that cannot be examined might be a device.
    if (error.code !== "ENOENT") throw error;
    return undefined;
  });
  if (info?.isDirectory()) throw new Error(CAUSES.EISDIR);
  if (info !== undefined && !info.isFile()) return { file: path };
  // Resolving keeps a symbolic link, and puts the temporary file on its target's disk.
  const file = info === undefined ? path : await realpath(path);
  // A rename would succeed even over a file that its owner has made read-only.
  if (info !== undefined) await (await openWhenFree(file, "r+")).close();
  await mkdir(dirname(file), { recursive: true });
  const temporary = join(dirname(file), `.scmimo-${randomUUID()}.tmp`);
  return { file, temporary, mode: info?.mode ? info.mode & 0o777 : undefined };
}

/** Why the system refused, in a few plain words. */
function causeOf(error: unknown): string {
  if (needsAllPermissions(error)) return "Deno opens such a path only with --allow-all";
  const { code = "", message = String(error) } = error as { code?: string; message?: string };
  return CAUSES[code] ?? message.split(/ \(os error|\n/)[0].replace(/\.$/, "");
}

/** This is so for a network share on Windows, and for /proc and /dev elsewhere. */
function needsAllPermissions(error: unknown): boolean {
  return String(error).includes("Requires all access");
}
