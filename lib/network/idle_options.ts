// The options of a network that have no meaning beside others.
import { type MessagePart, option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import type { NetworkOptions } from "./options.ts";
import { hasGroups } from "./pilot_groups.ts";

type Key = keyof NetworkOptions;

/** What says where the users are, of which one may be given. */
const LAYOUT_KEYS = ["positions", "gainsDb", "covariances"] as const;
const GEOMETRY_KEYS = [
  "stations",
  "side",
  "minDistance",
  "referenceLossDb",
  "pathLossExponent",
  "shadowingDb",
] as const;

/** Each of them, given or not, with the words that say why. */
export function idleOptions(options: NetworkOptions): Map<Key, MessagePart[]> {
  const idle = new Map<Key, MessagePart[]>();
  const add = (keys: readonly Key[], ...cause: MessagePart[]): void =>
    keys.forEach((key) => idle.has(key) || idle.set(key, cause));
  const [layout, ...rivals] = LAYOUT_KEYS.filter((key) => options[key] !== undefined);
  if (layout) {
    const unused = layout === "positions" ? ["minDistance" as const] : GEOMETRY_KEYS;
    add([...rivals, ...unused], "with ", option(layout));
  }
  if (layout !== "gainsDb") add(["azimuths"], "without ", option("gainsDb"));
  if (layout === "covariances") add(["uncorrelated", "angularSpread"], "with ", option(layout));
  if (layout === "gainsDb" && !options.azimuths) {
    add(["angularSpread"], "without ", option("azimuths"));
  }
  if (options.stations !== undefined) add(["side"], "with ", option("stations"));
  if (hasGroups(options)) add(["pilotReuse"], "with ", option("stations"), " that have groups");
  return idle;
}

export function checkIdleOptions(options: NetworkOptions): void {
  for (const [key, cause] of idleOptions(options)) {
    if (options[key] === undefined) continue;
    throw inputError("idle-option", option(key), " has no meaning ", ...cause, "; leave it out.");
  }
}
