// What the core asks of its host, which may be Deno, Node.js or a browser.
import { InputError, quote } from "../options/errors.ts";
import { builtin } from "./builtin.ts";

const deno: typeof Deno | undefined = globalThis.Deno;

/** How many threads can run at once. */
export function coreCount(): number {
  return globalThis.navigator?.hardwareConcurrency || builtin("os")?.availableParallelism() || 1;
}

/** Whether a worker is worth trying. `Remote.started` tells if one did load. */
export function mayStartWorkers(): boolean {
  // A bundle that is not an ES module has no address to find a worker by.
  if (!import.meta.url) return false;
  if (!deno) return "Worker" in globalThis || builtin("worker_threads") !== undefined;
  // Deno loads a worker from an installed package freely, but from elsewhere only if it may read.
  const here = import.meta.url;
  if (!here.startsWith("file:") || here.includes("/node_modules/")) return true;
  return isGranted({ name: "read", path: new URL("..", here) });
}

/** Lets timers, signals and the page run. A timeout would idle for a millisecond or more. */
export function breathe(): Promise<void> {
  const later = builtin("timers")?.setImmediate ?? setTimeout;
  return new Promise((resolve) => later(() => resolve()));
}

/** The URL by which `import()` finds a user's path, which starts at the working directory. */
export function moduleUrl(path: string): string {
  const url = builtin("url");
  if (url) return path.startsWith("file:") ? path : url.pathToFileURL(path).href;
  throw new InputError(`A browser cannot load ${quote(path)}; pass the function itself.`);
}

/** The source text at a {@linkcode moduleUrl}. */
export async function readModule(url: string): Promise<string> {
  const path = builtin("url")!.fileURLToPath(url);
  try {
    return await builtin("fs/promises")!.readFile(path, "utf8");
  } catch (cause) {
    const { code, message } = cause as Error & { code?: string };
    const reason = code === "ENOENT" ? "there is no such file" : message.split("\n")[0];
    throw new InputError(`Cannot read ${path}: ${reason}; check the path.`, { cause });
  }
}

/** Whether this may be done without asking the user. Only Deno has permissions. */
export function isGranted(permission: Deno.PermissionDescriptor): boolean {
  return !deno || deno.permissions.querySync(permission).state === "granted";
}
