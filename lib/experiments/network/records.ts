// What is stored of a network's drops.
import { BOUND_NAMES, type Bounds } from "../../network/bounds.ts";
import type { DropRates } from "../../network/drop_rates.ts";
import type { Drop } from "../../network/network.ts";
import { chunks, sum } from "../../numeric/lists.ts";
import { layOutRecord, MEAN, type RecordLayout, type Totals } from "../../numeric/records.ts";
import type { NetworkScenario } from "./scenario.ts";

export interface NetworkFacts {
  readonly scenario: NetworkScenario;
  readonly antennas: number;
  readonly users: number;
  /** Each user's cell and pilot. */
  readonly cellOf: readonly number[];
  readonly pilotOf: readonly number[];
}

/** The bounds that have an edge rate. */
export const EDGE_BOUNDS = ["uplink", "downlink"] as const;

/** One user in one drop. */
export interface StoredUser {
  readonly drop: number;
  readonly user: number;
  readonly x: number;
  readonly y: number;
  readonly rates: Bounds;
  /** In milliwatts. */
  readonly uplinkPower: number;
  readonly downlinkPower: number;
  /** Its rates from each half of the realizations. */
  readonly halves: Record<typeof EDGE_BOUNDS[number], readonly number[]>;
}

/** A user's part of the list `users`: the drop's number, x, y, and its bounds. */
const USER_WIDTH = 3 + BOUND_NAMES.length;
/** And of `details`, which version 3 lacks: the drop's number, its two powers, and its halves. */
const DETAIL_WIDTH = 3 + 2 * EDGE_BOUNDS.length;

export function networkLayout({ cellOf }: NetworkFacts): RecordLayout {
  const means = Object.fromEntries(BOUND_NAMES.map((name) => [name, MEAN]));
  const shifts = Object.fromEntries(BOUND_NAMES.map((name) => [`${name}Shift`, MEAN]));
  return layOutRecord([means, shifts, {
    users: { kind: "list", length: USER_WIDTH * cellOf.length },
    details: { kind: "list", length: DETAIL_WIDTH * cellOf.length },
  }]);
}

export function writeDrop(
  record: Float64Array,
  number: number,
  { scenario }: NetworkFacts,
  { positions, uplinkPowers }: Drop,
  { users, downlinkPowers, halves }: DropRates,
): void {
  const perCell = (rates: readonly Bounds[]): number[] =>
    BOUND_NAMES.map((name) => sum(rates.map((user) => user[name])) / scenario.cells!);
  const means = perCell(users);
  // With too few realizations to halve, all of a rate may be bias.
  const shifts = halves ? perCell(halves.flat()).map((rate, at) => rate / 2 - means[at]) : means;
  const rates = users.flatMap((bounds, user) => {
    const { x = 0, y = 0 } = positions?.[user] ?? {};
    return [number, x, y, ...BOUND_NAMES.map((name) => bounds[name])];
  });
  const details = users.flatMap((bounds, user) => [
    number,
    scenario.uplinkPower! * uplinkPowers.dataShares[user],
    downlinkPowers[user],
    ...EDGE_BOUNDS.flatMap((name) =>
      halves?.map((half) => half[user][name]) ?? [2 * bounds[name], 2 * bounds[name]]
    ),
  ]);
  record.set([means, shifts, rates, details].flat());
}

/** Every user of every drop, in the order of the drops. */
export function readUsers({ scenario, cellOf }: NetworkFacts, { sums }: Totals): StoredUser[] {
  const detailsOf = new Map(
    chunks(chunks(sums.details ?? [], DETAIL_WIDTH), cellOf.length).map((
      users,
    ) => [users[0][0], users]),
  );
  return chunks(sums.users, USER_WIDTH).map(([drop, x, y, ...values], at) => {
    const user = at % cellOf.length;
    const rates = Object.fromEntries(
      BOUND_NAMES.map((name, index) => [name, values[index]]),
    ) as unknown as Bounds;
    const { uplink, downlink } = rates;
    const [, uplinkPower, downlinkPower, ...halves] = detailsOf.get(drop)?.[user] ??
      [drop, scenario.uplinkPower!, scenario.downlinkPower!, uplink, uplink, downlink, downlink];
    return {
      drop,
      user,
      x,
      y,
      rates,
      uplinkPower,
      downlinkPower,
      halves: { uplink: halves.slice(0, 2), downlink: halves.slice(2) },
    };
  }).sort((a, b) => a.drop - b.drop);
}
