// The list of transmitter stages, in the order in which a signal meets them.
import type { Fourier } from "../../kernels/fourier.ts";
import type { Diagnostic } from "../../options/diagnostics.ts";
import type { Field } from "../../options/fields.ts";
import type { ParameterValues } from "../../options/parameters.ts";
import { AMPLIFIER } from "./amplifier.ts";
import { DAC } from "./dac.ts";
import { OWN_TRANSMITTER } from "./own.ts";
import { RECIPROCITY } from "./reciprocity.ts";
import type { TransmitterKind, TransmitterStage } from "./transmitter.ts";

const LIST = [
  OWN_TRANSMITTER,
  DAC,
  AMPLIFIER,
  RECIPROCITY,
] as const;

type OptionsOf<List> = List extends readonly [TransmitterKind<infer Options>, ...infer Rest]
  ? Options & OptionsOf<Rest>
  : unknown;

/** The base station's hardware. Default: ideal. */
export type TransmitterOptions = OptionsOf<typeof LIST>;

const KINDS: readonly TransmitterKind<TransmitterOptions>[] = LIST;

export const TRANSMITTER_FIELDS: Record<keyof TransmitterOptions, Field> = Object.assign(
  {},
  ...KINDS.map(({ fields }) => fields),
);

/** The settings of all the stages that are on; undefined where none is. */
export function transmitterSettings(options: TransmitterOptions): TransmitterOptions | undefined {
  const settings = KINDS.map((kind) => kind.settings(options)).filter(Boolean);
  return settings.length > 0 ? Object.assign({}, ...settings) : undefined;
}

export function transmitterWarnings(
  options: TransmitterOptions,
  frameLength: number,
): Diagnostic[] {
  return KINDS.flatMap((kind) => {
    const settings = kind.settings(options);
    return (settings && kind.warning?.(settings, frameLength)) ?? [];
  });
}

/** All the stages, those that are a gain for each antenna, or the others, which users have too. */
type StageChoice = "all" | "gains" | "nonlinear";

function kindsThatAreOn(
  options: TransmitterOptions,
  which: StageChoice,
): TransmitterKind<TransmitterOptions>[] {
  return KINDS.filter(({ isGain }) => which === "all" || which === (isGain ? "gains" : "nonlinear"))
    .filter((kind) => kind.settings(options) !== undefined);
}

export function hasStages(options: TransmitterOptions, which: StageChoice): boolean {
  return kindsThatAreOn(options, which).length > 0;
}

export function createStages(
  options: TransmitterOptions & { readonly set?: ParameterValues },
  fourier: Fourier,
  which: StageChoice = "all",
): TransmitterStage[] {
  return kindsThatAreOn(options, which).map((kind) =>
    kind.create(kind.settings(options)!, fourier, options.set)
  );
}
