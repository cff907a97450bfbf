// The package's version, and the commit that it was built from.
import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The release. A test keeps it equal to the one in deno.json. */
export const VERSION = "0.4.0";

/** The file in which a built package holds its commit. */
export const COMMIT_FILE = "commit.txt";

/** Whether this code runs from a built package, and not from a checkout. */
export function isPackage(): boolean {
  return import.meta.url.endsWith(".js");
}

/** The commit of this checkout or package, where that is known. It does not show uncommitted edits. */
export function findCommit(): string | undefined {
  try {
    const root = fileURLToPath(new URL("../..", import.meta.url));
    const commit = textOf(join(root, COMMIT_FILE)) ?? headOf(root);
    return commit?.match(/^[0-9a-f]{40,64}$/)?.[0];
  } catch {
    // The code came from an address, is in no checkout, or may not read its own folder.
    return undefined;
  }
}

/** Reads git's own files, so that git need not be installed. */
function headOf(checkout: string): string | undefined {
  const entry = join(checkout, ".git");
  // In a linked work tree, .git is a file that names the folder.
  const own = statSync(entry).isDirectory()
    ? entry
    : resolve(checkout, textOf(entry)!.replace("gitdir: ", ""));
  const shared = resolve(own, textOf(join(own, "commondir")) ?? ".");
  const head = textOf(join(own, "HEAD"));
  if (!head?.startsWith("ref: ")) return head;
  const branch = head.slice("ref: ".length);
  const packed = textOf(join(shared, "packed-refs"))?.split("\n").find((line) =>
    line.endsWith(` ${branch}`)
  );
  return textOf(join(shared, branch)) ?? packed?.split(" ")[0];
}

function textOf(file: string): string | undefined {
  return statSync(file, { throwIfNoEntry: false }) && readFileSync(file, "utf8").trim();
}
