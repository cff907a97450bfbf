// Operations that wait for a file which another program holds open.
//
// On Windows, a virus scanner or an indexer opens each new file for a moment. Until it closes the
// file, others may be unable to open, replace or remove it.
import fs, { type FileHandle } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MILLISECONDS = 10_000;
const PAUSE_MILLISECONDS = 50;
/** Windows reports a held file as forbidden when it is to be replaced or removed. */
const HELD_OR_FORBIDDEN = ["EBUSY", "EPERM", "EACCES"];

export function openWhenFree(path: string, flags: string): Promise<FileHandle> {
  return retry(() => fs.open(path, flags), ["EBUSY"]);
}

export function removeWhenFree(path: string): Promise<void> {
  return retry(() => fs.rm(path), HELD_OR_FORBIDDEN);
}

/** The caller has found that it may write `target`, so a lasting refusal means that it is held. */
export async function renameWhenFree(source: string, target: string): Promise<void> {
  try {
    await retry(() => fs.rename(source, target), HELD_OR_FORBIDDEN);
  } catch (cause) {
    if (!hasCode(cause, HELD_OR_FORBIDDEN)) throw cause;
    throw new Error("another program holds it open, or it may not be replaced", { cause });
  }
}

async function retry<T>(operation: () => Promise<T>, codes: readonly string[]): Promise<T> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (true) {
    try {
      return await operation();
    } catch (error) {
      if (!hasCode(error, codes) || Date.now() > deadline) throw error;
      await sleep(PAUSE_MILLISECONDS);
    }
  }
}

function hasCode(error: unknown, codes: readonly string[]): boolean {
  return codes.includes((error as { code?: string }).code ?? "");
}
