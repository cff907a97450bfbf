// A user's function in a run: its name, its parameters, its digest, and the blame for its errors.
// Precoders, combiners, channels, transmitters and metrics are all called through this.
import { diagnostic } from "../options/diagnostics.ts";
import { InputError } from "../options/errors.ts";
import { parametersOf, type ParameterValues } from "../options/parameters.ts";
import { digest } from "./digest.ts";
import { lineOf, wordsOf } from "./own_errors.ts";
import { type AnyFunction, originOf, OWN_EXPORTS } from "./own_module.ts";

export interface OwnCodeOptions {
  /** What messages call this kind of function, such as "precoder". */
  readonly role: string;
  /** Default: that of its module or of the function. */
  readonly name?: string;
  /** Values for any of the run's parameters. It takes those that it declares. */
  readonly set?: ParameterValues;
  /** For some names that it may ask for in vain: how to get them. */
  readonly advice?: Readonly<Record<string, string>>;
}

/** Calls the function, and adds its `parameters` to the request. */
type Call<Request, Answer> = (request: Omit<Request, "parameters">) => Answer;

class OwnCodeError extends InputError {}

/** Names that the language itself asks any object for. */
const PROTOCOL_NAMES = ["then", "toJSON"];

export class OwnCode<Request = never, Answer = unknown> {
  /** How a sentence about it starts, such as "The precoder mine". */
  readonly subject: string;
  readonly parameters: ParameterValues;

  constructor(readonly source: (request: never) => Answer, readonly options: OwnCodeOptions) {
    const { role, name = nameOf(source, role) ?? "function", set = {} } = options;
    this.subject = `The ${role} ${name}`;
    this.parameters = parametersOf(source, set);
  }

  /** The digest of its module's text, if it came from a module. */
  get moduleDigest(): string | undefined {
    return originOf(this.source)?.url.split("=").at(-1);
  }

  /** What a function that was passed declares, as text. A module's own text has that already. */
  get declarations(): string {
    const declared = OWN_EXPORTS.map((name) => Reflect.get(this.source, name));
    const isInText = this.moduleDigest || declared.every((value) => value === undefined);
    return isInText ? "" : JSON.stringify(declared);
  }

  /** The same function with other values of its parameters. With none, it has its defaults. */
  with(set: ParameterValues = {}): OwnCode<Request, Answer> {
    return new OwnCode(this.source, { ...this.options, set });
  }

  /**
   * Runs `work`, which calls the function and checks its answer. Whatever goes wrong becomes one
   * sentence that names the function, the `place`, such as "frame 3", and the user's line.
   */
  run<Result>(place: string, work: (call: Call<Request, Answer>) => Result): Result {
    const hints = new Set<string>();
    try {
      return work((request) => this.#call(request, hints));
    } catch (error) {
      if (error instanceof OwnCodeError) throw error;
      const line = lineOf(error) ?? originOf(this.source)?.line;
      const cause = error instanceof InputError && error.keys.length > 0
        ? error.parts
        : [wordsOf(error)];
      const ending = /\.$/.test(String(cause.at(-1))) ? "" : ".";
      throw new OwnCodeError(diagnostic(
        "own-code",
        `${this.subject} failed in ${place}${line ? `, at ${line}` : ""}: `,
        ...cause,
        [ending, ...hints].join(" "),
      ));
    }
  }

  /**
   * What a checkpoint knows it by. Its text does not show what it has captured or read, so its
   * `answer` to one fixed input counts too. Take that at the default parameters, or a changed
   * parameter would pass for changed code.
   */
  async digest(answer: string): Promise<string> {
    return `sha256:${await digest((this.moduleDigest ?? String(this.source)) + answer)}`;
  }

  /** Reading a name that is not there is no error, but it is the likely cause if the function then fails. */
  #call(given: object, hints: Set<string>): Answer {
    const declared = Object.keys(this.parameters).join(", ") || "none";
    const parameters = watchingNames(this.parameters, (name) =>
      hints.add(
        `It reads the parameter ${name}, but declares ${declared}; ` +
          `add it, as in export const parameters = { ${name}: 1 }.`,
      ));
    const request = watchingNames(Object.assign(given, { parameters }), (name) => {
      const advice = this.options.advice?.[name];
      const names = Object.keys(given).join(", ");
      hints.add(`It asks for ${name}, but is given ${names}${advice ? `; ${advice}` : ""}.`);
    });
    const answer = this.source.call(undefined, request as never);
    if (!(answer instanceof Promise)) return answer;
    // A rejection that nothing handles would end the process.
    answer.catch(() => {});
    throw new InputError(
      "it returned a promise; write it without async, and return the result itself",
    );
  }
}

/** What rows call a user's function. It gets a number where its name is `taken`, and then takes that. */
export function claimName(own: AnyFunction, role: string, taken: Set<unknown>): string {
  const stem = nameOf(own, role) ?? "own";
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
  taken.add(name);
  return name;
}

/** A function that is written in place is named after its key, which says nothing. */
function nameOf(own: AnyFunction, role: string): string | undefined {
  const isNamed = !["", role, "default"].includes(own.name);
  return originOf(own)?.name ?? (isNamed ? own.name : undefined);
}

/** The same object, which tells `onUnknown` when a name that it lacks is read. */
function watchingNames<T extends object>(target: T, onUnknown: (name: string) => void): T {
  return new Proxy(target, {
    get(object, name): unknown {
      if (typeof name === "string" && !(name in object) && !PROTOCOL_NAMES.includes(name)) {
        onUnknown(name);
      }
      return Reflect.get(object, name);
    },
  });
}
