// The page's state as the fragment of its address, which a browser never sends to a server.
import { InputError } from "../../options/errors.ts";
import type { Settings } from "./settings.ts";

export const MAX_PINS = 3;
const MAX_LENGTH = 4000;

/** What a link says of a channel file, which its reader must drop again. */
export interface FileName {
  readonly name: string;
  readonly digest?: string;
}

/** The controls of the present, or of a pin. */
export interface LinkedSetup {
  readonly file: FileName | undefined;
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
  const { view, pin: _pin, ...present } = Object.fromEntries(query);
  const pins = query.getAll("pin").map((pin) =>
    setupOf(Object.fromEntries(new URLSearchParams(pin)))
  );
  if (pins.length <= MAX_PINS) return { view, ...setupOf(present), pins };
  throw new InputError(`The link has ${pins.length} pins; keep at most ${MAX_PINS}.`);
}

export function writeAddress({ view, pins, ...present }: Address): string {
  const query = new URLSearchParams({ ...view && { view }, ...entriesOf(present) });
  for (const pin of pins) query.append("pin", encode(new URLSearchParams(entriesOf(pin))));
  return encode(query);
}

function setupOf({ file: name, digest, ...settings }: Settings): LinkedSetup {
  return { file: name === undefined ? undefined : { name, digest }, settings };
}

function entriesOf({ file, settings }: LinkedSetup): Settings {
  return {
    ...file && { file: file.name },
    ...file?.digest && { digest: file.digest },
    ...settings,
  };
}

/** Lists and ranges stay readable. */
function encode(query: URLSearchParams): string {
  return String(query).replace(/%2C|%3A/g, decodeURIComponent);
}
