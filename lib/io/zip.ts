// Not fflate's unzip: that checks no CRC, and cannot show a member's header without unpacking it.
import { crc32 } from "node:zlib";
import { InputError } from "../numeric/errors.ts";
import { viewOf } from "./binary.ts";
import { inflate, inflateStart } from "./inflate.ts";
import { checkLimit, damaged, truncated } from "./variable.ts";

/** One file in a ZIP archive. */
export interface ZipMember {
  name: string;
  /** The unpacked size that the directory claims. */
  size: number;
  /** At least the first kilobyte or so. */
  peek(): Uint8Array;
  unpack(): Uint8Array;
}

const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
/** A 32-bit field with this value is found among the ZIP64 fields. */
const SEE_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

/** The members of a ZIP or ZIP64 archive. */
export function listZip(bytes: Uint8Array, fileName: string): ZipMember[] {
  const view = viewOf(bytes);
  const read = (at: number, width: 2 | 4 | 8): number => {
    if (at < 0 || at + width > bytes.length) {
      throw damaged(fileName, "its directory points outside it");
    }
    if (width === 8) return Number(view.getBigUint64(at, true));
    return width === 4 ? view.getUint32(at, true) : view.getUint16(at, true);
  };
  const end = findDirectoryEnd(view, fileName);
  const end64 = end >= 20 && read(end - 20, 4) === ZIP64_LOCATOR ? read(end - 12, 8) : undefined;
  const count = end64 === undefined ? read(end + 10, 2) : read(end64 + 32, 8);
  checkLimit(fileName, "variables", count);
  let next = end64 === undefined ? read(end + 16, 4) : read(end64 + 48, 8);

  return Array.from({ length: count }, () => {
    const entry = next;
    if (read(entry, 4) !== DIRECTORY_ENTRY) throw damaged(fileName, "its directory is unreadable");
    const extras = entry + 46 + read(entry + 28, 2);
    const extrasEnd = extras + read(entry + 30, 2);
    next = extrasEnd + read(entry + 32, 2);
    let extra = extras;
    while (extra + 4 <= extrasEnd && read(extra, 2) !== 1) extra += 4 + read(extra + 2, 2);
    let wide = 0;
    const [size, packedSize, header] = [24, 20, 42].map((field) =>
      read(entry + field, 4) === SEE_ZIP64
        ? read(extra + 4 + 8 * wide++, 8)
        : read(entry + field, 4)
    );
    const method = read(entry + 10, 2);
    if (read(entry + 8, 2) & 1 || (method !== STORED && method !== DEFLATED)) {
      throw new InputError(
        `${fileName} is encrypted or compressed by another method than deflate; save it with numpy.savez.`,
      );
    }
    const start = header + 30 + read(header + 26, 2) + read(header + 28, 2);
    const block = bytes.subarray(start, start + packedSize);
    return {
      name: new TextDecoder().decode(bytes.subarray(entry + 46, extras)),
      size,
      peek: () => method === STORED ? block : inflateStart(block, "raw", fileName),
      unpack: () => {
        const content = method === STORED ? block : inflate(block, "raw", size, fileName);
        if (crc32(content) !== read(entry + 16, 4)) throw damaged(fileName, "a checksum is wrong");
        return content;
      },
    };
  });
}

function findDirectoryEnd(view: DataView, fileName: string): number {
  // A comment of up to 65535 bytes may follow the 22 of the record.
  const last = view.byteLength - 22;
  for (let at = last; at >= Math.max(last - 65535, 0); at--) {
    if (view.getUint32(at, true) === DIRECTORY_END) return at;
  }
  throw truncated(fileName, "the archive, before the end of its directory");
}
