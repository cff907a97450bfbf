// A run's scenario as results and checkpoints store it.
import { CHANNEL_FIELDS } from "../channel/models.ts";
import type { LinkDescription } from "../link/options.ts";
import type { Realizations } from "../link/realizations.ts";
import type { LinkSetup } from "../link/setup.ts";
import { SOURCE_FIELDS } from "../link/sources/sources.ts";
import { TRANSMITTER_FIELDS } from "../link/transmitters/transmitters.ts";
import type { Meter, SetupFacts } from "../meters/meter.ts";
import { METER_FIELDS, type MeterOptions, metersOf } from "../meters/meters.ts";
import { asList, distinct } from "../numeric/lists.ts";
import { readOption } from "../options/fields.ts";
import { PRECODER_FIELDS } from "../precoding/precoders.ts";
import { RUN_FIELDS } from "../simulation/run_options.ts";
import { nameChannel, nameMetrics, namePrecoder, nameSamples, nameTransmitter } from "./digests.ts";
import { SCENARIO_FIELDS, SCENARIO_KEYS } from "./fields.ts";
import type { Scenario } from "./scenario.ts";

/**
 * All that fixes a run's frames, with the defaults filled in. With built-in stages it is a scenario
 * that repeats the run; a channel set and a user's own code appear as digests. Under a sweep, it
 * lacks any key whose value differs from one combination to the next.
 */
export interface RunDescription
  extends LinkDescription, MeterOptions, Pick<Scenario, "sweep" | "set" | "seed"> {
  /**
   * As it was given. For earlier programs its type is a number, although a list and `"best"` are
   * kept too.
   */
  mcs?: number;
  /** The most frames; absent where only a time budget ended the run. */
  frames?: number;
  /** The name and digest of each metric of your own. */
  metric?: string[];
}

/** The channel, the source, the hardware and the meters describe their own keys, where they are on. */
const OWNED_KEYS = Object.keys({
  ...CHANNEL_FIELDS,
  ...SOURCE_FIELDS,
  ...TRANSMITTER_FIELDS,
  ...PRECODER_FIELDS,
  ...METER_FIELDS,
  ...RUN_FIELDS,
});

/** The description of the setups that share their swept values. */
export async function describeSetups(setups: readonly LinkSetup[]): Promise<RunDescription> {
  const scenario: Scenario = setups[0].options;
  // An option that nothing below fills in is stored as it was given, so none can be forgotten.
  const given = SCENARIO_KEYS.filter((key) => !OWNED_KEYS.includes(key))
    .filter((key) => scenario[key] !== (SCENARIO_FIELDS[key].default ?? false))
    .map((key) => [key, scenario[key]]);
  const description: RunDescription = {
    ...Object.fromEntries(given),
    ...await filledIn(setups),
    ...Object.assign({}, ...metersOf(scenario).map((meter) => meter.settings(scenario))),
    transmitter: await nameTransmitter(setups[0]),
    metric: await nameMetrics(scenario),
    set: scenario.set,
    seed: readOption(RUN_FIELDS, scenario, "seed"),
    frames: mostFrames(scenario, setups[0].ensemble.realizations),
  };
  // This drops the undefined keys, so a description equals its stored form.
  return JSON.parse(JSON.stringify(description));
}

/** The options whose stored form is not the given one, or that are stored even at their default. */
async function filledIn(setups: readonly LinkSetup[]): Promise<LinkDescription> {
  const [setup] = setups;
  const { options, pathLoss: { fixedDb, rangeDb }, ensemble: { model, frameLength } } = setup;
  const { ebN0Db } = options;
  return {
    ...model.settings,
    channel: await nameChannel(setups),
    ...options.covariances && { covariances: await nameSamples([options.covariances.data]) },
    realizations: model.realizations,
    antennas: distinct(setups.map(({ ensemble }) => ensemble.model.antennas)),
    users: distinct(setups.map(({ ensemble }) => ensemble.model.users)),
    // The default angles differ with the number of users.
    angles: options.angles && model.settings.angles,
    frameLength,
    cyclicPrefix: setup.cyclicPrefix,
    waveform: setup.waveform,
    propagation: setup.propagation,
    precoder: await Promise.all(setup.precoders.map(namePrecoder)),
    ...Object.assign({}, ...setup.precoders.map(({ parameters }) => parameters)),
    snrDb: ebN0Db === undefined ? distinct(setup.points.map((point) => point.snrDb)) : undefined,
    ebN0Db: ebN0Db === undefined ? undefined : distinct(asList(ebN0Db)),
    ...setup.direction === "uplink" ? { powerControl: setup.powerControl } : { power: setup.power },
    pathLossDb: new Set(fixedDb).size === 1 ? fixedDb![0] : fixedDb,
    pathLossRangeDb: rangeDb,
    scaling: setup.scaling,
    regularization: options.regularization ?? "noise",
  };
}

export function factsOf(
  { ensemble: { model, band } }: LinkSetup,
  scenario: RunDescription,
): SetupFacts<RunDescription> {
  const { antennas, users, span } = model;
  return {
    scenario,
    antennas,
    users,
    span,
    symbols: band.length,
    tracks: model.tracks,
    isWishart: model.isWishart && !model.wishartWarning,
  };
}

/** The meter whose target a scenario sets, for each that it sets. */
export function targetsOf(scenario: object): { meter: Meter; key: string; value: number }[] {
  return metersOf(scenario).flatMap((meter) => {
    const key = meter.target?.key;
    const value = key && (meter.settings(scenario) as Record<string, number | undefined>)[key];
    return key && value ? [{ meter, key, value }] : [];
  });
}

/** A channel set is gone through a whole number of times, so that its realizations weigh alike. */
function mostFrames(scenario: Scenario, realizations: Realizations): number | undefined {
  if (scenario.frames !== undefined) return readOption(SCENARIO_FIELDS, scenario, "frames");
  if (scenario.timeBudget !== undefined) return undefined;
  return realizations.roundUp(targetsOf(scenario).length > 0 ? 10_000 : 100);
}
