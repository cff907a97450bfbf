// Loading a user's function from a module, and remembering where it came from.
import { InputError, quote } from "../options/errors.ts";
import { digest } from "./digest.ts";
import { moduleUrl, readModule } from "./host.ts";
import { fileNameOf, isLibrary, lineOf, VERSIONED, wordsOf } from "./own_errors.ts";

/** A user's function, whatever it is given. */
export type AnyFunction = (request: never) => unknown;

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

const origins = new WeakMap<AnyFunction, Origin>();
/** The text of each file that a module has imported. A process never loads those again. */
const firstTexts = new Map<string, string>();

const LOCAL_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"']+)["']/g;

export function isModulePath(value: unknown): value is string | URL {
  return value instanceof URL ||
    (typeof value === "string" && /\.m?[jt]s$/i.test(value.trim().replace(VERSIONED, "")));
}

/** The module behind a function, if {@linkcode loadOwn} gave it. */
export function originOf(own: AnyFunction): Origin | undefined {
  return origins.get(own);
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
