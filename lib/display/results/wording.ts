// The words in a figure of results, and the user's own labels in their place.
import { COMBINER_NAMES } from "../../network/combiners.ts";
import { distinct } from "../../numeric/lists.ts";
import { refusal, suggest } from "../../options/checks.ts";
import { quote } from "../../options/errors.ts";
import { OTHER_NAMES, PRECODER_NAMES } from "../../precoding/precoders.ts";
import { wordsOf } from "../labels.ts";
import type { Curve, Setting } from "./curves.ts";

/** The values of these keys say what they are. */
const PLAIN_KEYS =
  "precoder run channel link modulation waveform transmitter metric covariances positions stations gainsDb azimuths method"
    .split(
      " ",
    );
const BUILT_IN_NAMES = [...PRECODER_NAMES, ...OTHER_NAMES.keys(), ...COMBINER_NAMES];

export class Wording {
  readonly #labels: ReadonlyMap<string, string>;
  /** All that a label could have replaced, by its plain spelling. */
  readonly #offered = new Map<string, string>();

  constructor(readonly given: Readonly<Record<string, string>>) {
    this.#labels = new Map(Object.entries(given).map(([old, label]) => [plainly(old), label]));
  }

  /** The usual text, unless the user has a label for it or for one of its other names. */
  text(usual: string, ...names: readonly string[]): string {
    return this.#find(...names, usual) ?? usual;
  }

  /** A value as a tick of an axis. */
  value(key: string, value: unknown): string {
    return this.text(valueText(key, value), ...typeof value === "string" ? [value] : []);
  }

  /** Each curve's entry in the legend. A figure's only curve may have none. */
  curves(curves: readonly Curve[]): string[] {
    const plain = new Wording({});
    const names = curves.map((curve) => this.#join(curve.settings, curve));
    // A folder may be named after one of its precoders, and the label is then that precoder's.
    const parts = new Set(this.#offered.keys());
    const labels = curves.map((curve, at) => {
      const { run, settings, rows } = curve;
      const siblings = curves.filter((other) => other.run === run);
      const isPart = siblings.length > 1 && parts.has(plainly(run.name));
      const ofRun = isPart ? undefined : this.#find(run.name);
      const own = settings.filter(([key, value]) =>
        siblings.some((other) => new Map(other.settings).get(key) !== value)
      );
      const named = ofRun === undefined
        ? names[at]
        : [this.#join(own, curve), ofRun].filter(Boolean).join(", ");
      // A precoder that all the curves share is in no name, but may be given one.
      const [{ precoder }] = rows;
      const isShared = typeof precoder === "string" && !new Map(settings).has("precoder") &&
        rows.every((row) => row.precoder === precoder);
      const ofPrecoder = isShared ? this.#find(precoder) : undefined;
      const whole = this.#find(plain.#join(settings, curve));
      return whole ?? distinct([ofPrecoder, named]).filter(Boolean).join(", ");
    });
    const repeated = labels.find((label, at) => labels.indexOf(label) < at);
    if (repeated === undefined || this.#labels.size === 0) return labels;
    throw refusal(
      "repeated-value",
      "label",
      `gives two curves the name ${quote(repeated)}; give each its own.`,
    );
  }

  /** Refuses a label that has replaced nothing. */
  checkAllUsed(): void {
    const idle = Object.keys(this.given).find((old) => !this.#offered.has(plainly(old)));
    if (idle === undefined) return;
    const advice = suggest(idle, [...this.#offered.values()]);
    throw refusal(
      "unknown-choice",
      "label",
      `names ${quote(idle)}, which is not in this figure; ${advice}`,
    );
  }

  #find(...names: readonly string[]): string | undefined {
    for (const name of names.filter(Boolean)) this.#offered.set(plainly(name), name);
    return names.map((name) => this.#labels.get(plainly(name))).find((label) =>
      label !== undefined
    );
  }

  #join(settings: readonly Setting[], { run }: Curve): string {
    const parts = settings.map(([key, value]) => {
      const isRunName = value === run.name;
      if (isRunName || (typeof value === "string" && PLAIN_KEYS.includes(key))) {
        return this.value(key, value);
      }
      const { words, unit } = wordsOf(key);
      // Beside other parts, "Antennas M" is only M.
      const symbol = settings.length > 1 && / \p{L}$/u.test(words) ? words.slice(-1) : words;
      const isWord = value === null || (typeof value === "string" && !/^[-\d.,]+$/.test(value));
      const text = isWord ? this.value(key, value) : valueText(key, value);
      const spell = (subject: string): string =>
        isWord ? `${subject}: ${text}` : `${subject} = ${text}${unit ? ` ${unit}` : ""}`;
      return this.#find(`${key}=${value}`, spell(words), spell(symbol)) ??
        spell(this.text(symbol, key, words));
    });
    return distinct(parts).filter(Boolean).join(", ");
  }
}

function valueText(key: string, value: unknown): string {
  const isAcronym = key === "precoder"
    ? BUILT_IN_NAMES.includes(value)
    : /^(ofdm|[tc]dl-[a-e])$/.test(String(value));
  if (isAcronym) return String(value).toUpperCase();
  return typeof value === "number" ? String(Number(value.toPrecision(6))) : String(value ?? "none");
}

/** A label's old text may be typed in any case, with or without spaces, and a key as its flag. */
function plainly(text: string): string {
  return text.toLowerCase().replaceAll("−", "-").replace(/\s|(?<=\p{L})[-_](?=\p{L})/gu, "");
}
