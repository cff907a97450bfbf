// Rapp's amplifier, on the oversampled signal.
import { Fourier } from "../../kernels/fourier.ts";
import { Rows } from "../../kernels/rows.ts";
import { fromDb } from "../../numeric/decibels.ts";
import { diagnostic, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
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
    const fine = new Fourier(workspace, oversampling! * length);
    const wide = Rows.padded(workspace, 1, 2 * fine.length);
    return ({ address, stride, count }, { antennaPower }) =>
      workspace.kernels.amplifyRows(
        fourier.plan,
        fine.plan,
        address,
        stride,
        count,
        antennaPower * fromDb(backOffDb!),
        wide.address,
      );
  },
};
