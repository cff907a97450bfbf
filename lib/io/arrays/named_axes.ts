// Gives each axis of a variable its name, and reads the variable into place.
import { type AxisRules, checkAxes, checkRank } from "../../channel/sets/axes.ts";
import { Layout } from "../../channel/sets/layout.ts";
import { Placement } from "../../channel/sets/placement.ts";
import { ComplexArray } from "../../numeric/complex_array.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import { describeShape, type NumericVariable } from "./variable.ts";

/** Zeros after the last tap or path change nothing. */
export const MAY_BE_RAGGED = ["tap", "path"];
/** In a CSV these may also be remarks, or be given another meaning. */
export const LOOSE_COLUMNS: readonly string[] = ["time", "part"];

/** A variable's shape with a name for each axis: those `given`, or else the file's own. */
export function nameAxes(
  label: string,
  variable: NumericVariable,
  given: readonly string[] | undefined,
  rules: AxisRules,
): { shape: readonly number[]; axes: readonly string[] } {
  const checked = given === undefined ? undefined : checkAxes(given, rules);
  let { shape } = variable;
  let axes = variable.axes ? nameColumns(label, variable.axes, checked, rules) : checked;
  if (variable.isMatlab && axes) {
    if (axes.length === 1 && shape.length === 2 && shape.includes(1)) axes = [axes[0], axes[0]];
    // MATLAB adds and drops last axes of length 1 as it pleases.
    if (shape.slice(axes.length).every((length) => length === 1)) {
      shape = axes.map((_, axis) => shape[axis] ?? 1);
    }
  }
  checkRank(label, shape, axes, rules);
  const names = axes;
  checkEven(
    label,
    variable,
    variable.ragged?.filter((axis) => !MAY_BE_RAGGED.includes(names[axis])),
  );
  return { shape, axes };
}

/** Refuses a stack whose elements differ in length on these axes. */
export function checkEven(
  label: string,
  variable: NumericVariable,
  ragged: readonly number[] = variable.ragged ?? [],
): void {
  if (ragged.length === 0) return;
  throw inputError(
    "bad-axes",
    `The elements of ${label} differ in length on its axis ${ragged[0]}, counting from 0 ` +
      `(${describeShape(variable)}); only a tap or path axis may, so check `,
    option("axes"),
    `, or name one element, such as ${quote(variable.elements![0].name)}.`,
  );
}

/** The variable with its own axes. Entries that a stack lacks are `padding`. */
export async function readWhole(
  label: string,
  variable: NumericVariable,
  padding = 0,
): Promise<ComplexArray> {
  const { shape } = variable;
  const axes = shape.map((_, axis) => String(axis));
  const layout = new Layout(label, shape, axes, axes);
  const array = ComplexArray.zeros(shape);
  const { data } = array;
  if (variable.ragged) { for (let at = 0; at < data.length; at += 2) data[at] = padding; }
  await variable.read(new Placement({ layout, data }));
  return array;
}

/** The axes of a CSV. `given` names the columns that the header calls something else. */
function nameColumns(
  fileName: string,
  columns: readonly string[],
  given: readonly string[] | undefined,
  rules: AxisRules,
): readonly string[] {
  const { known } = rules;
  const unknown = columns.find((column) => !known.includes(column));
  if (given === undefined) {
    if (unknown === undefined) return checkAxes(columns, rules);
    throw inputError(
      "bad-axes",
      `${fileName} has the column ${quote(unknown)}, which is none of ${known.join(", ")}; ` +
        `rename or remove it, or name all ${columns.length} index columns in order with `,
      option("axes"),
      ".",
    );
  }
  if (String(given.toSorted()) === String(columns.toSorted())) return columns;
  const agrees = given.length === columns.length &&
    columns.every((column, axis) =>
      column === given[axis] || !known.includes(column) || LOOSE_COLUMNS.includes(column)
    );
  if (agrees) return given;
  throw inputError(
    "bad-axes",
    `${fileName} has the index columns ${quote(columns)}, but `,
    option("axes"),
    ` says ${given.join(",")}; drop `,
    option("axes"),
    " or make them agree.",
  );
}
