// Reaches Node.js's own modules, which Deno has too, with no import for a bundler to trip on.

interface Builtins {
  crypto: typeof import("node:crypto");
  fs: typeof import("node:fs");
  "fs/promises": typeof import("node:fs/promises");
  os: typeof import("node:os");
  process: typeof import("node:process");
  timers: typeof import("node:timers");
  url: typeof import("node:url");
  worker_threads: typeof import("node:worker_threads");
}

/** One of those modules, or nothing in a browser. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}
