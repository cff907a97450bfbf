// The texts that `help` prints, from the doc comments and from the fields of the manual's options.
import { readdirSync } from "node:fs";
import config from "../deno.json" with { type: "json" };
import { theoryCommand } from "../lib/cli/theory.ts";
import { SCENARIO_FIELDS } from "../lib/experiments/fields.ts";
import { NETWORK_SCENARIO_FIELDS } from "../lib/experiments/network/scenario.ts";
import { UNSEARCHED_KEYS } from "../lib/experiments/required_snr.ts";
import type { HelpText } from "../lib/display/help.ts";
import { type Field, helpOf } from "../lib/options/fields.ts";
import {
  commentOf,
  type Declaration,
  declarationsOf,
  type Documented,
  propertiesOf,
} from "./declarations.ts";

type Fields = Readonly<Record<string, Field>>;

/** The functions that take some of a link's options, whose types `deno doc` cannot follow. */
const TAKING_LINKS = [
  "simulateFrame",
  "calibrate",
  "scaleFactors",
  "drawChannel",
  "buildLookupTable",
];
const LINK_OPTIONS: Fields = SCENARIO_FIELDS;

/** The functions whose options are those of a command. */
const FIELDS: Readonly<Record<string, Fields>> = {
  simulate: SCENARIO_FIELDS,
  requiredSnr: SCENARIO_FIELDS,
  theory: theoryCommand.fields,
  simulateNetwork: NETWORK_SCENARIO_FIELDS,
};

/** These declare no option of a public function. */
const WITHOUT_OPTIONS = /^(cli|explorer)\/|\/assembly\/|compiled\.ts$|\.d\.ts$/;

/** An option as the manual describes it: its meaning, its default and its range. */
export function describeField(field: Field): string {
  return helpOf(field) + (field.range ? ` [${field.range.map(formatLimit).join(", ")}]` : "");
}

function formatLimit(limit: number): string {
  const power = limit.toExponential().replace("+", "");
  return power.length + 1 < String(limit).length ? power : String(limit);
}

/** The help of each exported function and class, by its name. */
export async function helpTexts(): Promise<Record<string, HelpText>> {
  const files = readdirSync(new URL("../lib", import.meta.url), { recursive: true })
    .map((file) => String(file).replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".ts") && !WITHOUT_OPTIONS.test(file));
  const all = await declarationsOf(files, ["--private"]);
  const texts: Record<string, HelpText> = {};
  for (const [entry, path] of Object.entries(config.exports)) {
    const module = entry.replace(".", "scmimo");
    for (const [id, declaration] of await declarationsOf([path.replace("./lib/", "")])) {
      if (declaration.kind !== "function" && declaration.kind !== "class") continue;
      const [, name] = id.split("#");
      const keys = await acceptedKeys((await import(module))[name]);
      texts[name] = { module, ...describe(name, declaration, keys, all) };
    }
  }
  return texts;
}

/** A function's options, as it lists them when it is given one that it does not know. */
export async function acceptedKeys(exported: unknown): Promise<string[]> {
  if (typeof exported !== "function") return [];
  if (!/^(async )?function[^]*checkKeys/.test(String(exported))) return [];
  const unknown = { ["?".repeat(40)]: 0 };
  const call = exported as (...given: object[]) => unknown;
  const message = await Promise.try(call, unknown, unknown).then(() => "", String);
  return message.match(/use one of (.*)\./)?.[1].split(", ") ?? [];
}

function describe(
  name: string,
  declaration: Declaration,
  keys: readonly string[],
  all: ReadonlyMap<string, Declaration>,
): Omit<HelpText, "module"> {
  const { params = [], properties = [], methods = [] } = declaration.def ?? {};
  const parameters = params.map((parameter) => parameter.left ?? parameter);
  const types = parameters.flatMap(({ tsType }) => propertiesOf(tsType, declaration, all));
  const comments = new Map(
    [...types, ...properties, ...methods].filter(commentOf)
      .map((member) => [member.name, plainComment(member)]),
  );
  const textOf = (key: string): string => {
    const isMissing = !comments.has(key) && TAKING_LINKS.includes(name);
    const field = FIELDS[name]?.[key] ?? (isMissing ? LINK_OPTIONS[key] : undefined);
    // Where a flag names a file, a function takes what is in that file.
    const isOfFile = field?.placeholder?.includes("file") && comments.has(key);
    return field && !isOfFile ? describeField(field) : comments.get(key) ?? "";
  };
  const refused = name === "requiredSnr" ? UNSEARCHED_KEYS : [];
  // What is in a channel set is not for its user to give.
  const takesSet = parameters[0]?.name === "set";
  const listed = keys.length > 0 ? keys : [...comments.keys()];
  const members = listed.filter((key) => !takesSet && !refused.includes(key));
  const example = declaration.jsDoc?.tags?.find(({ kind }) => kind === "example")?.doc ?? "";
  const names = parameters.map((parameter) => parameter.name ?? "options").join(", ");
  return {
    usage: declaration.kind === "class" ? name : `${name}(${names})`,
    comment: plainComment(declaration),
    example: example.replace(/^```.*\n?/gm, "").trim(),
    members: Object.fromEntries(members.map((key) => [key, textOf(key)])),
  };
}

function plainComment(documented: Documented): string {
  return commentOf(documented).replace(/\{@link(?:code)? (.*?)\}/g, "`$1`");
}
