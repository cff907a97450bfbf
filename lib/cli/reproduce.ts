import { SCENARIO_FIELDS } from "../simulation/fields.ts";
import type { ReproduceOptions } from "../studies/reproduce.ts";
import { type CommandSpec, pick } from "./command.ts";
import { FORMAT_FIELD, rowPrinter } from "./output.ts";

export const reproduceCommand: CommandSpec = {
  usage: "reproduce",
  summary: "write the figures, their tables and a report that checks each claim",
  fields: {
    out: ["text", "dir", "where to write (default: out)"],
    quick: ["switch", "", "fewer frames, with tolerances to match"],
    study: ["words", "list", "only these, such as performance for Fig. 2 (default: all)"],
    antennas: ["number", "n", "M (default: 64)"],
    users: ["number", "n", "K (default: 16)"],
    ...pick(SCENARIO_FIELDS, "seed", "workers"),
    ...FORMAT_FIELD,
  },
  example: "reproduce --study performance --antennas 128 --out m128",
  async run(flags) {
    const { format: _format, ...options } = flags, printRows = rowPrinter(flags);
    const { reproduce } = await import("../studies/reproduce.ts");
    const onProgress = (await import("../display/progress_bar.ts")).progressBar("Reproducing");
    const { claims, report } = await reproduce({ ...options as ReproduceOptions, onProgress })
      .finally(onProgress.close);
    printRows(claims);
    const failed = claims.filter((claim) => claim.verdict === "fail").length;
    console.error(
      `${claims.length - failed} of ${claims.length} claims hold. The report is ${report}`,
    );
    return failed === 0 ? 0 : 1;
  },
};
