// The link as an experiment that a run repeats, one frame at a time.
import { findFactors } from "../link/calibration/find_factors.ts";
import { estimateSeconds } from "../link/cost.ts";
import type { LinkSetup } from "../link/setup.ts";
import { setupWarnings } from "../link/setup_warnings.ts";
import { realizationsOf, type SetupFacts } from "../meters/meter.ts";
import { findMetrics } from "../meters/metrics/metric.ts";
import { joinMetrics, type MetricTotals } from "../meters/metrics/totals.ts";
import { onceEach } from "../numeric/once.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import { defaultsOf } from "../options/parameters.ts";
import { listFunctions } from "../runtime/scenario_code.ts";
import { type Experiment, MAIN_TASK, type Setup as RunSetup } from "../simulation/experiment.ts";
import { describeSetups, factsOf, type RunDescription, targetsOf } from "./description.ts";
import { aliasesOf } from "./digests.ts";
import { SCENARIO_FIELDS } from "./fields.ts";
import {
  COLUMN_NAMES,
  mergePoints,
  metricValues,
  readingsOf,
  recordLayout,
  reportLink,
  type StoredPoint,
} from "./link_report.ts";
import { decideScaling, mixedScalingWarnings } from "./run_scaling.ts";
import type { Scenario } from "./scenario.ts";
import { calibrationGoal, createSetup, listSetups, type SizedScenario } from "./setups.ts";
import { linkTasks } from "./tasks.ts";
import { WORKER } from "./worker_entry.ts";

type LinkFacts = SetupFacts<RunDescription>;

export interface PlannedLink extends RunSetup<LinkFacts, StoredPoint> {
  readonly link: LinkSetup;
}

export const LINK_EXPERIMENT: Experiment<LinkFacts, StoredPoint> = {
  name: "link",
  fields: SCENARIO_FIELDS,
  drawKey: "frames",
  listedKeys: ["antennas", "users", "snrDb", "ebN0Db", "precoder"],
  columnNames: COLUMN_NAMES,
  worker: WORKER,
  decide: decideScaling,
  async plan(scenario) {
    const links = listSetups(scenario);
    const description = await describeSetups(links);
    const aliases = await aliasesOf(links);
    return links.map((link) =>
      planLink(link, { ...factsOf(link, description), ...aliases && { aliases } })
    );
  },
  tasksOf: (scenario, facts) => linkTasks(createSetup(scenario as SizedScenario), facts),
  layoutOf: recordLayout,
  addDetails(point, details) {
    point.metrics = joinMetrics(point.metrics, details as MetricTotals[]);
  },
  partialFailures: (setup) => metricValues(setup).failures,
  mergePoints,
  isProvisional: ({ factors }) => factors?.isUnfinished === true,
  subjectOf: ({ precoder }) => precoder,
  targetOf: ({ scenario }) => targetsOf(scenario)[0]?.key,
  metTarget(facts, point) {
    if (!realizationsOf(facts).areEvenlyMetBy(point.draws)) return undefined;
    // Of two targets that are met at once, the later meter's is the more particular.
    return targetsIn(facts)
      .findLast(({ meter, value }) => meter.target!.isMet(readingsOf(facts, point), value))
      ?.meter.target?.reason;
  },
  report: reportLink,
  compare: mixedScalingWarnings,
};

/** They are asked for after every frame. */
const targetsIn = onceEach(({ scenario }: LinkFacts) => targetsOf(scenario));

function planLink(link: LinkSetup, facts: LinkFacts): PlannedLink {
  const tasks = linkTasks(link, facts);
  const stages = listFunctions(SCENARIO_FIELDS, { ...link.options, precoder: undefined });
  const sharedParameters = stages.flatMap(({ value }) => Object.keys(defaultsOf(value)));
  return {
    link,
    scenario: link.options,
    facts,
    points: link.points.map(({ precoder, snrDb, csiError }) => (
      { precoder: precoder.name, snrDb, csiError, ...precoder.setsPowers && { setsPowers: true } }
    )),
    warnings: [...setupWarnings(link), ...unevenFrames(facts)],
    warningsOnResume: capturedValueWarnings(link.options as Scenario),
    parametersOf(point) {
      const { own, parameters } = link.points[point].precoder;
      return [...sharedParameters, ...Object.keys(own?.parameters ?? parameters ?? {})];
    },
    tasks,
    seconds: estimateSeconds(link),
    measureBytes() {
      const { sample } = link.ensemble.model;
      const isSampled = link.scaling !== "frame" &&
        (link.hasLinearImpairments || link.points.some((point) => link.samplesStatistics(point)));
      const names = [
        MAIN_TASK,
        ...isSampled ? ["statistics"] : [],
        ...link.isNonlinear && link.scaling !== "frame" ? ["hardware"] : [],
      ];
      // Each worker gets a copy of a channel set, unless its memory is shared.
      const copied = sample?.buffer instanceof ArrayBuffer ? sample.byteLength : 0;
      return copied + Math.max(...names.map((name) => tasks[name].create().bytes));
    },
    async prepare(sampler, points, wanted) {
      const factors = await findFactors(
        link,
        sampler,
        wanted,
        points.map(({ factors }) => factors),
        calibrationGoal(link, facts),
      );
      for (const at of wanted) {
        if (!sampler.isAlive(at) || !(factors[at].error || factors[at].isUnfinished)) continue;
        const { gainSample: _, ...stored } = factors[at];
        points[at].factors = stored;
      }
      return factors;
    },
  };
}

function unevenFrames(facts: LinkFacts): Diagnostic[] {
  const { frames } = facts.scenario;
  const realizations = realizationsOf(facts);
  if (frames === undefined || realizations.areEvenlyMetBy(frames)) return [];
  return [
    diagnostic(
      "uneven-frames",
      `${frames} frames weigh the channel's ${realizations.count} realizations unevenly; ` +
        `use a multiple of ${realizations.count}.`,
    ),
  ];
}

/** A checkpoint knows a metric that is no module only by its text. */
function capturedValueWarnings(scenario: Scenario): Diagnostic[] {
  return findMetrics(scenario).filter(({ own }) => !own.moduleDigest).map(({ own }) =>
    diagnostic(
      "captured-values",
      `${own.subject} has the same text as when the checkpoint was written, but the variables ` +
        "that it captures are not compared. If one has changed, name a new ",
      option("checkpoint"),
      ".",
    )
  );
}
