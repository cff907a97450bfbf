import { InputError } from "../numeric/errors.ts";
import { startsWith, viewOf } from "./binary.ts";
import { listMat5 } from "./mat5_reader.ts";
import { listMat73 } from "./mat73_reader.ts";
import { truncated, type Variable } from "./variable.ts";

/** The variables of a MAT file of v6, v7 or v7.3. */
export async function listMat(bytes: Uint8Array, fileName: string): Promise<Variable[]> {
  if (bytes.length < 128 && startsWith(bytes, "MATLAB")) throw truncated(fileName, "its header");
  const byteOrder = String.fromCharCode(...bytes.subarray(126, 128));
  if (byteOrder === "IM" || byteOrder === "MI") {
    const version = viewOf(bytes).getUint16(124, byteOrder === "IM");
    if (version === 0x100) return listMat5(bytes, fileName, byteOrder === "IM");
    if (version === 0x200) return await listMat73(bytes, fileName);
  }
  const found = startsWith(bytes, "# Created by Octave")
    ? "is in Octave's text format"
    : "is not a MAT file of v6, v7 or v7.3";
  throw new InputError(`${fileName} ${found}; save it again with the option -v7.`);
}
