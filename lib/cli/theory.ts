// The command that prints the theory of a link.
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import {
  checkBuiltIn,
  type LinkTheoryOptions,
  theory,
  THEORY_TABLES,
} from "../experiments/theory/theory.ts";
import { CHANNEL_FILE_FIELDS, type TypedScenario } from "../io/channel_fields.ts";
import { LINK_FIELDS } from "../link/options.ts";
import { checkChoice } from "../options/checks.ts";
import { steps } from "../options/ranges.ts";
import { POINT_KEYS } from "../theory/checks.ts";
import { type CommandSpec, pick } from "./command.ts";
import { warn } from "./output.ts";
import { PLOT_FIELDS } from "./plot_flags.ts";
import { resultWriter } from "./result_files.ts";
import { RESULT_FIELDS, resultPrinter } from "./result_output.ts";
import { readScenario } from "./scenario_input.ts";
import { LINK_GROUPS } from "./simulate.ts";

const SCENARIO = {
  ...LINK_FIELDS,
  precoder: { ...LINK_FIELDS.precoder, help: "zf, rzf or tr", default: "rzf" },
  ...pick(SCENARIO_FIELDS, "sweep"),
  ...pick(CHANNEL_FILE_FIELDS, "var"),
};

export const theoryCommand: CommandSpec = {
  usage: "theory [scenario]",
  summary: "scale factors, variances and SINR of ZF, RZF or time reversal, with no simulation",
  fields: {
    ...SCENARIO,
    ...RESULT_FIELDS,
    show: { ...RESULT_FIELDS.show, help: "the table to print: rows or users (default: rows)" },
    ...PLOT_FIELDS,
  },
  groups: {
    "Common": [
      "antennas",
      "users",
      "snrDb",
      "precoder",
      "channel",
      "link",
      "sweep",
      "show",
      "plot",
    ],
    ...LINK_GROUPS,
    "Output": Object.keys({ ...RESULT_FIELDS, ...PLOT_FIELDS }),
  },
  example: "theory --channel rayleigh --correlation 0.9 --precoder zf,rzf --snr-db -20:10:10",
  async run(flags, files) {
    const show = checkChoice("show", flags.show ?? "rows", THEORY_TABLES);
    const typed = linkOf(
      await readScenario(flags, files[0], { ...SCENARIO_FIELDS, ...CHANNEL_FILE_FIELDS }),
    );
    checkBuiltIn(typed);
    const printer = resultPrinter({ ...flags, show: "rows" });
    const writeFiles = await resultWriter(flags, { typed, files });
    const isPapers = Object.keys(typed).every((key) => POINT_KEYS.includes(key));
    const link = isPapers
      ? { antennas: 64, users: 16, snrDb: steps(-40, 5, 30), ...typed }
      : await (await import("../io/scenario_file.ts")).withChannels(typed) as LinkTheoryOptions;
    const rows = theory({ ...link, show: show as "rows", onDiagnostic: warn });
    const isPrinted = printer.print({ rows, scenario: typed });
    await writeFiles({ result: { rows }, warnings: [] });
    return isPrinted ? 0 : 2;
  },
};

/** A scenario file also says how long to run and what to measure, which the theory has no use for. */
function linkOf(typed: TypedScenario): TypedScenario {
  const isEmptySweep = (key: string): boolean =>
    key === "sweep" && Object.keys(typed.sweep!).length === 0;
  return Object.fromEntries(
    Object.entries(typed).filter(([key]) => key in SCENARIO && !isEmptySweep(key)),
  );
}
