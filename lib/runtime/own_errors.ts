// Reading an error of a user's code: what it says, and at which of the user's lines it arose.

/** The ending by which the address of a loaded module names its version. */
export const VERSIONED = /\?sha256=\w+$/;

/** "at name (url:row:column)" or "at url:row:column". The url may hold spaces and parentheses. */
const STACK_LINE = /^\s*at (?:async )?(?:.*? \((?=.*\)$))?(?<url>.+):(?<row>\d+):\d+\)?$/;

/** The innermost file and line of the user's own in an error's stack. */
export function lineOf(error: unknown): string | undefined {
  const { stack = "" } = error instanceof Error ? error : {};
  const { url, row } = stack.split("\n").map((line) => STACK_LINE.exec(line)?.groups)
    .find((place) => place && !isLibrary(place.url) && !/^(ext|node|wasm):/.test(place.url)) ?? {};
  return url && `${fileNameOf(url)}:${row}`;
}

/** An error's message on one line, with no full stop. */
export function wordsOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  // deno-lint-ignore no-control-regex
  return message.replace(/\?sha256=\w+|\x1b\[[\d;]*m/g, "").replace(/\s+/g, " ").trim().replace(
    /\.$/,
    "",
  );
}

export function isLibrary(url: string): boolean {
  const library = String(import.meta.url).replace(/runtime\/[^/]*$/, "");
  return decoded(url).startsWith(decoded(library));
}

export function fileNameOf(url: string): string {
  const name = url.replace(VERSIONED, "").split(/[/\\]/).at(-1)!;
  return url.startsWith("file:") ? decoded(name) : name;
}

/** Deno's stacks have some or all of an address decoded already, so a % may start no escape. */
function decoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
