// The command that precodes a user's symbols for a user's channel.
import type { ChannelSet } from "../channel/sets/channel_set.ts";
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import { CHANNEL_FILE_FIELDS, splitReading } from "../io/channel_fields.ts";
import type { LoadSymbolsOptions } from "../io/mod.ts";
import type { CalibrateOptions, PrecodeOptions, PrecodingOptions } from "../mod.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { fromDb, toDb } from "../numeric/decibels.ts";
import { sum } from "../numeric/lists.ts";
import { checkChoice, checkCount } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, rethrowWithKeys } from "../options/errors.ts";
import { ignoresNoise } from "../precoding/power_rules.ts";
import type { ScaleFactors } from "../precoding/scale_factors.ts";
import { pathLossesDb } from "../theory/checks.ts";
import { type CommandSpec, type Flags, pick, required } from "./command.ts";
import { FORMAT_FIELD, noteLoading, rowPrinter, warn } from "./output.ts";

/** One frame's power swings by itself; past this the scale factors are the likelier cause. */
const POWER_WARNING_DB = 2;

export const precodeCommand: CommandSpec = {
  usage: "precode",
  summary: "precode your symbols for your channel, and print each user's scale factor",
  fields: {
    channel: { kind: "text", placeholder: "file", help: "the channel (required)" },
    ...CHANNEL_FILE_FIELDS,
    ...pick(SCENARIO_FIELDS, "sampleRate", "pulse"),
    realization: {
      kind: "number",
      placeholder: "index",
      help: "which realization, from 0 (default: the only one)",
    },
    symbols: { kind: "text", placeholder: "file", help: "the symbols (required)" },
    symbolsVar: {
      kind: "text",
      placeholder: "name",
      help: "the array in that file (default: its only one)",
    },
    symbolsAxes: {
      kind: "words",
      placeholder: "list",
      help: "its axes in order (default: user,symbol)",
    },
    out: {
      kind: "text",
      placeholder: "file",
      help: "the .npy, .mat or .csv file for [antenna, prefix + sample] (required)",
    },
    snrDb: { kind: "number", placeholder: "db", help: "input SNR 1/σ² (required, but for zf)" },
    precoder: {
      kind: "word",
      placeholder: "name",
      help: "zf, rzf, tr, or your own .ts or .js file (default: rzf)",
    },
    ...pick(
      SCENARIO_FIELDS,
      "power",
      "normalization",
      "regularization",
      "cyclicPrefix",
      "waveform",
    ),
    pathLossDb: {
      kind: "numbers",
      placeholder: "list",
      help: "one value for all, or one per user (default: the file's)",
    },
    scaling: {
      kind: "word",
      placeholder: "kind",
      help: "wishart or calibrated (default: calibrated)",
    },
    ...FORMAT_FIELD,
  },
  example: "precode --channel h.npy --axes antenna,user,tap --symbols s.npy --snr-db 3 --out x.npy",
  async run(flags) {
    const printRows = rowPrinter(flags);
    const out = required(flags, "out");
    const { checkNotInput } = await import("../io/files.ts");
    await checkNotInput("out", out, ["channel", "symbols"].map((key) => required(flags, key)));
    const { set, symbols } = await loadInputs(flags);
    const { foldTaps } = await import("../channel/taps.ts");
    const frameLength = set.usedBins ? set.frameLength! : symbols.shape[1];
    const channel = foldTaps(chooseRealization(set, flags), set.span, frameLength);
    const [antennas, users, length] = channel.shape;
    const { cyclicPrefix = length - 1, waveform } = flags;
    const pathLossDb = pathLossesDb((flags.pathLossDb ?? set.pathLossDb) as number[], users);
    const factors = await findFactors(set, frameLength, { ...flags, pathLossDb });
    const { precode } = await import("../link/steps/precode.ts");
    const samples = precode(
      { channel, symbols, factors, cyclicPrefix, waveform } as PrecodeOptions,
    );
    const { saveArray } = await import("../io/save_array.ts");
    await saveArray({ file: out, array: samples, var: "samples", axes: ["antenna", "sample"] });

    const { shortPrefixWarning } = await import("../link/framing.ts");
    const leak = shortPrefixWarning(cyclicPrefix as number, length - 1);
    if (leak) warn(leak);
    const budget = sum(factors.userPower) * symbols.meanPower() * symbols.shape[1] / frameLength;
    const excessDb = toDb(samples.meanPower() * antennas / budget);
    if (flags.scaling === "wishart" && Math.abs(excessDb) > POWER_WARNING_DB) {
      warn(
        `This frame's power is ${excessDb.toFixed(1)} dB off its budget; try --scaling calibrated.`,
      );
    }
    printRows(Array.from({ length: users }, (_, user) => ({
      user,
      pathLossDb: pathLossDb[user],
      userPower: factors.userPower[user],
      alpha: factors.alpha[user],
      beta: factors.beta,
      userScale: factors.userScale[user],
      // The file's own channel has its power where the model's has the path loss.
      userScaleOnFile: factors.userScale[user] *
        fromDb(
          (set.pathLossDb[user] - set.referencePowerDb - pathLossDb[user]) / 2,
        ),
    })));
  },
};

