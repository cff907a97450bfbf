// How a message names some precoders at some SNRs.
import { groupBy } from "../numeric/lists.ts";

export function nameSnrs(points: readonly { precoder: string; snrDb: number }[]): string {
  const named = groupBy(points, ({ precoder }) => precoder).map((alike) => {
    const snrs = alike.map(({ snrDb }) => Number(snrDb.toFixed(2))).sort((a, b) => a - b);
    const listed = snrs.length > 4
      ? `${snrs.length} SNRs from ${snrs[0]} to ${snrs.at(-1)}`
      : snrs.join(", ");
    return `${alike[0].precoder} at ${listed} dB`;
  });
  return named.join(" and ");
}
