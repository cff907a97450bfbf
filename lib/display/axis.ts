import { checkBoolean, checkCount, checkKeys } from "../numeric/checks.ts";
import { InputError, quote } from "../numeric/errors.ts";
import { checkText } from "./checks.ts";
import { clamp } from "./geometry.ts";

/** One axis of a figure. */
export interface AxisOptions {
  /** The quantity and its unit, such as `"β_{RZF} (dB)"`. */
  readonly label: string;
  /** The lowest and highest value shown. By default, round numbers that hold all data. */
  readonly domain?: readonly [number, number];
  /** Whether the axis is logarithmic. Default false. */
  readonly log?: boolean;
  /** The values to label, or roughly how many. */
  readonly ticks?: number | readonly number[];
}

/** An axis with its range and ticks settled. */
export interface Axis {
  readonly isLog: boolean;
  readonly domain: readonly [number, number];
  readonly ticks: readonly number[];
  readonly tickLabels: readonly string[];
  readonly minorTicks: readonly number[];
}

/** Refuses options that describe no axis. */
export function checkAxis(name: string, options: AxisOptions): void {
  checkKeys(name, options, ["label", "domain", "log", "ticks"]);
  const { label, domain, log = false, ticks } = options;
  checkText(`${name}.label`, label);
  checkBoolean(`${name}.log`, log);
  const fits = (value: number): boolean => isOnAxis(value, log);
  const kind = log ? "positive numbers" : "finite numbers";
  const isDomain = Array.isArray(domain) && domain.length === 2 && domain.every(fits) &&
    domain[0] < domain[1];
  if (domain !== undefined && !isDomain) {
    throw new InputError(
      `${name}.domain must be two ${kind}, the lower first, but is ${quote(domain)}.`,
    );
  }
  if (!Array.isArray(ticks)) checkCount(`${name}.ticks`, ticks ?? 1, 1, 50);
  else if (!ticks.every(fits)) {
    throw new InputError(`${name}.ticks must hold ${kind}, but is ${quote(ticks)}.`);
  }
}

/** Whether an axis of this kind has a place for `value`. */
export function isOnAxis(value: unknown, isLog: boolean = false): value is number {
  return Number.isFinite(value) && (!isLog || (value as number) > 0);
}

/**
 * Settles an axis that shows `values` with about `tickCount` labels. `padding` is the share of the
 * range to keep clear at each end, so that a flat curve does not hide in the frame.
 */
export function resolveAxis(
  options: AxisOptions,
  values: readonly number[],
  tickCount: number,
  padding: number,
): Axis {
  const isLog = options.log ?? false;
  const count = typeof options.ticks === "number" ? options.ticks : tickCount;
  const given = typeof options.ticks === "object" ? options.ticks : undefined;
  const domain = options.domain ??
    chooseDomain([...values, ...given ?? []], isLog, given ? undefined : count, padding);
  const isShown = (value: number): boolean =>
    Math.abs(share({ isLog, domain }, value) - 0.5) < 0.5001;
  const ticks = given?.filter(isShown) ??
    (isLog ? logTicks(domain, count, isShown) : linearTicks(domain, count));
  const isPowers = isLog && ticks.every((tick) => tick === power(Math.round(Math.log10(tick))));
  const span = isLog ? decades(domain).length : 0;
  const minor = span > 11 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  return {
    isLog,
    domain,
    ticks,
    tickLabels: isPowers
      ? ticks.map((tick) => `10^{${Math.round(Math.log10(tick))}}`)
      : numberLabels(ticks, isLog),
    minorTicks: isPowers && span <= 40
      ? multiples(domain, minor).filter((tick) => isShown(tick) && !ticks.includes(tick))
      : [],
  };
}

/** How far along the axis `value` lies: 0 at its low end and 1 at its high end. */
export function share({ isLog, domain }: Pick<Axis, "isLog" | "domain">, value: number): number {
  const [at, low, high] = [value, ...domain].map((v) => isLog ? Math.log10(Math.max(v, 0)) : v);
  // The limit keeps the open end of an interval finite.
  return clamp((at - low) / (high - low), -1e9, 1e9);
}

