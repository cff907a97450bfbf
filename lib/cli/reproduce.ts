// The command `reproduce`.
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import type { Progress } from "../mod.ts";
import { asList } from "../numeric/lists.ts";
import type { ReproduceOptions, Reproduction } from "../studies/reproduce.ts";
import { STUDY_NAMES } from "../studies/study.ts";
import { type CommandSpec, pick } from "./command.ts";
import { FORMAT_FIELD, rowPrinter } from "./output.ts";

export const reproduceCommand: CommandSpec = {
  usage: "reproduce",
  summary: "write the figures, their tables and a report that checks each claim",
  fields: {
    out: { kind: "text", placeholder: "dir", help: "where to write (default: out)" },
    quick: { kind: "switch", help: "fewer frames, with tolerances to match" },
    study: {
      kind: "words",
      placeholder: "list",
      help: `any of ${STUDY_NAMES.join(", ")} (default: all); performance is Fig. 2`,
    },
    antennas: { kind: "number", placeholder: "n", help: "M (default: 64)" },
    users: { kind: "number", placeholder: "n", help: "K (default: 16)" },
    ...pick(SCENARIO_FIELDS, "seed", "workers"),
    ...FORMAT_FIELD,
  },
  example: "reproduce --study performance --antennas 128 --out m128",
  async run(flags) {
    const { format: _format, ...options } = flags;
    const printRows = rowPrinter(flags);
    const { claims, report } = await withProgress(options as ReproduceOptions);
    printRows(claims);
    const failed = claims.filter((claim) => claim.verdict === "fail").length;
    console.error(
      `${claims.length - failed} of ${claims.length} claims hold. The report is ${report}`,
    );
    return failed === 0 ? 0 : 1;
  },
};

/** Loading Plot takes a second, and each study several; so a clock draws the bar meanwhile. */
async function withProgress(options: ReproduceOptions): Promise<Reproduction> {
  const bar = (await import("../display/progress_bar.ts")).progressBar("Reproducing");
  const total = asList(options.study ?? STUDY_NAMES).length;
  let latest: Progress = { done: 0, total, unit: "studies" };
  const onProgress = (progress = latest): void => {
    latest = progress;
    bar(progress);
  };
  onProgress();
  const clock = setInterval(onProgress, 110);
  try {
    return await (await import("../studies/reproduce.ts")).reproduce({ ...options, onProgress });
  } finally {
    clearInterval(clock);
    bar.close();
  }
}
