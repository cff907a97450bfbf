// The declarations of lib/ with their doc comments, as `deno doc` reads them.
import { posix } from "node:path";

export interface Documented {
  jsDoc?: { doc?: string; tags?: { kind: string; doc?: string }[] };
}

export interface Member extends Documented {
  name: string;
}

interface TypeReference {
  typeName: string;
  typeParams?: Type[];
  resolution?: { specifier?: string; name?: string };
}

export type Type =
  | { kind: "typeRef"; value: TypeReference }
  | { kind: "intersection" | "union"; value: Type[] }
  | { kind: "parenthesized"; value: Type }
  | { kind: "typeLiteral"; value: { properties?: Member[] } }
  | { kind: "keyword" };

export interface Parameter {
  name?: string;
  tsType?: Type;
  /** The parameter itself, where it has a default. */
  left?: Parameter;
}

export interface Declaration extends Documented {
  kind: string;
  location: { filename: string };
  def?: {
    properties?: Member[];
    methods?: Member[];
    extends?: Type[];
    tsType?: Type;
    params?: Parameter[];
  };
}

interface DocOutput {
  nodes: Record<string, { symbols: { name: string; declarations: Declaration[] }[] }>;
}

const LIB = new URL("../lib/", import.meta.url);

/** What these files of lib/ declare, by `file#name`. `flags` are those of `deno doc`. */
export async function declarationsOf(
  files: readonly string[],
  flags: readonly string[] = [],
): Promise<Map<string, Declaration>> {
  const args = ["doc", "--json", ...flags, ...new Set(files)];
  const output = await new Deno.Command(Deno.execPath(), { args, cwd: LIB }).output();
  if (!output.success) throw new Error(new TextDecoder().decode(output.stderr));
  const { nodes }: DocOutput = JSON.parse(new TextDecoder().decode(output.stdout));
  const found = new Map<string, Declaration>();
  for (const [url, { symbols }] of Object.entries(nodes)) {
    for (const { name, declarations } of symbols) {
      found.set(`${url.slice(LIB.href.length)}#${name}`, declarations[0]);
    }
  }
  return found;
}

/** A doc comment on one line, and without its examples. */
export function commentOf({ jsDoc }: Documented): string {
  return (jsDoc?.doc ?? "").replace(/\s+/g, " ").trim();
}

/** The properties of a type that is written in `owner`, and of all that it is derived from. */
export function propertiesOf(
  type: Type | undefined,
  owner: Declaration,
  all: ReadonlyMap<string, Declaration>,
): Member[] {
  const within = (part: Type | undefined): Member[] => propertiesOf(part, owner, all);
  if (type?.kind === "typeLiteral") return type.value.properties ?? [];
  if (type?.kind === "parenthesized") return within(type.value);
  if (type?.kind === "intersection" || type?.kind === "union") return type.value.flatMap(within);
  if (type?.kind !== "typeRef") return [];

  const { typeName, typeParams: [whole] = [], resolution } = type.value;
  if (["Partial", "Readonly", "Pick", "Omit"].includes(typeName)) return within(whole);
  const here = owner.location.filename.slice(LIB.href.length);
  const file = resolution?.specifier ? posix.join(posix.dirname(here), resolution.specifier) : here;
  const named = all.get(`${file}#${resolution?.name ?? typeName}`);
  if (named === undefined || named.kind === "class") return [];
  const { properties = [], extends: parents = [], tsType } = named.def ?? {};
  return [...[...parents, tsType].flatMap((part) => propertiesOf(part, named, all)), ...properties];
}
