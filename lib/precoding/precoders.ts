// The list of precoders, and the adapter that lets a user's function join it.
import { distinct } from "../numeric/lists.ts";
import { checkBoolean, checkChoice } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError, quote } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import type { ParameterValues } from "../options/parameters.ts";
import { claimName, OwnCode } from "../runtime/own_code.ts";
import { isModulePath } from "../runtime/own_module.ts";
import type { OwnPrecoder, Precoder, PrecoderFunction, PrecoderParameters } from "./precoder.ts";
import { RZF } from "./rzf.ts";
import { TIME_REVERSAL } from "./time_reversal.ts";
import { WMMSE } from "./wmmse.ts";
import { ZF } from "./zf.ts";

const LIST = [
  ZF,
  RZF,
  TIME_REVERSAL,
  { ...TIME_REVERSAL, name: "mrt" },
  WMMSE,
] as const;

const PRECODERS: readonly Precoder[] = LIST;

/** What textbooks also call them, above all as detectors. A row keeps the name that was given. */
export const OTHER_NAMES: ReadonlyMap<unknown, string> = new Map([["mr", "tr"], ["mrc", "tr"], [
  "mmse",
  "rzf",
], ["lmmse", "rzf"]]);

type OptionsOf<List> = List extends readonly [Precoder<infer Options>, ...infer Rest]
  ? Options & OptionsOf<Rest>
  : unknown;

/** The options that built-in precoders declare. */
export type BuiltInPrecoderOptions = Omit<OptionsOf<typeof LIST>, never>;

export const PRECODER_FIELDS: Record<keyof BuiltInPrecoderOptions, Field> = Object.assign(
  {},
  ...PRECODERS.map(({ fields }) => fields),
);

export const PRECODER_NAMES: readonly string[] = PRECODERS.map(({ name }) => name);

/**
 * Zero forcing (7), regularized zero forcing (10), time reversal (also `"mrt"`), weighted MMSE, or what a user's
 * own is called.
 */
export type PrecoderName = "zf" | "rzf" | "tr" | "wmmse" | (string & Record<never, never>);

type PrecoderSettings = BuiltInPrecoderOptions & { readonly set?: ParameterValues };

const SYMBOL_ADVICE = Object.fromEntries(
  ["symbols", "spectra", "taps"].map((name) => [name, `for ${name}, export sees = "symbols"`]),
);

/** The precoder of a built-in name or of a function, which gets none of the names that are `taken`. */
export function findPrecoder(
  choice: unknown = "rzf",
  options: PrecoderSettings = {},
  taken: Set<unknown> = new Set(),
): Precoder {
  if (typeof choice === "function") {
    const own = choice as OwnPrecoder;
    return ownPrecoder(own, claimName(own, "precoder", taken), options.set);
  }
  const builtIn = PRECODERS.find(({ name }) => name === (OTHER_NAMES.get(choice) ?? choice));
  if (builtIn) return withParameters({ ...builtIn, name: choice as string }, options);
  if (isModulePath(choice)) {
    throw inputError(
      "wrong-type",
      `This call cannot wait for the module ${
        quote(String(choice))
      }; import it, and pass its function as `,
      option("precoder"),
      ".",
    );
  }
  throw inputError(
    "unknown-choice",
    option("precoder"),
    ` must be one of ${PRECODER_NAMES.join(", ")}, a function, or the path of a .ts or .js ` +
      `module, but is ${quote(choice)}.`,
  );
}

/** Several precoders, of which a user's own gets a number where its name is taken. */
export function findPrecoders(
  choices: readonly unknown[],
  options: PrecoderSettings = {},
): Precoder[] {
  const taken = new Set(choices);
  return distinct(choices).map((choice) => findPrecoder(choice ?? null, options, taken));
}

function withParameters(precoder: Precoder, options: object): Precoder {
  const fields: Record<string, Field> = precoder.fields ?? {};
  const values = Object.keys(fields).map((
    key,
  ) => [key, readOption(fields, options as PrecoderParameters, key)]);
  return { ...precoder, parameters: Object.fromEntries(values) };
}

/** The options that are given for a built-in precoder that does not run. */
export function idlePrecoderKeys(precoders: readonly Precoder[], options: object): string[] {
  const isUsed = (key: string): boolean => precoders.some(({ fields }) => fields && key in fields);
  return Object.keys(PRECODER_FIELDS).filter((key) =>
    (options as PrecoderParameters)[key] !== undefined && !isUsed(key)
  );
}

export function ownPrecoder(own: OwnPrecoder, name: string, set?: ParameterValues): Precoder {
  const sees = checkChoice(
    `The export sees of ${name}`,
    own.sees ?? "bins",
    ["bins", "band", "symbols"] as const,
  );
  const setsPowers = checkBoolean(`The export setsPowers of ${name}`, own.setsPowers ?? false);
  return {
    name,
    matrix: own as PrecoderFunction,
    own: new OwnCode(own, { role: "precoder", name, set, advice: SYMBOL_ADVICE }),
    sees,
    setsPowers: setsPowers || sees === "symbols",
  };
}
