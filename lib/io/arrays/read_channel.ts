// The channel set in a file of arrays.
import { layOutChannel } from "../../channel/sets/arrange_taps.ts";
import { CHANNEL_AXES } from "../../channel/sets/axes.ts";
import type { ChannelSet, ReadingOptions } from "../../channel/sets/channel_set.ts";
import { finishChannelSet } from "../../channel/sets/create_set.ts";
import { Placement } from "../../channel/sets/placement.ts";
import { sharedZeros } from "../../channel/sets/shared_zeros.ts";
import { countEntries, stridesOf } from "../../numeric/algebra/shapes.ts";
import type { ComplexArray } from "../../numeric/complex_array.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { inputError, quote } from "../../options/errors.ts";
import type { Progress } from "../../simulation/run_options.ts";
import type { ArrayFile } from "./array_file.ts";
import { nameAxes, readWhole } from "./named_axes.ts";
import type { NumericVariable } from "./variable.ts";

/** Which of a file's variables make the channel, and what their axes mean. */
export interface ReadChannelOptions extends Omit<ReadingOptions, "delays" | "axes"> {
  /**
   * A name such as "H" or "setup.h"; "H{:}" and "ue(:).h" stack the elements as a new first axis.
   * Default: the file's only numeric array.
   */
  var?: string;
  /** The variable that holds the imaginary parts, where `var` holds the real ones. */
  imagVar?: string;
  /** The variable that holds the delays in seconds, for a `path` axis. */
  delayVar?: string;
  /**
   * A name for each axis in the file's order, from `realization`, `time`, `antenna`, `user`, `part`
   * and one of `tap`, `bin` or `path`. Axes of one name are flattened. Only a CSV names its own.
   */
  axes?: readonly string[];
  /** Told how many per cent are read. */
  onProgress?: (progress: Progress) => void;
}

export function readChannel(file: ArrayFile, options: ReadChannelOptions): Promise<ChannelSet> {
  return file.use(async () => {
    const { imagVar, delayVar, onProgress } = options;
    const gains = await file.choose(options.var, "var", [imagVar, delayVar]);
    const label = file.labelOf(gains);
    const imaginary = imagVar === undefined
      ? undefined
      : await chooseImaginary(file, imagVar, gains);
    const named = nameAxes(label, gains, options.axes, CHANNEL_AXES);
    const { shape } = named;
    const { axes, delays, warnings } = await readDelays(file, gains, named.axes, options);
    const reading = { ...options, axes, delays };
    const layout = layOutChannel(label, shape, axes, reading, "delayVar");

    const placed = sharedZeros(layout.shape);
    const total = countEntries(shape) * (gains.isReal && !imaginary ? 1 : 2);
    const onNumbers = onProgress && percentCounter(total, onProgress);
    const into = new Placement({ layout, data: placed.data, onNumbers });
    await gains.read(into);
    await imaginary?.read(into.imaginary());
    const set = finishChannelSet(placed, layout, reading, warnings);
    onProgress?.({ done: 100, total: 100 });
    return set;
  });
}

async function chooseImaginary(
  file: ArrayFile,
  name: string,
  real: NumericVariable,
): Promise<NumericVariable> {
  const imaginary = await file.choose(name, "imagVar");
  const form = ({ shape, ragged = [] }: NumericVariable): string => `${shape};${ragged}`;
  if (real.isReal && imaginary.name !== real.name && form(imaginary) === form(real)) {
    return imaginary;
  }
  const describe = ({ name, isReal, shape }: NumericVariable): string =>
    `${quote(name)} is ${isReal ? "real" : "complex"} [${shape.join(", ")}]`;
  throw inputError(
    "bad-variable",
    `In ${file.name}, ${describe(real)} and ${describe(imaginary)}; name two different ` +
      "real arrays of one shape with ",
    option("var"),
    " and ",
    option("imagVar"),
    ".",
  );
}

/**
 * A CSV's column of delays is never passed over: it makes the taps paths, or it must restate them.
 */
async function readDelays(
  file: ArrayFile,
  gains: NumericVariable,
  axes: readonly string[],
  { delayVar, sampleRate }: ReadChannelOptions,
): Promise<{ axes: readonly string[]; delays?: ComplexArray; warnings?: Diagnostic[] }> {
  const [column] = gains.axes ? await file.list("delay") : [];
  const name = delayVar ?? column?.name;
  if (name === undefined) return { axes };
  const variable = await file.choose(name, "delayVar");
  const delays = await readWhole(file.labelOf(variable), variable, NaN);
  if (!column || axes.includes("path")) return { axes, delays };
  if (axes.includes("tap") && sampleRate !== undefined) {
    return { axes: axes.map((axis) => axis === "tap" ? "path" : axis), delays };
  }
  if (axes.includes("tap") && isEvenlySpaced(delays, axes.lastIndexOf("tap"))) {
    const warning = diagnostic(
      "even-delays",
      `The column delay of ${file.name} is evenly spaced, so each tap is taken as one ` +
        "sample; give ",
      option("sampleRate"),
      " to place the taps by their delays.",
    );
    return { axes, warnings: [warning] };
  }
  const remedy = axes.includes("tap")
    ? ["give ", option("sampleRate"), " in hertz"]
    : ["add a column path"];
  throw inputError(
    "unused-delays",
    `${file.name} has a column delay; `,
    ...remedy,
    " so that it is used, or remove it.",
  );
}

function isEvenlySpaced({ data, shape }: ComplexArray, axis: number): boolean {
  const stride = 2 * stridesOf(shape)[axis];
  const period = data[stride] - data[0];
  for (let at = 0; at < data.length; at += 2) {
    if (Math.floor(at / stride) % shape[axis] === 0) continue;
    if (!(Math.abs(data[at] - data[at - stride] - period) < 0.01 * period)) return false;
  }
  return true;
}

/** The last per cent is kept for what follows the reading. */
function percentCounter(
  total: number,
  onProgress: (progress: Progress) => void,
): (count: number) => void {
  let read = 0;
  let shown = 0;
  return (count) => {
    read += count;
    const done = Math.min(99, Math.floor(100 * read / total));
    if (done <= shown) return;
    shown = done;
    onProgress({ done, total: 100 });
  };
}
