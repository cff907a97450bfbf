// The power that each user has, as tables report it.
import { sum } from "../numeric/lists.ts";
import type { LinkOptions } from "./options.ts";

/**
 * On the downlink it is q_k, which sums to tr P, from the powers t = β²q that were `sent`. On the uplink
 * it is what the user sends, over what the nearest user does.
 */
export function userPowersOf(
  { link, powerControl = 1 }: Pick<LinkOptions, "link" | "powerControl">,
  pathLoss: Float64Array,
  sent: Float64Array,
): Float64Array {
  if (link === "uplink") {
    const least = Math.min(...pathLoss);
    return pathLoss.map((loss) => (loss / least) ** powerControl);
  }
  const betaSquared = sum(sent) / sum(pathLoss);
  return sent.map((power) => power / betaSquared);
}
