// A look-up table for a link on which all users have one covariance.

import type { ChannelModel } from "../../channel/model.ts";
import { type ChannelOptions, createModel, modelWarnings } from "../../channel/models.ts";
import { checkChoice, checkKeys } from "../../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import type { KnowledgeOptions } from "../../precoding/link_point.ts";
import type { UniformStatistics } from "../../precoding/precoder.ts";
import { RZF } from "../../precoding/rzf.ts";
import { digestNow } from "../../runtime/digest.ts";
import {
  type LookupTable,
  type LookupTableOptions,
  type TableLink,
  tabulate,
} from "../../theory/lookup_table.ts";
import { Ensemble } from "../estimation/ensemble.ts";
import { EnsembleTheory } from "../theory/ensemble_theory.ts";
import { isRough } from "../theory/roughness.ts";

/** Options of {@linkcode buildLookupTable}, for any link that a table can describe. */
export interface LinkTableOptions
  extends
    Partial<LookupTableOptions>,
    Pick<ChannelOptions, "correlation" | "covariances" | "taps" | "rollOff">,
    Pick<KnowledgeOptions, "csiError" | "pilots" | "uplinkSnrDb"> {
  /** Default: `"rayleigh"`. */
  channel?: "rayleigh" | "paper";
  /** N, which sets the noise of `pilots`. Default: 2048. */
  frameLength?: number;
}

export const TABLE_LINK_KEYS = [
  "correlation",
  "covariances",
  "csiError",
  "pilots",
  "uplinkSnrDb",
  "taps",
  "rollOff",
  "frameLength",
] as const;

/**
 * Tabulates α, β_RZF and σ²_od over K and SNR, and measures the error of interpolating them. The table is
 * for independent Rayleigh antennas and a known channel, unless the options say otherwise.
 */
export function buildLookupTable(options: LookupTableOptions | LinkTableOptions): LookupTable {
  const extent = ["antennas", "maxUsers", "minSnrDb", "maxSnrDb"];
  checkKeys("buildLookupTable", options, [...extent, "channel", ...TABLE_LINK_KEYS]);
  const { table, warnings } = buildWithWarnings(options);
  for (const { text } of warnings) console.warn(text);
  return table;
}

export function buildWithWarnings(
  link: LinkTableOptions,
): { table: LookupTable; warnings: Diagnostic[] } {
  const model = sharedModel(link);
  const rough: { users: number; snrDb: number }[] = [];
  let method: TableLink["method"] = "exact";
  const table = tabulate({ ...link, antennas: model.antennas }, (users) => {
    const ensemble = new Ensemble({ ...model, users }, link);
    const theory = new EnsembleTheory(ensemble);
    return (snrDb) => {
      const found = theory.at(ensemble.point(RZF, snrDb));
      const { meanGain, columnPower, offDiagonalVariance } = found.statistics as UniformStatistics;
      if (isRough(found.errorsDb)) rough.push({ users, snrDb });
      method = found.method;
      return {
        alpha: 1 / meanGain,
        betaRzf: columnPower ** -0.5,
        offDiagonalVariance: users > 1 ? offDiagonalVariance : 0,
      };
    };
  });
  const roughFromUsers = rough[0]?.users;
  const madeFor = { ...describe(link, model), method, ...roughFromUsers && { roughFromUsers } };
  return {
    table: { ...table, madeFor },
    warnings: [...modelWarnings(link, model), ...roughFromUsers ? [roughWarning(rough)] : []],
  };
}

function roughWarning(points: readonly { users: number; snrDb: number }[]): Diagnostic {
  const [{ users }] = points;
  const snrs = points.filter((point) => point.users === users).map(({ snrDb }) =>
    Math.round(snrDb)
  );
  return diagnostic(
    "rough-theory",
    "A SINR from this table may be off by more than 0.2 dB at some points. The first of them have " +
      `K = ${users}, from ${Math.min(...snrs)} to ${
        Math.max(...snrs)
      } dB; theory warns of each one.`,
  );
}

/** Its users are alike, so it serves any number of them. */
function sharedModel(link: LinkTableOptions): ChannelModel {
  const channel = checkChoice(
    "channel",
    link.channel ?? "rayleigh",
    ["rayleigh", "paper"] as const,
  );
  const model = createModel({ ...link, channel });
  if (model.usersAreAlike) return model;
  throw inputError(
    "wrong-shape",
    "A table over the number of users needs one covariance for all of them, but ",
    option("covariances"),
    ` has ${model.users} different ones; give one matrix.`,
  );
}

function describe(link: LinkTableOptions, model: ChannelModel): Omit<TableLink, "method"> {
  const { channel = "rayleigh", csiError, pilots, uplinkSnrDb, frameLength = 2048 } = link;
  const { correlation, taps, rollOff } = model.settings as Pick<
    TableLink,
    "correlation" | "taps" | "rollOff"
  >;

  return {
    channel,
    ...link.covariances
      ? { covariances: `sha256:${digestNow(link.covariances.data)}` }
      : { correlation },
    ...csiError && { csiError },
    ...pilots && { pilots, taps, rollOff, frameLength },
    ...uplinkSnrDb !== undefined && { uplinkSnrDb },
  };
}
