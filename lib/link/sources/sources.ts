// The choice of a source.
import type { Field } from "../../options/fields.ts";
import { constellation, type Modulation, MODULATION_FIELD } from "../../theory/constellation.ts";
import { codedSource } from "./coded.ts";
import { LINK_MCS_FIELDS, type LinkMcsOptions } from "./mcs_options.ts";
import type { Source } from "./source.ts";
import { uncodedSource } from "./uncoded.ts";

/** What the users are sent. */
export interface SourceOptions extends LinkMcsOptions {
  /** Naming one also counts bit and symbol errors. Default: `"qpsk"` or the MCS's, not counted. */
  modulation?: Modulation;
}

export const SOURCE_FIELDS: Record<keyof SourceOptions, Field> = {
  modulation: MODULATION_FIELD,
  ...LINK_MCS_FIELDS,
};

/** The source for frames of `symbols` symbols. It is also made from a stored scenario. */
export function createSource(options: SourceOptions, symbols: number): Source {
  return options.mcs === undefined
    ? uncodedSource([constellation(options.modulation)])
    : codedSource(options, symbols);
}
