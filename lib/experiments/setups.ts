// A scenario's links: one for each of its antennas and users.
import type { CalibrationGoal } from "../link/calibration/find_factors.ts";
import { LinkSetup, type SizedOptions } from "../link/setup.ts";
import { SOURCE_FIELDS } from "../link/sources/sources.ts";
import { AMPLIFIER } from "../link/transmitters/amplifier.ts";
import { DAC } from "../link/transmitters/dac.ts";
import type { SetupFacts } from "../meters/meter.ts";
import { METER_FIELDS, metersOf, needsOf } from "../meters/meters.ts";
import { fromDb } from "../numeric/decibels.ts";
import { NORMAL_QUANTILE } from "../numeric/intervals.ts";
import { asList, distinct } from "../numeric/lists.ts";
import { checkCount } from "../options/checks.ts";
import { InputError } from "../options/errors.ts";
import type { RunDescription } from "./description.ts";
import type { Scenario } from "./scenario.ts";

const MOST_SIZES = 1000;

/** At one M and K, with any modules loaded. */
export type SizedScenario = Scenario & SizedOptions;

export function createSetup(scenario: SizedScenario): LinkSetup {
  return new LinkSetup(scenario, needsOf(metersOf(scenario)));
}

export function listSetups(scenario: Scenario): LinkSetup[] {
  const [antennas, users] = [scenario.antennas, scenario.users].map(asList).map(distinct);
  checkCount(
    "The number of antennas times users values",
    antennas.length * users.length,
    1,
    MOST_SIZES,
  );
  const setups = antennas.flatMap((antennas) =>
    users.map((users) => createSetup({ ...scenario, antennas, users } as SizedScenario))
  );
  if (distinct(setups.map(({ ensemble }) => ensemble.model.taps)).length === 1) return setups;
  throw new InputError("The channel's number of taps differs between sizes; run them apart.");
}

/** The options that cannot change the statistics of B. */
const LATER_STAGES = Object.keys({
  ...SOURCE_FIELDS,
  ...METER_FIELDS,
  ...DAC.fields,
  ...AMPLIFIER.fields,
})
  .concat("transmitter", "metric", "set", "waveform", "propagation", "precision", "frames");

/** The factors may take a quarter of the variance that a target for the interval allows. */
export function calibrationGoal(
  { ensemble, precoders }: LinkSetup,
  { scenario, antennas, users }: SetupFacts<RunDescription>,
): CalibrationGoal {
  const { seed, targetIntervalDb = Infinity } = scenario;
  const described = Object.entries(scenario).filter(([key]) => !LATER_STAGES.includes(key));
  const parameters = [ensemble.model, ...precoders].map(({ own }) => own?.parameters);
  return {
    seed: seed!,
    wantedError: Math.log(fromDb(targetIntervalDb)) / (2 * NORMAL_QUANTILE) / 2,
    subject: JSON.stringify([antennas, users, targetIntervalDb, described, parameters]),
  };
}
