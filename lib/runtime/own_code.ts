// A user's own functions: loading one from a module, and saying where it went wrong.
import { diagnostic } from "../options/diagnostics.ts";
import { InputError, quote } from "../options/errors.ts";
import { digest } from "./digest.ts";
import { moduleUrl, readModule } from "./host.ts";

type AnyFunction = (request: never) => unknown;

/** Where a function came from. */
export interface Origin {
  /** It ends in the digest of the source, so another thread can load the same code. */
  readonly url: string;
  /** The file's name without its ending. */
  readonly name: string;
  /** The file and line of the default export. */
  readonly line: string;
}

/** What a module may export beside its function. They become properties of the function. */
export const OWN_EXPORTS = ["parameters", "sees", "setsPowers"] as const;

class OwnCodeError extends InputError {}

const origins = new WeakMap<AnyFunction, Origin>();
/** The text of each file that a module has imported. A process never loads those again. */
const firstTexts = new Map<string, string>();
const VERSIONED = /\?sha256=\w+$/;
const LOCAL_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"']+)["']/g;

export function isModulePath(value: unknown): value is string | URL {
  return value instanceof URL ||
    (typeof value === "string" && /\.m?[jt]s$/i.test(value.trim().replace(VERSIONED, "")));
}

/** The module behind a function, if {@linkcode loadOwn} gave it. */
export function originOf(own: AnyFunction): Origin | undefined {
  return origins.get(own);
}

/** What rows call a user's function. One that is written in place takes the name of its key, or none. */
export function ownName(own: AnyFunction): string {
  const isNamed = !["", "precoder", "default"].includes(own.name);
  return originOf(own)?.name ?? (isNamed ? own.name : "own");
}

/** The same function under another name, which its rows then show. */
export function renamed(own: AnyFunction, name: string): AnyFunction {
  const wrapper = withExports((request) => own(request), own);
  const origin = origins.get(own);
  if (origin) origins.set(wrapper, { ...origin, name });
  return Object.defineProperties(wrapper, {
    name: { value: name },
    toString: { value: () => String(own) },
  });
}

function withExports(own: AnyFunction, source: object): AnyFunction {
  const exports = Object.entries(source).filter(([name]) =>
    (OWN_EXPORTS as readonly string[]).includes(name)
  );
  return Object.assign(own, Object.fromEntries(exports));
}

/** A module's default export. `role` is what messages call it, such as "precoder". */
export async function loadOwn(role: string, path: string | URL): Promise<AnyFunction> {
  const given = String(path).trim(), address = moduleUrl(given.replace(VERSIONED, ""));
  const source = await readModule(address), file = fileNameOf(address);
  // The query also makes a process that has loaded an earlier version load this one.
  const url = VERSIONED.test(given)
    ? given
    : `${address}?sha256=${await digest(await withImports(address, source, new Set()))}`;
  const module = await import(/* @vite-ignore */ /* webpackIgnore: true */ url)
    .catch((error) => {
      // Node.js 20 runs no TypeScript, and a package.json may make it take .js for CommonJS.
      const isOtherKind = error?.code === "ERR_UNKNOWN_FILE_EXTENSION" ||
        (!globalThis.Deno && !/\.mjs$/i.test(file) &&
          /Unexpected token 'export'|import statement outside a module/.test(error?.message));
      if (isOtherKind) {
        throw new InputError(
          `Node.js cannot load the ${role} ${file} as an ES module; save it, and any file of ` +
            `yours that it imports, as JavaScript with the ending .mjs, or run your script with ` +
            `"npx deno run -A".`,
        );
      }
      const line = lineOf(error);
      throw new InputError(
        `The ${role} ${file} does not load${line ? `, at ${line}` : ""}: ${wordsOf(error)}.`,
      );
    });
  const exported = module.default;
  if (typeof exported !== "function") {
    throw new InputError(
      `The default export of the ${role} ${file} is ${quote(exported)}; make it a function.`,
    );
  }
  const own = withExports((request) => exported(request), { ...exported, ...module });
  const line = source.slice(0, Math.max(0, source.search(/\bexport\s+default\b/))).split("\n");
  origins.set(own, { url, name: file.replace(/\.\w+$/, ""), line: `${file}:${line.length}` });
  return own;
}

/** A module's text and that of the user's files that it imports, all of which shape its results. */
async function withImports(url: string, source: string, seen: Set<string>): Promise<string> {
  seen.add(url);
  let text = source;
  for (const [, relative] of source.matchAll(LOCAL_IMPORT)) {
    const imported = new URL(relative, url).href;
    if (seen.has(imported) || isLibrary(imported)) continue;
    // The pattern also finds imports that are commented out, whose files need not exist.
    const part = await readModule(imported).catch(() => "");
    if (part !== (firstTexts.get(imported) || part)) {
      throw new InputError(
        `${fileNameOf(imported)} has changed since this process imported it, and the old code ` +
          "would run; restart the process, or the notebook's kernel.",
      );
    }
    firstTexts.set(imported, part);
    text += await withImports(imported, part, seen);
  }
  return text;
}

/** Calls a user's function, which must not be `async`. */
export function callOwn<Request, Answer>(
  own: (request: Request) => Answer,
  request: Request,
): Answer {
  const answer = own(request);
  if (!(answer instanceof Promise)) return answer;
  // A rejection that nothing handles would end the process.
  answer.catch(() => {});
  throw new InputError(
    "it returned a promise; write it without async, and return the array itself",
  );
}

/**
 * Runs a user's function and the check of its result. Whatever goes wrong becomes one sentence that
 * starts with `subject`, such as "The precoder mine", and names the frame and the user's line. The
 * `hints` that `work` has collected by then follow it.
 */
export function runOwn<T>(
  subject: string,
  own: AnyFunction,
  place: string,
  work: () => T,
  hints: Iterable<string> = [],
): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof OwnCodeError) throw error;
    const line = lineOf(error) ?? origins.get(own)?.line;
    const cause = error instanceof InputError && error.keys.length > 0
      ? error.parts
      : [wordsOf(error)];
    const ending = /\.$/.test(String(cause.at(-1))) ? "" : ".";
    throw new OwnCodeError(diagnostic(
      "own-code",
      `${subject} failed in ${place}${line ? `, at ${line}` : ""}: `,
      ...cause,
      [ending, ...hints].join(" "),
    ));
  }
}

/** The innermost file and line of the user's own in an error's stack. */
function lineOf(error: unknown): string | undefined {
  const { stack = "" } = error instanceof Error ? error : {};
  const [, url, row] = [...stack.matchAll(/^\s*at .*?([^\s(]+):(\d+):\d+\)?$/gm)]
    .find(([, url]) => !isLibrary(url) && !/^(ext|node|wasm):/.test(url)) ?? [];
  return url && `${fileNameOf(url)}:${row}`;
}

/** An error's message on one line, with no full stop. */
function wordsOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  // deno-lint-ignore no-control-regex
  return message.replace(/\?sha256=\w+|\x1b\[[\d;]*m/g, "").replace(/\s+/g, " ").trim().replace(
    /\.$/,
    "",
  );
}

function isLibrary(url: string): boolean {
  return url.startsWith(String(import.meta.url).replace(/runtime\/[^/]*$/, ""));
}

function fileNameOf(url: string): string {
  const name = url.replace(VERSIONED, "").split(/[/\\]/).at(-1)!;
  return url.startsWith("file:") ? decodeURIComponent(name) : name;
}
