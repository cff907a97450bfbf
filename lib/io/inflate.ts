import { constants, inflateRawSync, inflateSync } from "node:zlib";
import { checkUnpackedSize, damaged } from "./variable.ts";

/** ZIP stores bare deflate streams; MAT files wrap them with a checksum. */
const INFLATERS = { raw: inflateRawSync, zlib: inflateSync };
type Wrapping = keyof typeof INFLATERS;

/** Enough for any array's header, and too few to unpack to more than about 2 MiB. */
const PEEK_BYTES = 2048;

/** The start of a compressed block, so that its header can be checked before the rest is unpacked. */
export function inflateStart(block: Uint8Array, wrapping: Wrapping, fileName: string): Uint8Array {
  try {
    const options = { finishFlush: constants.Z_SYNC_FLUSH };
    return INFLATERS[wrapping](block.subarray(0, PEEK_BYTES), options);
  } catch {
    throw damaged(fileName, "a compressed block does not unpack");
  }
}

/** A whole compressed block. Unpacking stops as soon as it passes the `size` that it claims. */
export function inflate(
  block: Uint8Array,
  wrapping: Wrapping,
  size: number,
  fileName: string,
): Uint8Array {
  checkUnpackedSize(fileName, size);
  try {
    return INFLATERS[wrapping](block, { maxOutputLength: Math.max(size, 1), chunkSize: 2 ** 18 });
  } catch {
    throw damaged(fileName, "a compressed block does not unpack to its stated size and checksum");
  }
}
