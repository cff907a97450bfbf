/** Readers of stored numbers, by NumPy's codes: a kind, then a width in bytes. */
const READERS: Readonly<Record<string, (view: DataView, at: number, little: boolean) => number>> = {
  f2: (view, at, little) => view.getFloat16(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u1: (view, at) => view.getUint8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
};

/** Where the real or the imaginary parts of an array are stored, and how. */
export interface StoredPart {
  /** Begins at the first number. */
  bytes: Uint8Array;
  /** A code that {@linkcode isNumberType} accepts. */
  type: string;
  littleEndian: boolean;
  /** Bytes from one number to the next. */
  stride: number;
}

/** Whether numbers with this code, such as "f8" or "i2", can be read. */
export function isNumberType(type: string): boolean {
  return Object.hasOwn(READERS, type);
}

/** `count` complex doubles from their stored real parts and, if any, imaginary parts. */
export function readParts(parts: readonly StoredPart[], count: number): Float64Array {
  const data = new Float64Array(2 * count);
  for (const [part, { bytes, type, littleEndian, stride }] of parts.entries()) {
    const [view, read] = [viewOf(bytes), READERS[type]];
    for (let at = 0; at < count; at++) data[2 * at + part] = read(view, at * stride, littleEndian);
  }
  return data;
}

/** A view of exactly these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Whether the bytes begin with a signature, given as one character a byte. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, at) => bytes[at] === character.charCodeAt(0));
}
