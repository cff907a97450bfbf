// A file of arrays in any format, and the choice of one of its variables.
import { countEntries } from "../../numeric/algebra/shapes.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { type FileBytes, fileBytes, type Origin } from "./bytes.ts";
import { openFormat } from "./formats.ts";
import { type Opened, patternOf, Walk } from "./listing.ts";
import { stack, stackAlike } from "./stack.ts";
import {
  checkLimit,
  describeShape,
  isNumeric,
  type NumericVariable,
  type Variable,
} from "./variable.ts";

const MAX_LISTED = 20;

export class ArrayFile {
  /** The file as messages call it. */
  readonly name: string;
  readonly #bytes: FileBytes;
  #opened?: Opened;

  /** Reads nothing yet. The format follows from the content, or else from `name`. */
  constructor(origin: Origin, name: string) {
    if (origin.length === 0) throw new InputError(`${name} is empty; save or copy it again.`);
    this.name = name;
    this.#bytes = fileBytes(origin, name);
  }

  /** Does some work on the file, and then ends any worker that it took. */
  async use<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } finally {
      this.#opened?.close?.();
    }
  }

  /**
   * The variables that a name stands for, or else all, among which one that fails hides no other.
   */
  async list(wanted?: string): Promise<Variable[]> {
    this.#opened ??= await openFormat(this.#bytes);
    const { contents } = this.#opened;
    const variables: Variable[] = [];
    const roots = new Walk(this.name, wanted);
    for (const [name, visit] of contents) {
      if (!roots.enters(name)) continue;
      const before = variables.length;
      try {
        for await (const variable of visit(new Walk(this.name, wanted))) variables.push(variable);
      } catch (error) {
        if (wanted !== undefined || !(error instanceof InputError)) throw error;
        variables.length = before;
        variables.push({ name, holds: "more than can be listed, or damaged data", error });
      }
    }
    const pattern = wanted === undefined ? undefined : patternOf(wanted);
    return variables.filter(({ name }) => pattern?.test(name) ?? true);
  }

  /** A variable as messages call it. */
  labelOf({ name }: Variable): string {
    return name === "" ? this.name : `${quote(name)} in ${this.name}`;
  }

  /**
   * The variable called `wanted`, or else the only numeric array but those `taken`. `key` is the
   * option that names it.
   */
  async choose(
    wanted: string | undefined,
    key: string,
    taken: readonly (string | undefined)[] = [],
  ): Promise<NumericVariable> {
    if (wanted !== undefined && typeof wanted !== "string") {
      throw inputError(
        "bad-variable",
        option(key),
        ` must be a variable's name, but is ${quote(wanted)}.`,
      );
    }
    // h5py writes a path with or without its first slash.
    const name = wanted?.trim().replace(/^\//, "");
    const found = name === undefined ? await this.#findOnly(taken) : await this.list(name);
    if (found.length === 0) throw this.#explainChoice(await this.list(), wanted, key);
    const members = found.map((variable) => {
      if (isNumeric(variable)) return variable;
      const { holds, error, remedy = "save a plain array of single or double numbers" } = variable;
      throw error ?? new InputError(`${this.labelOf(variable)} holds ${holds}; ${remedy}.`);
    });
    const chosen = /\{:\}|\(:\)/.test(name ?? "")
      ? stack(name!, members, this.name)
      : members.at(-1)!;
    checkLimit(this.name, "axes", chosen.shape.length);
    return chosen;
  }

  async #findOnly(taken: readonly (string | undefined)[]): Promise<Variable[]> {
    const variables = (await this.list()).filter(({ name }) => !taken.includes(name));
    if (variables[0]?.name === "" || variables.length === 1) return variables.slice(0, 1);
    // What could not be listed may be the array that is meant.
    const candidates = variables.filter((variable) => sizeOf(variable) > 0 || "error" in variable);
    return candidates.length === 1 ? candidates : [];
  }

  #explainChoice(
    variables: readonly Variable[],
    wanted: string | undefined,
    key: string,
  ): InputError {
    if (variables.some(({ name }) => name === "")) {
      return inputError(
        "bad-variable",
        `${this.name} has no named variables, so no ${quote(wanted)}; drop `,
        option(key),
        ", or save the arrays as .npz or .mat.",
      );
    }
    const shown = largestFirst(stackAlike(variables, this.name));
    const rest = shown.length > MAX_LISTED ? ` and ${shown.length - MAX_LISTED} more` : "";
    const found = (shown.slice(0, MAX_LISTED).map((variable) =>
      `${quote(variable.name)} ` +
      (isNumeric(variable) ? describeShape(variable) : `(${variable.holds})`)
    ).join(", ") || "nothing") + rest;
    if (!variables.some((variable) => sizeOf(variable) > 0)) {
      return new InputError(
        `${this.name} has no numeric array with entries, but ${found}; save one in it.`,
      );
    }
    const lacking = wanted === undefined ? "" : `no variable ${quote(wanted)}, but `;
    return inputError(
      "bad-variable",
      `${this.name} has ${lacking}${found}; choose one with `,
      option(key),
      ".",
    );
  }
}

/** A file from its bytes, with no need of a file system. */
export function parseArrayFile(bytes: Uint8Array, name: string): ArrayFile {
  return new ArrayFile(bytes, name);
}

/** The channel is likely among the largest. */
export function largestFirst<Item extends Variable>(variables: readonly Item[]): Item[] {
  return variables.toSorted((a, b) => sizeOf(b) - sizeOf(a));
}

export function sizeOf(variable: Variable): number {
  return isNumeric(variable) ? countEntries(variable.shape) : 0;
}
