// The page's state as the fragment of its address, which a browser never sends to a server.
import { InputError } from "../../options/errors.ts";
import type { Settings } from "./settings.ts";

export const MAX_PINS = 3;
const MAX_LENGTH = 4000;

/** The controls of the present, or of a pin. */
export interface LinkedSetup {
  /** The name of a channel file, which the reader of the link must drop again. */
  readonly file: string | undefined;
  readonly settings: Settings;
}

/** All that a link holds. It is text alone, and is checked where it is used. */
export interface Address extends LinkedSetup {
  readonly view: string | undefined;
  readonly pins: readonly LinkedSetup[];
}

export function readAddress(fragment: string): Address {
  if (fragment.length > MAX_LENGTH) {
    throw new InputError(`The link has more than ${MAX_LENGTH} characters; use a shorter one.`);
  }
  const query = new URLSearchParams(fragment.replace(/^#/, ""));
  const { view, file, pin: _pin, ...settings } = Object.fromEntries(query);
  const pins = query.getAll("pin").map((pin): LinkedSetup => {
    const { file, ...settings } = Object.fromEntries(new URLSearchParams(pin));
    return { file, settings };
  });
  if (pins.length <= MAX_PINS) return { view, file, settings, pins };
  throw new InputError(`The link has ${pins.length} pins; keep at most ${MAX_PINS}.`);
}

export function writeAddress({ view, file, settings, pins }: Address): string {
  const query = new URLSearchParams({ ...view && { view }, ...file && { file }, ...settings });
  for (const { file, settings } of pins) {
    query.append("pin", encode(new URLSearchParams({ ...file && { file }, ...settings })));
  }
  return encode(query);
}

/** Lists and ranges stay readable. */
function encode(query: URLSearchParams): string {
  return String(query).replace(/%2C|%3A/g, decodeURIComponent);
}
