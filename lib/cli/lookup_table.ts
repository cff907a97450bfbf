// The command that writes the paper's look-up tables.
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import { CHANNEL_FILE_FIELDS } from "../io/channel_fields.ts";
import {
  buildWithWarnings,
  type LinkTableOptions,
  TABLE_LINK_KEYS,
} from "../link/steps/lookup_table.ts";
import { type CommandSpec, pick, required } from "./command.ts";
import { warn } from "./output.ts";

export const lookupTableCommand: CommandSpec = {
  usage: "lookup-table",
  summary: "write the paper's tables of α, β and σ²_od over K and SNR, as JSON",
  fields: {
    antennas: {
      kind: "number",
      placeholder: "n",
      help: "M (default: 64, or that of --covariances)",
    },
    maxUsers: { kind: "number", placeholder: "n", help: "the largest K (default: M, at most 256)" },
    minSnrDb: { kind: "number", placeholder: "db", help: "the least SNR (default: -80)" },
    maxSnrDb: { kind: "number", placeholder: "db", help: "the greatest SNR (default: 80)" },
    channel: { kind: "word", placeholder: "name", help: "rayleigh or paper (default: rayleigh)" },
    ...pick(SCENARIO_FIELDS, ...TABLE_LINK_KEYS),
    covariances: { kind: "text", placeholder: "file", help: "one covariance matrix for all users" },
    var: { ...CHANNEL_FILE_FIELDS.var, help: "the array in that file (default: its only one)" },
    out: { kind: "text", placeholder: "file", help: "where to write (required)" },
  },
  example: "lookup-table --antennas 128 --max-users 32 --out m128.json",
  async run(flags) {
    const { out: _out, ...options } = flags;
    const file = required(flags, "out");
    const { checkNotInput } = await import("../io/files.ts");
    const { withCovariances } = await import("../io/covariance_file.ts");
    const { saveLookupTable } = await import("../io/lookup_table_file.ts");
    await checkNotInput("out", file, flags.covariances ? [String(flags.covariances)] : []);
    const { table, warnings } = buildWithWarnings(
      await withCovariances(options) as LinkTableOptions,
    );
    warnings.forEach(warn);
    await saveLookupTable({ file, table });
    console.error(`Wrote ${file}; its interpolation error is ${table.maxErrorDb} dB at most.`);
  },
};
