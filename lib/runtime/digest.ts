// SHA-256, by which a checkpoint knows its content and its channel.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { builtin } from "./builtin.ts";

const PIECE_BYTES = 2 ** 20;

/** SHA-256 in hexadecimal, of text or of an array's bytes, which may be shared between threads. */
export function digest(data: string | Float64Array | Uint8Array): Promise<string> {
  return Promise.resolve(digestNow(data));
}

export function digestNow(data: string | Float64Array | Uint8Array): string {
  const bytes = typeof data === "string"
    ? new TextEncoder().encode(data)
    : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  // `crypto.subtle` would copy the whole, refuses shared memory, and is absent on plain HTTP.
  const hash = builtin("crypto")?.createHash("sha256") ?? sha256.create();
  const piece = new Uint8Array(Math.min(bytes.length, PIECE_BYTES));
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    piece.set(bytes.subarray(at, at + PIECE_BYTES));
    hash.update(piece.subarray(0, bytes.length - at));
  }
  return bytesToHex(hash.digest());
}
