// The journal's defaults for Plot's scales and axes. Whatever the user gives comes first.
import type * as Plot from "@observablehq/plot";
import { distinct } from "../../numeric/lists.ts";
import { InputError, quote } from "../../options/errors.ts";
import { axisLabel } from "../labels.ts";
import { COLOURS, SHAPES } from "./style.ts";
import type { Survey } from "./survey.ts";

/** A sweep gives null where a key is unset, and Plot would drop that curve. */
const named = (value: unknown): unknown => Number.isNaN(value) ? "none" : value ?? "none";

/** The label that the user gave a scale, or else its first column in words. */
export function labelOf(found: Survey, name: "x" | "y" | "fx" | "fy" | "color" | "symbol"): string {
  const column = found.channels(name).find(({ label }) => label)?.label ?? "";
  const { label = found.options.label } = found.options[name] ?? {};
  return label === undefined ? axisLabel(column) : label ?? "";
}

/** A value as the name of a curve or a facet. A bare number would not say what it is. */
export function nameOf(value: unknown, label: string, tickFormat?: unknown): string {
  if (typeof tickFormat === "function") return String(tickFormat(value));
  const text = valueText(named(value));
  return (typeof value === "string" && text !== "none") || !label ? text : `${label} = ${text}`;
}

/** All scales of a figure whose frame has about this many pixels along each axis. */
export function journalScales(found: Survey, room: Record<"x" | "y", number>): Plot.PlotOptions {
  const [fx, fy] = (["fx", "fy"] as const).map((name) => {
    const given = found.options[name], label = labelOf(found, name);
    const tickFormat = (value: unknown): string => nameOf(value, label, given?.tickFormat);
    const look = name === "fx" ? { tickPadding: 4 } : { tickRotate: 90, tickPadding: 13 };
    return { ...look, ...given, label: null, tickFormat };
  });
  const symbol = found.scale("symbol") && { ...categories(found, "symbol"), range: SHAPES };
  const [x, y] = [position(found, "x", room.x), position(found, "y", room.y)];
  return { x, y, fx, fy, color: colours(found), symbol: { ...symbol, ...found.options.symbol } };
}

/** The labels of ticks: powers of ten on a log scale, and no commas. */
export function tickFormatOf(
  scale: Plot.Scale,
  hasWholeDecades: boolean = false,
): Plot.ScaleOptions["tickFormat"] {
  const { type, domain: [first, ...rest] = [], bandwidth } = scale;
  if (typeof first !== "number") return undefined;
  const sizes = [first, ...rest].map(Math.abs),
    [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  if (type !== "log") {
    return bandwidth !== undefined || first === rest[0] || most >= 1e6 || most < 1e-3
      ? valueText
      : "f";
  }
  // A probability keeps its powers of ten even in a narrow range.
  if (most < 99 * least && most > 1) return valueText;
  const powers = Math.floor(Math.log10(most) + 1e-9) - Math.ceil(Math.log10(least) - 1e-9) + 1;
  if (powers < 2 && !hasWholeDecades) {
    return (tick: number) => withPowerOfTen(tick).replace(/^1×/, "");
  }
  return (tick: number) =>
    /^1\.0+e/.test(tick.toExponential(9)) ? `10^{${Math.round(Math.log10(tick))}}` : "";
}

/** A number in its shortest form, with a power of ten where it is very large or small. */
function valueText(value: unknown): string {
  if (typeof value !== "number") return String(value);
  const tidy = Number(value.toPrecision(12)), size = Math.abs(tidy);
  if (size === 0 || (size >= 1e-3 && size < 1e6)) return String(tidy);
  return withPowerOfTen(tidy);
}

function withPowerOfTen(value: number): string {
  return Number(value.toPrecision(12)).toExponential().replace(/e\+?(.*)/, "×10^{$1}");
}

/** Numbers in rising order, and words in the order in which they come. */
function categories(found: Survey, name: "color" | "symbol"): Plot.ScaleOptions {
  const values = distinct(
    found.channels(name).flatMap(({ value }) => Array.from(value ?? [], named)),
  );
  if (values.every((value) => typeof value === "number")) values.sort((a, b) => a - b);
  return { type: "ordinal", domain: values, transform: named };
}

/** Words, and the few numbers that name curves, take the journal's colours; others take a ramp. */
function colours(found: Survey): Plot.ScaleOptions | undefined {
  const { color: given = {} } = found.options, type = found.scale("color")?.type;
  if (!type || given.scheme || given.range || given.interpolate || /^div/.test(type)) return given;
  const own = categories(found, "color");
  const isFew = [...given.domain ?? own.domain!].length <= COLOURS.length;
  const isCurves = isFew && !given.type && !given.domain &&
    found.channels("color").every(({ mark }) => /^(line|dot|rule|area)$/.test(mark.ariaLabel));
  if (type !== "ordinal" && !isCurves) return { scheme: "viridis", ...given };
  return { ...own, ...isFew ? { range: COLOURS } : { scheme: "turbo" }, ...given };
}

function position(found: Survey, name: "x" | "y", room: number): Plot.ScaleOptions | undefined {
  const given = found.options[name] ?? {}, scale = found.scale(name);
  if ("log" in given) {
    throw new InputError(`${name}.log is an option of figure; write type: "log".`);
  }
  if (scale === undefined) return given;
  const domain = [...scale.domain ?? []], isY = name === "y";
  if (scale.type === "log" && given.domain && new Set(domain.map(Math.sign)).size > 1) {
    throw new InputError(`${name}.domain must be positive on a log axis, but is ${quote(domain)}.`);
  }
  const length = room / ([...found.scale(`f${name}`)?.domain ?? []].length || 1);
  const kinds = found.channels("color").map(({ mark }) => mark.ariaLabel).join();
  const isRamp = found.scale("color")?.type !== "ordinal";
  const isMap = /cell|raster|contour/.test(kinds) || (isRamp && /rect/.test(kinds));
  const ticks = length / (given.tickSpacing ?? (isY ? 34 : 52));
  const own: Plot.ScaleOptions = {
    ticks: Math.max(ticks, 2),
    tickFormat: tickFormatOf(scale, isY && !isMap && !given.domain),
  };
  if (isMap) Object.assign(own, { padding: 0, round: false });
  if (scale.bandwidth !== undefined && typeof domain[0] === "number") {
    const stride = Math.ceil(domain.length * (isY ? 14 : 26) / length);
    own.ticks = domain.filter((_, at) => at % stride === 0);
    own.reverse = isY && !given.domain;
  } else if (scale.bandwidth === undefined && !isMap) {
    own.grid = found.options.grid ?? (given.axis !== null && found.options.axis !== null);
    // Markers keep clear of the frame, but bars stand on it.
    const clear = isY && scale.type === "log" ? { nice: true } : { inset: 7 };
    if (!given.domain) Object.assign(own, clear, isY && domain[0] === 0 && { insetBottom: 0 });
  }
  if (Array.isArray(given.ticks) && typeof domain[0] === "number") own.tickFormat = valueText;
  // Ticks point into the frame.
  const ticksAndLabel = { tickSize: -3.2, tickPadding: 7, labelAnchor: "center" } as const;
  return { ...ticksAndLabel, labelArrow: "none", ...own, ...given };
}
