// `deno task reference` writes docs/options.md, docs/columns.md and the texts of `help` from the code.
import { type CommandSpec, groupsOf } from "../lib/cli/command.ts";
import { COMMANDS } from "../lib/cli/program.ts";
import { simulateCommand } from "../lib/cli/simulate.ts";
import { flagOf } from "../lib/display/command_text.ts";
import type { Field } from "../lib/options/fields.ts";
import { commentOf, type Declaration, declarationsOf } from "./declarations.ts";
import { describeField, helpTexts } from "./help_texts.ts";

const ROOT = new URL("../", import.meta.url);
const NOTICE = "<!-- deno-fmt-ignore-file -->\n<!-- Written by `deno task reference`. -->";

/** A longer list of flags that stand under another command would not be read. */
const MOST_SHARED_FLAGS = 9;

const OPTIONS_INTRODUCTION = `# Options

In a scenario file and in the library, a scenario's flags are written in camel case: \`--snr-db\`
becomes \`snrDb\`. Square brackets give the allowed range.`;

const COLUMNS_INTRODUCTION = `# Columns

Each swept option adds a column to these. The two columns in parentheses after a name are the ends
of its 95 % interval. [Measurement](measurement.md) explains the quantities.`;

/** What a heading of columns.md must add to the comments of its interfaces. */
const COLUMN_NOTES: Record<string, string> = {
  "`--show users`": "With `--mcs`, each user also has the columns of block errors.",
  "`network`": "[Networks](network.md) describes these rates and the other columns.",
};

/** The comments of these interfaces would only repeat a heading or the comment before them. */
const WITHOUT_COMMENT = /(Row|PointColumns|BlockColumns|SinrUserColumns)$/;

/** The interfaces under each heading of columns.md, as `file#name` within lib/. */
export const COLUMN_SECTIONS: Record<string, string[]> = {
  "Every table of `simulate`": ["meters/meter.ts#PointColumns"],
  "`--show rows`": [
    "experiments/result.ts#SimulationRow",
    "meters/sinr.ts#SinrColumns",
    "meters/estimation.ts#EstimationColumns",
    "meters/errors.ts#ErrorColumns",
    "meters/expected_errors.ts#ExpectedErrorColumns",
    "meters/block_columns.ts#BlockUserColumns",
    "meters/block_columns.ts#BlockColumns",
    "meters/distortion.ts#DistortionColumns",
    "meters/peaks.ts#PeakColumns",
  ],
  "`--show users`": [
    "experiments/result.ts#UserRow",
    "meters/sinr.ts#SinrUserColumns",
    "meters/factors.ts#FactorColumns",
  ],
  "`--show distribution`": ["meters/distribution.ts#Quantile"],
  "`--show papr`": ["meters/peaks.ts#PaprStep"],
  "`--target-ber` and `--target-bler`": ["experiments/required_snr.ts#RequiredSnrRow"],
  "`network`": [
    "network/bounds.ts#Bounds",
    "network/bounds.ts#EdgeRates",
    "experiments/network/report.ts#NetworkUserPowers",
  ],
  "`theory`": [
    "theory/rzf_statistics.ts#RzfStatistics",
    "theory/paper_quantities.ts#PaperQuantities",
    "experiments/theory/rows.ts#TheoryColumns",
  ],
  "`theory --show users`": ["experiments/theory/rows.ts#TheoryUserColumns"],
};

function optionLine(key: string, field: Field): string {
  const value = field.placeholder ? `=<${field.placeholder}>` : "";
  return `- \`${flagOf(key)}${value}\`: ${describeField(field)}`;
}

/** `describedBy` holds the command under which each line already stands, and gains the new lines. */
function commandSection(command: CommandSpec, describedBy: Map<string, string>): string[] {
  const [name] = command.usage.split(" ");
  const groups = groupsOf(command);
  const shared = new Map<string, string[]>();
  const blocks = [`## \`${command.usage}\``, `_${command.summary}_`];
  for (const [heading, keys] of groups) {
    const lines: string[] = [];
    for (const key of keys) {
      const line = optionLine(key, command.fields[key]);
      const earlier = describedBy.get(line);
      if (earlier) {
        shared.set(earlier, [...shared.get(earlier) ?? [], `\`${flagOf(key)}\``]);
      } else {
        describedBy.set(line, name);
        lines.push(line);
      }
    }
    if (lines.length === 0) continue;
    if (groups.length > 1) blocks.push(`### ${heading}`);
    blocks.push(lines.join("\n"));
  }
  for (const [earlier, flags] of shared) {
    blocks.push(
      flags.length > MOST_SHARED_FLAGS
        ? `It also takes flags of \`${earlier}\`, which \`${name} --help\` lists.`
        : `As for \`${earlier}\`: ${flags.join(", ")}.`,
    );
  }
  return blocks;
}

function optionsPage(): string {
  const describedBy = new Map<string, string>();
  const commands = [...new Set([simulateCommand, ...COMMANDS])];
  const sections = commands.flatMap((command) => commandSection(command, describedBy));
  return pageOf([OPTIONS_INTRODUCTION, ...sections]);
}

function interfaceBlocks(id: string, declaration?: Declaration): string[] {
  const columns = declaration?.def?.properties;
  if (!columns) throw new Error(`There is no interface ${id}.`);
  const ends = columns.map(({ name }) => name).filter((name) => /(Low|High)(Db)?$/.test(name));
  const lines = columns.filter(({ name }) => !ends.includes(name)).map((column) => {
    const own = ends.filter((end) => end.replace(/Low|High/, "") === column.name);
    const interval = own.length > 0 ? ` (\`${own.join("`, `")}\`)` : "";
    return `- \`${column.name}\`${interval}: ${commentOf(column)}`;
  });
  return [...WITHOUT_COMMENT.test(id) ? [] : [commentOf(declaration)], lines.join("\n")];
}

async function columnsPage(): Promise<string> {
  const files = Object.values(COLUMN_SECTIONS).flat().map((id) => id.split("#")[0]);
  const declarations = await declarationsOf(files);
  const sections = Object.entries(COLUMN_SECTIONS).flatMap(([heading, ids]) => [
    `## ${heading}`,
    ...ids.flatMap((id) => interfaceBlocks(id, declarations.get(id))),
    ...heading in COLUMN_NOTES ? [COLUMN_NOTES[heading]] : [],
  ]);
  return pageOf([COLUMNS_INTRODUCTION, ...sections]);
}

function pageOf(blocks: string[]): string {
  return `${[NOTICE, ...blocks].join("\n\n")}\n`;
}

/** The text of each generated page, by its path in the project. */
export async function referencePages(): Promise<Record<string, string>> {
  return {
    "docs/options.md": optionsPage(),
    "docs/columns.md": await columnsPage(),
    "lib/display/help_texts.json": `${JSON.stringify(await helpTexts(), null, 2)}\n`,
  };
}

if (import.meta.main) {
  for (const [path, text] of Object.entries(await referencePages())) {
    await Deno.writeTextFile(new URL(path, ROOT), text);
  }
}
