// Decodes a text file, however it was saved.
// deno-lint-ignore-file no-control-regex
import { InputError } from "../options/errors.ts";

const POINTERS: readonly [signature: RegExp, tool: string, command: string][] = [
  [/^version https:\/\/git-lfs\./, "Git LFS", "git lfs pull"],
  [/^(\.\.\/)*(\.git)?\/annex\/objects\//, "git-annex", "git annex get"],
];

/** Files that are chosen by mistake, and that no other encoding would turn into text. */
const BINARY_FORMATS: readonly [signature: RegExp, what: string][] = [
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF[^]{4}WEBP)/, "an image"],
  [/^%PDF-/, "a PDF document"],
  [/^(PK\x03\x04|\xd0\xcf\x11\xe0)/, "an archive or an Office document"],
];

/**
 * The text of a file, with "\n" for every line end and no byte-order mark. Reads UTF-8 and UTF-16;
 * anything else is taken as Windows-1252, since keys and numbers are ASCII in every code page.
 */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  refuseBinary(bytes, fileName);
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== "utf-8") {
      throw new InputError(
        `${fileName} is truncated or damaged UTF-16 text; save it again as UTF-8.`,
      );
    }
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    text = new TextDecoder("windows-1252").decode(bytes.subarray(hasMark ? 3 : 0));
  }
  refusePointer(text, fileName);
  if (text.includes("\0")) {
    throw new InputError(`${fileName} is not UTF-8 or UTF-16 text; save it as plain UTF-8 text.`);
  }
  // Joined files repeat the mark, and old DOS tools end a file with Ctrl-Z.
  const end = text.endsWith("\x1a") ? -1 : undefined;
  return text.slice(0, end).replaceAll("\ufeff", "").replace(/\r+\n|\r+/g, toLineFeeds);
}

/** Refuses the short text that Git leaves in the place of a large file that it has not fetched. */
export function refusePointer(start: string, fileName: string): void {
  // An editor may have added a byte-order mark, or saved it as UTF-16.
  const text = start.slice(0, 256).replace(/[^ -~]/g, "").trimStart();
  const pointer = POINTERS.find(([signature]) => signature.test(text));
  if (pointer === undefined) return;
  const [, tool, command] = pointer;
  throw new InputError(
    `${fileName} is a ${tool} pointer, and not the data; run "${command}" in its repository.`,
  );
}

function refuseBinary(bytes: Uint8Array, fileName: string): void {
  const start = String.fromCharCode(...bytes.subarray(0, 1024));
  const [, format] = BINARY_FORMATS.find(([signature]) => signature.test(start)) ?? [];
  // Text has hardly any of these, but in UTF-16 they are half of each Greek or Cyrillic letter.
  const controls = start.match(/[\x01-\x08\x0e-\x19]/g)?.length ?? 0;
  const isBinary = start.includes("\0") && controls > start.length / 50 &&
    detectEncoding(bytes) === "utf-8";
  if (format === undefined && !isBinary) return;
  throw new InputError(
    `${fileName} is ${format ?? "binary data"}, which cannot be read here; choose another file.`,
  );
}

function toLineFeeds(lineEnds: string): string {
  return lineEnds.endsWith("\n") ? "\n" : "\n".repeat(lineEnds.length);
}

function detectEncoding(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Unmarked UTF-16 shows itself by the zero half of each ASCII character.
  const sample = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  for (const [at, byte] of sample.entries()) if (byte === 0) zeros[at % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 8) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
