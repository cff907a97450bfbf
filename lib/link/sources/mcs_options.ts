// The MCS of a link: one for all the users, one for each, or the best that each frame allows.
import {
  MCS_FIELDS,
  type McsOptions,
  type TransportFormat,
  transportFormat,
} from "../../coding/mcs.ts";
import { asList } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Field, readOption } from "../../options/fields.ts";
import type { Precoder } from "../../precoding/precoder.ts";

/** Which modulation and coding schemes a link uses. */
export interface LinkMcsOptions extends Pick<McsOptions, "mcsTable"> {
  /**
   * The MCS index, from 0 to 28 in table 1 and to 27 in table 2, or one for each user. `"best"` gives
   * each user, in each frame, the highest that is predicted to lose at most 10 % of its blocks.
   */
  mcs?: number | readonly number[] | "best";
}

export const LINK_MCS_FIELDS: Readonly<Record<keyof LinkMcsOptions, Field>> = {
  ...MCS_FIELDS,
  mcs: {
    ...MCS_FIELDS.mcs,
    kind: "numbers-or-word",
    placeholder: "list",
    help:
      "send 5G NR transport blocks: an MCS index, one for each user, or best, to choose in each frame",
    word: "best",
  },
};

/**
 * The indices that a link with a code always has: one for all the users, one for each, or none
 * under `"best"`.
 */
export function fixedSchemes(options: LinkMcsOptions): readonly number[] {
  const mcs = readOption(LINK_MCS_FIELDS, options, "mcs");
  return mcs === "best" ? [] : asList(mcs);
}

export function formatOf(
  mcs: number,
  { mcsTable }: LinkMcsOptions,
  symbols: number,
): TransportFormat {
  return transportFormat({ mcs, mcsTable, frameLength: symbols });
}

export function hasOneModulation(options: LinkMcsOptions): boolean {
  return new Set(fixedSchemes(options).map((mcs) => formatOf(mcs, options, 1).modulation)).size ===
    1;
}

/** Refuses schemes that do not fit the rest of the link. */
export function checkSchemes(
  options: LinkMcsOptions & { readonly ebN0Db?: unknown },
  users: number,
  precoders: readonly Precoder[],
): void {
  if (options.mcs === undefined) return;
  const { length } = fixedSchemes(options);
  if (length > 1 && length !== users) {
    throw inputError(
      "wrong-length",
      option("mcs"),
      ` has ${length} indices, but there are ${users} users; give one for each user, or one for all. To compare schemes, `,
      option("sweep"),
      " them.",
    );
  }
  if (options.mcs !== "best") return;
  if (options.ebN0Db !== undefined) {
    throw inputError(
      "rival-options",
      "Under ",
      option("mcs", "best"),
      " the bits of a frame depend on the SNR; give ",
      option("snrDb"),
      " in place of ",
      option("ebN0Db"),
      ".",
    );
  }
  const nonlinear = precoders.find(({ sees }) => sees === "symbols");
  if (nonlinear === undefined) return;
  throw inputError(
    "rival-options",
    option("mcs", "best"),
    ` needs a SINR before there are symbols, but ${nonlinear.name} sees the symbols; `,
    option("sweep"),
    " the indices instead.",
  );
}
