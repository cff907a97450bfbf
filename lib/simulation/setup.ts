import type { ChannelOptions } from "../channel/model.ts";
import { createModel, idleOptions } from "../channel/models.ts";
import { frameKey } from "../kernels/random.ts";
import { Ensemble } from "../link/acquisition.ts";
import { type Scaling, SCALINGS } from "../link/calibration.ts";
import { checkPrefix, checkWaveform, shortPrefixWarning, type Waveform } from "../link/framing.ts";
import { checkBoolean, checkChoice, checkCount, checkList, checkRange } from "../numeric/checks.ts";
import { toDb } from "../numeric/decibels.ts";
import { InputError } from "../numeric/errors.ts";
import { LIMITS } from "../numeric/limits.ts";
import { asList, distinct, steps } from "../numeric/lists.ts";
import { POWER_RULES, type PowerRule } from "../theory/allocation.ts";
import { checkZeroForcing, pathLosses } from "../theory/checks.ts";
import { type Constellation, constellation, energyPerBit } from "../theory/constellation.ts";
import type { LinkPoint } from "../theory/link_point.ts";
import { PRECODER_NAMES } from "../theory/precoders.ts";
import { type Propagation, PROPAGATIONS, type Scenario } from "./scenario.ts";

const MAX_SETUPS = 1000;
const MAX_POINTS = 10_000;

/** A scenario at one M and K. */
export type SizedScenario = Scenario & ChannelOptions;

/** A scenario at one M and K, checked, with its defaults filled in. */
export class Setup {
  readonly ensemble: Ensemble;
  readonly points: readonly LinkPoint[];
  readonly seed: number;
  readonly power: PowerRule;
  readonly scaling: Scaling;
  readonly waveform: Waveform;
  readonly propagation: Propagation;
  readonly cyclicPrefix: number;
  readonly constellation: Constellation;
  readonly countsErrors: boolean;
  /** Set where peaks are measured. */
  readonly oversampling?: number;
  /** Exactly one of these two is set. */
  readonly pathLossDb?: readonly number[];
  readonly pathLossRangeDb?: [number, number];
  readonly warnings: string[];

  constructor(readonly scenario: SizedScenario) {
    const model = createModel(scenario);
    const { frameLength } = this.ensemble = new Ensemble(model, scenario);
    this.warnings = idleOptions(scenario, model);
    this.seed = frameKey(scenario).seed;
    this.power = checkChoice("power", scenario.power ?? "equal-sinr", POWER_RULES);
    const usual = model.isWishart ? "wishart" : "calibrated";
    this.scaling = checkChoice("scaling", scenario.scaling ?? usual, SCALINGS);
    this.waveform = checkWaveform(scenario.waveform);
    this.cyclicPrefix = checkPrefix(scenario.cyclicPrefix, model.taps, frameLength);
    this.constellation = constellation(scenario.modulation);
    this.countsErrors = [scenario.modulation, scenario.ebN0Db, scenario.targetErrors]
      .some((value) => value !== undefined);

    const oversampling = checkCount("oversampling", scenario.oversampling ?? 4, 1, 16);
    if (checkBoolean("papr", scenario.papr ?? false)) this.oversampling = oversampling;
    else if (scenario.oversampling) this.warnings.push("oversampling has no effect without papr.");
    const leak = shortPrefixWarning(this.cyclicPrefix, model.taps);
    if (leak) this.warnings.push(leak);
    if (
      model.set?.frameLength && scenario.cyclicPrefix === undefined && 2 * model.taps > frameLength
    ) {
      this.warnings.push(
        `The channel's bins make ${model.taps} taps, so the prefix is ${this.cyclicPrefix} ` +
          "samples; spectralEfficiency and Eb/N0 count that overhead.",
      );
    }
    const propagation = checkChoice("propagation", scenario.propagation ?? "bins", PROPAGATIONS);
    this.propagation = leak || this.oversampling ? "waveform" : propagation;

    const { pathLossRangeDb } = scenario, limit = LIMITS.pathLossDb;
    const fixed = scenario.pathLossDb ?? (pathLossRangeDb ? undefined : model.set?.pathLossDb);
    const range = checkRange("pathLossRangeDb", pathLossRangeDb ?? [0, 20], -limit, limit);
    if (fixed === undefined) this.pathLossRangeDb = range;
    else {
      const list = asList(fixed);
      this.pathLossDb = [...pathLosses(list, model.users)].map((_, k) => list[k % list.length]);
    }

    this.points = this.#listPoints();
    const needsMeanPower = this.scaling === "wishart" || model.set === undefined;
    if (needsMeanPower && this.points.some(({ precoder }) => precoder === "zf")) {
      checkZeroForcing(model);
    }
  }

  #listPoints(): LinkPoint[] {
    const { snrDb, ebN0Db, precoder = ["zf", "rzf"] } = this.scenario, limit = LIMITS.snrDb;
    if (snrDb !== undefined && ebN0Db !== undefined) {
      throw new InputError("snrDb and ebN0Db each set the noise; give only one.");
    }
    const offset = toDb(
      energyPerBit(this.constellation, this.ensemble.frameLength, this.cyclicPrefix),
    );
    const listed = ebN0Db === undefined
      ? checkList("snrDb", snrDb ?? steps(-40, 5, 30), -limit, limit)
      : checkList("ebN0Db", ebN0Db, 10 - limit, limit - 10).map((value) => value - offset);
    const snrs = distinct(listed);
    const names = distinct(
      asList(precoder).map((name) => checkChoice("precoder", name, PRECODER_NAMES)),
    );
    checkCount("The number of precoders times SNRs", names.length * snrs.length, 1, MAX_POINTS);
    return names.flatMap((name) => snrs.map((snr) => this.ensemble.point(name, snr)));
  }
}

/** One setup for each combination of the scenario's antennas and users. */
export function listSetups(scenario: Scenario): Setup[] {
  const [antennas, users] = [scenario.antennas, scenario.users].map(asList).map(distinct);
  checkCount(
    "The number of antennas times users values",
    antennas.length * users.length,
    1,
    MAX_SETUPS,
  );
  let points = 0;
  return antennas.flatMap((antennas) =>
    users.map((users) => {
      const setup = new Setup({ ...scenario, antennas, users });
      checkCount("The number of rows", points += setup.points.length, 1, 10 * MAX_POINTS);
      return setup;
    })
  );
}
