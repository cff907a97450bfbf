// From a channel array with named axes to taps [realization, antenna, user, tap].
import { ComplexArray } from "../../numeric/complex_array.ts";
import { checkChoice, checkCount, checkNumber } from "../../options/checks.ts";
import { diagnostic, type MessagePart, option } from "../../options/diagnostics.ts";
import { InputError, inputError } from "../../options/errors.ts";
import { LIMITS } from "../../options/limits.ts";
import { samplePaths } from "../paths.ts";
import { binsToTaps, countFaintBins } from "./bins.ts";
import type { ChannelSet, ReadingOptions } from "./channel_set.ts";
import { Layout } from "./layout.ts";
import { delayOfEachGain } from "./path_delays.ts";
import { hasImaginary } from "./placement.ts";
import { sharedCopy } from "./shared_zeros.ts";

/** The option that gives the delays: of an array in memory, or of one in a file. */
type DelaysKey = "delays" | "delayVar";

/** Checks what can be checked before any number is read. Messages call the array `name`. */
export function layOutChannel(
  name: string,
  shape: readonly number[],
  axes: readonly string[],
  options: ReadingOptions,
  delaysKey: DelaysKey,
): Layout {
  const domain = findDomain(name, axes, options, delaysKey);
  const wanted = ["realization", "time", "antenna", "user", domain];
  const layout = new Layout(name, shape, axes, wanted, options.select);
  const [, , antennas, , length] = layout.shape;
  const lengthOf = (
    axis: string,
  ): MessagePart[] => [`The number of ${axis}s that `, option("axes"), " gives"];
  checkCount(lengthOf("antenna"), antennas, 1, LIMITS.antennas);
  checkCount(lengthOf(domain), length, 1, LIMITS.frameLength);
  return layout;
}

/**
 * A set at the array's own scale, from the `array` that `layout` has placed, which is overwritten.
 */
export function arrangeTaps(
  array: ComplexArray,
  layout: Layout,
  options: ReadingOptions,
): Omit<ChannelSet, "pathLossDb" | "referencePowerDb"> {
  const [realizations, timeSteps, antennas, users, length] = layout.shape;
  const { name, axes } = layout;
  const seconds = axes.includes("path")
    ? delayOfEachGain(options.delays, array, layout)
    : undefined;
  checkFinite(array, layout);
  const warnings = hasImaginary(array.data) ? [] : [
    diagnostic(
      "purely-real",
      `${name} is purely real; if its imaginary parts are stored apart, call their axis ` +
        "part in ",
      option("axes"),
      ", or name their variable in the file with ",
      option("imagVar"),
      ".",
    ),
  ];
  const asSet = ({ data, shape }: ComplexArray): Pick<ChannelSet, "channels" | "timeSteps"> => ({
    channels: new ComplexArray([realizations * timeSteps, antennas, users, shape.at(-1)!], data),
    ...axes.includes("time") && { timeSteps },
  });
  if (seconds) {
    // The steps of one realization share a first arrival, as its antennas do, so that a drift ages
    // it.
    const joined = ({ data }: ComplexArray): ComplexArray =>
      new ComplexArray([realizations, timeSteps * antennas, users, length], data);
    const { sampleRate, pulse } = options;
    const sampling = { sampleRate: sampleRate!, pulse };
    const { taps, paths, warnings: pulseWarnings, ...rest } = samplePaths(
      joined(array),
      joined(seconds),
      sampling,
    );
    return {
      ...asSet(taps),
      ...rest,
      ...paths && { paths: { ...paths, delays: sharedCopy(paths.delays) } },
      diagnostics: [...warnings, ...pulseWarnings],
    };
  }
  if (!axes.includes("bin")) {
    const faint = countFaintBins(array);
    if (faint > 0) {
      warnings.push(
        diagnostic(
          "faint-bins",
          `The ${length} taps of ${name} have next to nothing in ${faint} of their ${length} ` +
            "bins, and symbols are sent there all the same; if those are guard bins, give the " +
            "channel along an axis bin, with zeros in them.",
        ),
      );
    }
    return { ...asSet(array), diagnostics: warnings };
  }
  const { taps, ...rest } = binsToTaps(array, options.binOrder === "centred");
  if (rest.usedBins) {
    const used = rest.usedBins.length;
    warnings.push(
      diagnostic(
        "empty-bins",
        `${name} has nothing in ${length - used} of its ${length} bins; these empty bins ` +
          `carry no symbols, power or noise, and rates and Eb/N0 count the other ${used}. They ` +
          "also hide how long the channel is, so a short prefix leaks more than it would in " +
          "truth.",
      ),
    );
  }
  return { ...asSet(taps), ...rest, frameLength: length, diagnostics: warnings };
}

/** Refuses NaN and infinity, at the indices that the file has. */
export function checkFinite({ data }: ComplexArray, layout: Layout): void {
  for (let at = 0; at < data.length; at++) {
    if (Number.isFinite(data[at])) continue;
    throw new InputError(
      `${layout.name} has ${data[at]} at ${layout.describe(at)}; every entry must be finite.`,
    );
  }
}

/** The axis along which the response runs. A narrowband channel has one tap. */
function findDomain(
  name: string,
  axes: readonly string[],
  options: ReadingOptions,
  delaysKey: DelaysKey,
): string {
  const { binOrder, delays, sampleRate, pulse } = options;
  const [domain = "tap", other] = ["tap", "bin", "path"].filter((axis) => axes.includes(axis));
  if (other !== undefined) {
    throw inputError(
      "bad-axes",
      option("axes"),
      ` names both ${domain} and ${other}; keep one of tap, bin and path.`,
    );
  }
  const owners = [
    ["binOrder", binOrder, "bin"],
    [delaysKey, delays, "path"],
    ["sampleRate", sampleRate, "path"],
    ["pulse", pulse, "path"],
  ] as const;
  for (const [key, value, owner] of owners) {
    if (value === undefined || owner === domain) continue;
    throw inputError(
      "no-effect",
      option(key),
      ` applies to a ${owner} axis, but the axes are ${axes}; drop it or correct `,
      option("axes"),
      ".",
    );
  }
  checkChoice("binOrder", binOrder ?? "fft", ["fft", "centred"]);
  if (domain !== "path") return domain;
  if (delays === undefined) {
    throw inputError(
      "missing-option",
      `${name} has a path axis, which needs delays in seconds; give them with `,
      option(delaysKey),
      ".",
    );
  }
  if (sampleRate === undefined) {
    throw inputError(
      "missing-option",
      `${name} has a path axis, which needs a sample rate in hertz; give it with `,
      option("sampleRate"),
      ".",
    );
  }
  checkNumber("sampleRate", sampleRate, 1, 1e12);
  return domain;
}
