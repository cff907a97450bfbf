import { checkKeys } from "../numeric/checks.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { chooseVariable, openArrayFile } from "./array_file.ts";

/** Where an array is stored. */
export interface LoadArrayOptions {
  /** A .npy, .npz, .mat or long-form CSV file. */
  file: string | URL;
  /** A name such as "H" or "setup.h". Default: the file's only numeric array. */
  var?: string;
}

/** An array from a file, with the shape, values and order of indices that its writer saw. */
export async function loadArray(options: LoadArrayOptions): Promise<ComplexArray> {
  checkKeys("loadArray", options, ["file", "var"]);
  return await chooseVariable(await openArrayFile(options.file), options.var, "--var").read();
}
