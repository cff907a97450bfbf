// What a run's description calls a channel set, or a user's own code.
import { channelOf } from "../channel/models.ts";
import { tapProfile } from "../channel/taps.ts";
import type { LinkSetup } from "../link/setup.ts";
import { ownTransmitter } from "../link/transmitters/own.ts";
import { findMetrics, type MetricOptions } from "../meters/metrics/metric.ts";
import { sum } from "../numeric/lists.ts";
import type { Precoder } from "../precoding/precoder.ts";
import { fingerprintOf } from "../precoding/probe.ts";
import { digest } from "../runtime/digest.ts";

import type { Facts } from "../simulation/experiment.ts";

/** A projection is rounded to this share of the numbers' norm, far above any rounding of their own. */
const PROJECTION_STEP = 1e-8;

const digests = new WeakMap<Float64Array, { fingerprint: number; digest: Promise<string> }>();

/** A sweep names the same large channel set in each combination. Its sum shows a change in place. */
function digestOnce(numbers: Float64Array): Promise<string> {
  const fingerprint = sum(numbers);
  if (digests.get(numbers)?.fingerprint !== fingerprint) {
    digests.set(numbers, { fingerprint, digest: digest(numbers) });
  }
  return digests.get(numbers)!.digest;
}

export async function nameChannel(setups: readonly LinkSetup[]): Promise<string> {
  const channel = channelOf(setups[0].options);
  if (typeof channel === "string") return channel;
  return await nameSamples(samplesOf(setups), channelSource(setups));
}

function samplesOf(setups: readonly LinkSetup[]): Float64Array[] {
  return setups.flatMap(({ ensemble: { model } }) => [model.sample!, model.profile]);
}

function channelSource([{ ensemble }]: readonly LinkSetup[]): string | undefined {
  return ensemble.model.own?.moduleDigest;
}

export async function nameSamples(
  samples: readonly Float64Array[],
  source: string = "",
): Promise<string> {
  return `sha256:${await digest((await Promise.all(samples.map(digestOnce))).join() + source)}`;
}

/**
 * A name for computed numbers that ignores their last digits. Those differ between runtimes and
 * processors, in `Math.sin` and in fused arithmetic, so the exact digest does too.
 */
export async function nameRoughly(
  samples: readonly Float64Array[],
  source: string = "",
): Promise<string> {
  return `sha256:${await digest(samples.map(projectionOf).join() + source)}`;
}

/** The norm, and the sum under pseudo-random weights, which moves with any entry and with their order. */
function projectionOf(numbers: Float64Array): string {
  let state = 1;
  let energy = 0;
  let projection = 0;
  for (let at = 0; at < numbers.length; at++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    energy += numbers[at] * numbers[at];
    projection += numbers[at] * state / 2 ** 31;
  }
  const norm = Math.sqrt(energy);
  const steps = Math.round(projection / norm / PROJECTION_STEP);
  return `${numbers.length} ${norm.toPrecision(7)} ${steps}`;
}

/** The other names of a channel: its rough one, and what version 1 called a set of paths. */
export async function aliasesOf(setups: readonly LinkSetup[]): Promise<Facts["aliases"]> {
  const [{ options: { channel = "paper" } }] = setups;
  if (typeof channel === "string") return undefined;
  const names = [await nameRoughly(samplesOf(setups), channelSource(setups))];
  const taps = typeof channel === "object" ? channel.tapsOfVersion1 : undefined;
  if (taps) names.push(await nameSamples([taps.data, tapProfile(taps.data, taps.shape[3])]));
  return { channel: names };
}

export async function namePrecoder({ name, own, fingerprint }: Precoder): Promise<string> {
  return own ? `${name} ${await own.digest(fingerprint + own.declarations)}` : name;
}

export async function nameTransmitter(
  { options, ensemble }: LinkSetup,
): Promise<string | undefined> {
  if (options.transmitter === undefined) return undefined;
  const own = ownTransmitter(options.transmitter);
  const answer = fingerprintOf((random) => {
    const samples = random.normal([ensemble.model.antennas, ensemble.frameLength]);
    return own.run("a trial", (call) => call({ samples, antennaPower: 1, random }));
  });
  return await own.digest(answer);
}

/** A metric gets no trial call, as it may keep what it is shown. */
export async function nameMetrics(scenario: MetricOptions): Promise<string[] | undefined> {
  const names = findMetrics(scenario).map(async ({ name, own }) =>
    `${name} ${await own.digest(own.declarations)}`
  );
  return names.length > 0 ? await Promise.all(names) : undefined;
}
