// Rapp's amplifier, on the oversampled signal.
import { Rows } from "../../kernels/rows.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { once } from "../../numeric/once.ts";
import { diagnostic, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import { binFrequency } from "../../precoding/request.ts";
import type { TransmitterKind } from "./transmitter.ts";

/** The amplifier. */
export interface AmplifierOptions {
  /** How far its saturation lies above an antenna's share of the budget. Default: no amplifier. */
  backOffDb?: number;
  /** Samples per symbol in the amplifier, and at which peaks are sought. Default: 4. */
  oversampling?: number;
}

export const OVERSAMPLING_FIELD: Field = {
  kind: "number",
  placeholder: "n",
  help: "samples per symbol for the peak search and the amplifier",
  default: 4,
  range: [1, 16],
  whole: true,
};

/** This band and one to each side. */
const LEAST_OVERSAMPLING = 3;
/** A frame is taken as periodic, so a shorter one has too few peaks between its samples. */
const LEAST_FRAME_LENGTH = 8;
/** Past this back-off, the rounding of singles would show in the leakage. */
const MOST_SINGLE_BACK_OFF_DB = 20;

export const AMPLIFIER: TransmitterKind<AmplifierOptions> = {
  fields: {
    backOffDb: {
      kind: "number",
      placeholder: "db",
      help: "input back-off of Rapp's amplifier",
      range: [0, 60],
      unit: "dB",
    },
    oversampling: OVERSAMPLING_FIELD,
  },
  settings(options) {
    const { backOffDb } = options;
    if (backOffDb === undefined) return undefined;
    if (backOffDb < 0) {
      throw inputError(
        "out-of-range",
        option("backOffDb"),
        ` is ${backOffDb}, but a back-off counts down from saturation; give ${-backOffDb} ` +
          `for a mean power ${-backOffDb} dB under it.`,
      );
    }
    const oversampling = readOption(AMPLIFIER.fields, options, "oversampling");
    if (oversampling < LEAST_OVERSAMPLING) {
      throw inputError(
        "out-of-range",
        "An ",
        option("oversampling"),
        ` of ${oversampling} would fold the amplifier's leakage back into the band; use ` +
          `at least ${LEAST_OVERSAMPLING}.`,
      );
    }
    return { backOffDb: readOption(AMPLIFIER.fields, options, "backOffDb"), oversampling };
  },
  warning: (_, frameLength) =>
    frameLength < LEAST_FRAME_LENGTH
      ? diagnostic(
        "short-frame",
        "A ",
        option("frameLength"),
        ` of ${frameLength} is too short to show the amplifier's leakage; use at ` +
          `least ${LEAST_FRAME_LENGTH}.`,
      )
      : undefined,
  create({ backOffDb, oversampling }, fourier) {
    const { workspace, length } = fourier;
    const room = Rows.packed(workspace, oversampling!, length + 1);
    const ramps = once(() => writeRamps(room));
    const scratch = workspace.reserve(workspace.kernels.amplifierScratchBytes(length));
    return ({ address, stride, count }, { antennaPower, precision = "double" }) =>
      workspace.kernelsIn(backOffDb! > MOST_SINGLE_BACK_OFF_DB ? "double" : precision).amplifyRows(
        fourier.plan,
        address,
        stride,
        count,
        antennaPower * fromDb(backOffDb!),
        ramps().address,
        oversampling!,
        scratch,
      );
  },
};

/** Row p advances a signal by p/rows of a sample: exp(2πi·f·p/rows) in each bin, and then at f = 1. */
function writeRamps(ramps: Rows): Rows {
  const bins = ramps.length - 1;
  for (let phase = 0; phase < ramps.count; phase++) {
    const row = ramps.view(phase);
    for (let bin = 0; bin <= bins; bin++) {
      const angle = 2 * Math.PI * (bin < bins ? binFrequency(bin, bins) : 1) * phase / ramps.count;
      row[2 * bin] = Math.cos(angle);
      row[2 * bin + 1] = Math.sin(angle);
    }
  }
  return ramps;
}
