// Saves an array in the format that its extension names.
import { extname } from "node:path";
import { ComplexArray } from "../numeric/complex_array.ts";
import { checkChoice, checkKeys } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { checkLimit } from "./arrays/variable.ts";
import { nameOf, writeFileAtomically } from "./files.ts";
import { encodeMat5 } from "./matlab/mat5_writer.ts";
import { encodeNpy } from "./numpy/npy.ts";

/** An array, and where to store it. */
export interface SaveArrayOptions {
  /** A path that ends in .npy, .mat or .csv, which sets the format. */
  file: string | URL;
  /** Stored as complex doubles. */
  array: ComplexArray;
  /** The array's name in a MAT file. Default: "data". */
  var?: string;
  /** The names of a CSV's index columns. Default: axis0, axis1 and so on. */
  axes?: readonly string[];
}

/** Writes an array that NumPy, SciPy, MATLAB or Octave can open, whole or not at all. */
export async function saveArray(options: SaveArrayOptions): Promise<void> {
  checkKeys("saveArray", options, ["file", "array", "var", "axes"]);
  const { array, var: variable = "data", axes } = options;
  const file = nameOf(options.file);
  const format = checkChoice(`The extension of ${file}`, extname(file).toLowerCase(), [
    ".npy",
    ".mat",
    ".csv",
  ]);
  if (!(array instanceof ComplexArray)) {
    throw inputError(
      "wrong-type",
      option("array"),
      ` must be a ComplexArray, but is ${quote(array)}.`,
    );
  }
  const rank = array.shape.length;
  checkLimit(file, "axes", rank);
  if (
    axes !== undefined &&
    !(Array.isArray(axes) && axes.length === rank && axes.every((axis) => typeof axis === "string"))
  ) {
    throw inputError(
      "wrong-length",
      option("axes"),
      ` must list ${rank} names, one for each axis, but is ${quote(axes)}.`,
    );
  }
  const content = format === ".npy"
    ? encodeNpy(array)
    : format === ".mat"
    ? encodeMat5(array, variable)
    : (await import("./tables/csv_writer.ts")).encodeCsv(array, axes);
  await writeFileAtomically(file, content);
}