/** With no `count` the ticks are the caller's, and the ends are not rounded. */
function chooseDomain(
  values: readonly number[],
  isLog: boolean,
  count: number | undefined,
  padding: number,
): [number, number] {
  const usable = values.filter((value) => isOnAxis(value, isLog));
  if (usable.length === 0) return isLog ? [1, 10] : [0, 1];
  const min = usable.reduce((a, b) => Math.min(a, b));
  const max = usable.reduce((a, b) => Math.max(a, b));
  const isFlat = max - min <= 1e-12 * Math.abs(max);
  if (isLog) {
    if (isFlat) return chooseDomain([min / 2, max * 2], isLog, count, padding);
    const factor = 10 ** (padding * (Math.log10(max) - Math.log10(min)));
    if (count === undefined) return [min / factor, max * factor];
    const [low, high] = [Math.floor(Math.log10(min) + 1e-13), Math.ceil(Math.log10(max) - 1e-13)];
    return [power(Math.max(low, -323)), power(Math.min(high, 308))];
  }
  const margin = isFlat ? Math.abs(max) / 10 || 1 : padding * (max - min);
  // Padding never takes a quantity that has one sign across zero.
  const low = min >= 0 && !isFlat ? Math.max(min - margin, 0) : min - margin;
  const high = max + margin;
  if (count === undefined) return [low, high];
  // Ending on half a step wastes less of the frame than ending on a tick.
  const unit = tickStep([low, high], count) / 2;
  return [Math.floor(low / unit + 1e-9) * unit, Math.ceil(high / unit - 1e-9) * unit];
}

function tickStep([low, high]: readonly [number, number], count: number): number {
  const rough = (high - low) / count;
  const unit = power(Math.floor(Math.log10(rough)));
  return unit * ([1, 2, 5].find((factor) => rough <= 1.45 * factor * unit) ?? 10);
}

function linearTicks(domain: readonly [number, number], count: number): number[] {
  const step = tickStep(domain, count);
  const first = Math.ceil(domain[0] / step - 1e-9);
  const length = Math.floor(domain[1] / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}

function logTicks(
  domain: readonly [number, number],
  count: number,
  isShown: (value: number) => boolean,
): number[] {
  const exponents = decades(domain).filter((exponent) => isShown(power(exponent)));
  if (exponents.length >= 2) {
    const stride = Math.ceil((exponents.length - 1) / (1.5 * count));
    return exponents.filter((exponent) => exponent % stride === 0).map(power);
  }
  const ticks = multiples(domain, [1, 2, 5]).filter(isShown);
  return ticks.length >= 3 ? ticks : linearTicks(domain, count);
}

function decades([low, high]: readonly [number, number]): number[] {
  const first = Math.floor(Math.log10(low));
  return Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, at) => first + at);
}

function multiples(domain: readonly [number, number], factors: readonly number[]): number[] {
  return decades(domain).flatMap((exponent) => factors.map((m) => Number(`${m}e${exponent}`)));
}

/** Parsed, since `10 ** exponent` can be off in its last digit. */
function power(exponent: number): number {
  return Number(`1e${exponent}`);
}

function numberLabels(ticks: readonly number[], isLog: boolean): string[] {
  const tidy = ticks.map((tick) => Number(tick.toPrecision(13)));
  const largest = Math.max(...tidy.map(Math.abs));
  const parts = tidy.map((tick) => tick.toExponential().split("e"));
  if (largest >= 1e6 || largest < 1e-3) {
    return parts.map(([mantissa, exponent]) =>
      mantissa === "0" ? "0" : `${mantissa}×10^{${Number(exponent)}}`
    );
  }
  const decimals = parts.map(([mantissa, exponent]) =>
    clamp((mantissa.split(".")[1]?.length ?? 0) - Number(exponent), 0, 20)
  );
  return tidy.map((tick, at) => tick.toFixed(isLog ? decimals[at] : Math.max(...decimals)));
}
