// One drop's rates and downlink powers, from the sampled beams of one combiner.
//
// Powers that are chosen from sampled means also fit their chance errors, and so look better on those
// realizations than they are. Cross-validation measures that optimism: powers chosen on each half of
// the realizations are also tried on the other half. All the realizations have half as much of it.
import { sum } from "../numeric/lists.ts";
import { Beam, LEAST_HALVED } from "./beam.ts";
import { type Bounds, boundsOf } from "./bounds.ts";
import { choosePowers, type MeanGains } from "./downlink_power.ts";
import type { Network } from "./network.ts";

export interface DropRates {
  readonly users: readonly Bounds[];
  /** What each user is sent, in milliwatts. */
  readonly downlinkPowers: Float64Array;
  /** The rates from each half of the realizations, which have more bias. */
  readonly halves?: readonly (readonly Bounds[])[];
}

/** The share by which each of the downlink's bounds is too high. */
type Optimism = Record<"hardening" | "estimation", number>;

/** `pairs` has each user's beam in the even and in the odd realizations. */
export function dropRatesOf(network: Network, pairs: readonly (readonly Beam[])[]): DropRates {
  const powersFor = (beams: readonly Beam[], start?: Float64Array): Float64Array =>
    choosePowers(network, () => meanGainsOf(network, beams), start);
  const whole = pairs.map(Beam.of);
  const downlinkPowers = powersFor(whole);
  const users = boundsOf(network, whole, downlinkPowers);
  if (network.read("realizations") < LEAST_HALVED) return { users, downlinkPowers };

  const beams = [0, 1].map((half) => pairs.map((pair) => pair[half]));
  const powers = beams.map((half) => powersFor(half, downlinkPowers));
  const halves = beams.map((half, at) => boundsOf(network, half, powers[at]));
  if (network.read("power") === "equal") return { users, downlinkPowers, halves };

  const crossed = beams.map((half, at) => boundsOf(network, half, powers[1 - at]));
  const optimism = optimismOf(halves.flat(), crossed.flat());
  return {
    users: lowered(users, optimism, 1 / 2),
    downlinkPowers,
    halves: halves.map((half) => lowered(half, optimism, 1)),
  };
}

function meanGainsOf({ served, cellOf }: Network, beams: readonly Beam[]): MeanGains {
  const users = beams.length;
  const signals = new Float64Array(users);
  const couplings = new Float64Array(users * users);
  beams.forEach(({ power, count, heard, expectedGain, gains }, from) => {
    if (power === 0) return;
    for (let user = 0; user < users; user++) couplings[user * users + from] = heard[user] / power;
    signals[from] = expectedGain.squaredMean * count / power;
    const { variance } = gains[served[cellOf[from]].indexOf(from)];
    couplings[from * users + from] = variance * count / power;
  });
  return { signals, couplings };
}

/** One share for all the users has less noise than one for each, and keeps equal SINRs equal. */
function optimismOf(fitted: readonly Bounds[], crossed: readonly Bounds[]): Optimism {
  const shareOf = (name: keyof Optimism): number => {
    const [claimed, delivered] = [fitted, crossed].map((users) =>
      sum(users.map((user) => user[name]))
    );
    return delivered < claimed ? 1 - delivered / claimed : 0;
  };
  return { hardening: shareOf("hardening"), estimation: shareOf("estimation") };
}

/** The rates without this `part` of the optimism. */
function lowered(users: readonly Bounds[], optimism: Optimism, part: number): Bounds[] {
  return users.map((bounds) => {
    const hardening = bounds.hardening * (1 - part * optimism.hardening);
    const estimation = bounds.estimation * (1 - part * optimism.estimation);
    return { ...bounds, hardening, estimation, downlink: Math.max(hardening, estimation) };
  });
}
