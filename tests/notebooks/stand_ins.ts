// What the edited notebooks call: runs that are not repeated, and figures that hide no points.
import * as scmimo from "scmimo";
import * as display from "scmimo/display";
import * as network from "scmimo/network";
import { readRows } from "../../lib/display/rows.ts";

export * from "scmimo";
export * from "scmimo/display";
export * from "scmimo/network";

/** A fixed axis may cut off outliers, but not more than this share of a mark's points. */
const MOST_HIDDEN = 1 / 3;

/** An edit leaves many of a notebook's runs as they were, and a seed fixes each one's result. */
function remembered(run) {
  const results = new Map();
  const standIn = (options) => {
    const { onProgress: _progress, ...scenario } = options;
    // Two functions of one text may have captured different values.
    const key = JSON.stringify(
      { ...scenario, onWarning: undefined },
      (_, value) => typeof value === "function" ? Math.random() : value,
    );
    if (!results.has(key)) results.set(key, run({ ...scenario, workers: 1 }));
    return results.get(key);
  };
  // `help` knows a function by its name.
  return Object.defineProperty(standIn, "name", { value: run.name });
}

export const simulate = remembered(scmimo.simulate);
export const requiredSnr = remembered(scmimo.requiredSnr);
export const simulateNetwork = remembered(network.simulateNetwork);

export function plot(options) {
  for (const mark of options.marks.flat(9).filter((mark) => mark?.ariaLabel === "dot")) {
    const { rows } = readRows("data", mark.data);
    const hidden = rows.filter((row) =>
      ["x", "y"].some((axis) => isOutside(row, mark, axis, options[axis]))
    );
    if (hidden.length <= MOST_HIDDEN * rows.length) continue;
    throw new Error(` "${options.y.label}" hides ${hidden.length} of ${rows.length} points.`);
  }
  return display.plot(options);
}

function isOutside(row, mark, axis, { domain = [], type } = {}) {
  const value = row[mark.channels[axis].value];
  // A logarithmic axis of error rates ends where the reader's interest does.
  if (type === "log" || typeof domain[0] !== "number" || typeof value !== "number") return false;
  return value < domain[0] || value > domain.at(-1);
}