async function loadInputs(flags: Flags): Promise<{ set: ChannelSet; symbols: ComplexArray }> {
  const { loadChannel } = await import("../io/load_channel.ts");
  const { loadSymbols } = await import("../io/load_symbols.ts");
  const { symbolsVar, symbolsAxes } = flags;
  const symbolFile = { file: required(flags, "symbols"), var: symbolsVar, axes: symbolsAxes };
  const loading = (await import("../display/progress_bar.ts")).progressBar("Loading");
  const set = await loadChannel({
    ...splitReading(flags).reading,
    file: required(flags, "channel"),
    onProgress: loading,
  })
    .finally(loading.close);
  (await import("../channel/sets/presence.ts")).checkServable(set);
  // Here `var` and `axes` are the channel's, so an error about the symbols names their own.
  const symbols = await loadSymbols(symbolFile as LoadSymbolsOptions)
    .catch((error) => rethrowWithKeys(error, { var: "symbolsVar", axes: "symbolsAxes" }));
  const users = set.channels.shape[2];
  if (symbols.shape[0] !== users) {
    throw inputError(
      "size-mismatch",
      `The symbols are for ${symbols.shape[0]} users, but the channel has ${users}; check `,
      option("symbolsAxes"),
      " and ",
      option("axes"),
      ".",
    );
  }
  noteLoading(set, flags.pathLossDb !== undefined);
  return { set, symbols };
}

function chooseRealization({ channels }: ChannelSet, { realization }: Flags): ComplexArray {
  const [count] = channels.shape;
  if (realization === undefined && count > 1) {
    throw inputError(
      "missing-option",
      `The channel has ${count} realizations; choose one with `,
      option("realization"),
      ".",
    );
  }
  return channels.slice(checkCount("realization", realization ?? 0, 0, count - 1));
}

async function findFactors(set: ChannelSet, length: number, flags: Flags): Promise<ScaleFactors> {
  const { calibrate, SCALINGS } = await import("../link/steps/calibrate.ts");
  const { checkSetLength } = await import("../link/framing.ts");
  const { scaleFactors } = await import("../link/steps/scale_factors.ts");
  const { findPrecoder } = await import("../precoding/precoders.ts");
  const { isModulePath, loadOwn } = await import("../runtime/own_module.ts");
  const { power, regularization, pathLossDb, normalization = "ensemble" } = flags;
  const precoder = isModulePath(flags.precoder)
    ? await loadOwn("precoder", flags.precoder)
    : flags.precoder;
  // ZF and time reversal are the same at every SNR, until an allocation weighs the noise.
  const isSnrFree = ignoresNoise(power)
    ? [0, Infinity].includes(findPrecoder(precoder).gram?.regularization(1) ?? 1)
    : precoder === "zf" && power !== "max-sum-rate" && normalization === "ensemble";
  const snrDb = isSnrFree ? Number(flags.snrDb ?? 0) : Number(required(flags, "snrDb"));
  const options = { precoder, power, regularization, pathLossDb } as PrecodingOptions;
  const [, antennas, users] = set.channels.shape;
  const frameLength = checkSetLength(set, length);
  if (checkChoice("scaling", flags.scaling ?? "calibrated", SCALINGS) === "calibrated") {
    return calibrate(
      { ...options, normalization, snrDb, channel: set, frameLength } as CalibrateOptions,
    );
  }
  const { warningsOf } = await import("../channel/sets/presence.ts");
  for (const warning of warningsOf(set)) warn(warning);
  if (normalization === "ensemble" && !set.usedBins) {
    return scaleFactors({ ...options, snrDb, antennas, users });
  }
  throw inputError(
    "unfit-scaling",
    "The paper's scale factors cover neither ",
    option("normalization"),
    " bin nor empty bins; leave ",
    option("scaling"),
    " out.",
  );
}
