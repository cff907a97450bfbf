// A run's plan: what all its setups share, and the setups.
// A few are planned at the start, and those of a large sweep when their turn comes.
import { distinct, groupBy, indices } from "../numeric/lists.ts";
import { mergeTotals } from "../numeric/records.ts";
import { checkCount } from "../options/checks.ts";
import { diagnostic, type MessagePart, option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import type {
  Decisions,
  Experiment,
  Options,
  PointTotals,
  Setup,
  SetupTotals,
  SweptValues,
} from "./experiment.ts";
import { type Checkpoint, type Shard, StoppingRule } from "./results/checkpoint.ts";
import { type Difference, listDifferences, storedDescription } from "./results/differences.ts";
import { cornersOf, listVariants, type Variant } from "./sweep.ts";

const MOST_SETUPS = 1000;
const MOST_POINTS = 100_000;

/** What a run resumes from. */
export interface Saved {
  readonly name: string;
  readonly checkpoint: Checkpoint;
}

/** A checkpoint that is of another run. */
export class ForeignCheckpoint extends InputError {
  constructor(
    name: string,
    phrase: readonly MessagePart[],
    readonly differences: readonly Difference[] = [],
  ) {
    super(
      diagnostic(
        "foreign-checkpoint",
        `The checkpoint ${name} is of another scenario: `,
        ...phrase,
        "; repeat that scenario, or name another file.",
      ),
    );
  }
}

export class Plan {
  readonly rule: StoppingRule;
  readonly decisions?: Decisions;
  /** The totals of the setups that are planned, or were saved. */
  state!: Checkpoint;
  /** How many setups have been planned. */
  planned = 0;
  readonly #variants: readonly Variant[];
  readonly #waiting = new Map<number, Setup>();
  #plannedVariants = 0;
  #saved?: Saved;

  /** Checks the swept values, and plans the first of their combinations. */
  static async open(
    experiment: Experiment,
    scenario: Options,
    shard: Shard,
    decidesOnce: boolean = true,
  ): Promise<Plan> {
    const plan = new Plan(experiment, scenario, shard, decidesOnce);
    await plan.planNext();
    return plan;
  }

  private constructor(
    readonly experiment: Experiment,
    readonly scenario: Options,
    shard: Shard,
    readonly decidesOnce: boolean,
  ) {
    this.rule = new StoppingRule(experiment, shard);
    this.#variants = listVariants(experiment, scenario);
    if (decidesOnce && this.#variants.length > 1) {
      this.decisions = experiment.decide?.(cornersOf(this.#variants).map((one) => one.scenario));
    }
  }

  /** The setups that are planned, and have not been taken. */
  get waiting(): { setup: Setup; totals: SetupTotals }[] {
    return [...this.#waiting].map(([at, setup]) => ({ setup, totals: this.state.totals[at] }));
  }

  sweptAt(at: number): SweptValues {
    return this.#variants[Math.floor(at * this.#variants.length / this.state.setups)].swept;
  }

  /** Hands over a planned setup, so that its memory ends with its turn. */
  take(at: number): Setup {
    const setup = this.#waiting.get(at)!;
    this.#waiting.delete(at);
    return setup;
  }

  /**
   * Gives each point the totals of an earlier one that differs only in parameters which neither has,
   * and returns the points that thus need no draws.
   */
  copyRepeatedPoints(at: number, setup: Setup): Set<number> {
    const { totals, setups } = this.state;
    const { fields } = this.experiment;
    const sizes = setups / this.#variants.length;
    const { swept, points } = totals[at];
    const isParameter = (key: string): boolean => !(key in fields) || !!fields[key].isParameter;
    const keysOf = (point: number): string[] =>
      Object.keys(swept).filter((key) =>
        !isParameter(key) || setup.parametersOf(point).includes(key)
      );
    const layout = this.experiment.layoutOf(totals[at]);
    const repeated = new Set<number>();
    for (const alike of groupBy(indices(points.length), (point) => keysOf(point).join())) {
      const keys = keysOf(alike[0]);
      const variant = this.#variants.findIndex((one) =>
        keys.every((key) => one.swept[key] === swept[key])
      );
      const first = variant * sizes + at % sizes;
      for (const point of first < at ? alike : []) {
        const original = totals[first].points[point];
        if (original.draws < Math.max(1, points[point].draws)) continue;
        Object.assign(points[point], original, mergeTotals(layout, [original]));
        repeated.add(point);
      }
    }
    return repeated;
  }

  /** Plans the setups of the next combination of the swept values. */
  async planNext(): Promise<void> {
    const { swept, scenario } = this.#variants[this.#plannedVariants];
    const decided = Object.entries(this.decisions?.options ?? {})
      .filter(([key]) => scenario[key] === undefined);
    const setups = await this.experiment.plan({ ...scenario, ...Object.fromEntries(decided) });
    this.state ??= this.#emptyState(setups);
    for (const { facts } of setups) this.#checkTarget(facts);
    const totals = setups.map(({ facts, points, warnings: own }, index) => {
      const warnings = [...this.decisions?.warnings ?? [], ...own];
      const layout = this.experiment.layoutOf(facts);
      const empty = points.map((point) => ({ ...point, ...mergeTotals(layout, []) }));
      return this.#withSaved({ ...facts, swept, warnings, points: empty }, this.planned + index);
    });
    setups.forEach((setup, index) => {
      this.state.totals[this.planned] = totals[index];
      this.#waiting.set(this.planned++, setup);
    });
    this.#plannedVariants++;
    if (this.#plannedVariants === 1) this.describe();
  }

  /** Goes on from a checkpoint, or refuses one of another run. */
  resume(saved: Saved): void {
    const { name, checkpoint } = saved;
    const { state, planned } = this;
    const outline = ({ experiment, scenario, shard }: Checkpoint): Options => (
      { experiment, sweep: scenario.sweep, shard: `${shard.index}/${shard.count}` }
    );
    const [difference] = listDifferences(this.experiment, outline(state), outline(checkpoint));
    if (difference) {
      const unquoted = difference.phrase.map((part) =>
        typeof part === "string" ? part.replaceAll('"', "") : part
      );
      throw new ForeignCheckpoint(name, unquoted);
    }
    this.#saved = saved;
    const resumed = state.totals.map((fresh, at) => this.#withSaved(fresh, at));
    const later = checkpoint.totals.slice(planned);
    const defaults = { ...checkpoint.defaults, ...state.defaults };
    this.state = { ...state, defaults, totals: [...resumed, ...later] };
  }

  /** Brings the run's description up to date with the setups that it has. */
  describe(): void {
    const parts = this.state.totals.map(({ scenario }) => scenario as Options);
    this.state.scenario = describeSweep(this.#variants, parts);
  }

  #emptyState(first: readonly Setup[]): Checkpoint {
    const setups = first.length * this.#variants.length;
    checkCount("The number of sizes times swept values", setups, 1, MOST_SETUPS);
    checkCount("The number of rows", setups * first[0].points.length, 1, MOST_POINTS);
    const given = this.#variants[0].scenario;
    const defaults = Object.entries(first[0].facts.scenario)
      .filter(([key]) =>
        key in this.experiment.fields && !(key in this.#variants[0].swept) &&
        given[key] === undefined
      );
    return {
      experiment: this.experiment.name,
      scenario: {},
      defaults: Object.fromEntries(defaults),
      shard: this.rule.shard,
      setups,
      totals: [],
    };
  }

  #checkTarget(facts: Setup["facts"]): void {
    const target = this.experiment.targetOf?.(facts);
    if (target === undefined || this.rule.shard.count === 1) return;
    throw inputError(
      "rival-options",
      "A shard cannot tell when the whole run meets a target; give ",
      option(this.experiment.drawKey),
      " in place of ",
      option(target),
      ".",
    );
  }

  /** Fresh totals with the saved draws in them. A point that had failed is tried again. */
  #withSaved(fresh: SetupTotals, at: number): SetupTotals {
    const stored = this.#saved?.checkpoint.totals[at];
    if (stored === undefined) return fresh;
    const { name, checkpoint } = this.#saved!;
    // Draws are keyed by their number, so a run can go on to any limit that it has not passed.
    const isWithinLimit = stored.points.every(({ draws }) => draws <= this.rule.shareOf(fresh));
    const theirs = storedDescription(checkpoint, at, fresh);
    const differences = listDifferences(this.experiment, fresh.scenario as Options, theirs)
      .filter(({ key }) => key !== this.experiment.drawKey || !isWithinLimit);
    if (differences.length > 0) {
      throw new ForeignCheckpoint(name, differences[0].phrase, differences);
    }
    const layout = this.experiment.layoutOf(fresh);
    const points = stored.points.map(({ failure: _, ...point }, place): PointTotals =>
      this.experiment.isProvisional?.(point)
        ? fresh.points[place]
        : { ...point, ...mergeTotals(layout, [point]) }
    );
    return { ...fresh, points };
  }
}

/** The description of a whole sweep, from those of its setups. */
function describeSweep(variants: readonly Variant[], parts: readonly Options[]): Options {
  const [{ swept, scenario }] = variants;
  if (Object.keys(swept).length === 0) return parts[0];
  const shared = distinct(parts.flatMap(Object.keys)).flatMap((key) => {
    if (key in swept) return [];
    const values = parts.map((part) => part[key]);
    const isShared = new Set(values.map((value) => JSON.stringify(value))).size === 1;
    // An option that only some combinations use stays, and a default that follows them goes.
    const stays = isShared || scenario[key] !== undefined;
    return stays ? [[key, values.find((value) => value !== undefined)]] : [];
  });
  const sweep = Object.keys(swept)
    .map((key) => [key, distinct(variants.map((variant) => variant.swept[key]))]);
  const { set = {}, ...description } = Object.fromEntries(shared);
  const fixed = Object.entries(set).filter(([name]) => !(name in swept));
  return {
    ...description,
    ...fixed.length > 0 && { set: Object.fromEntries(fixed) },
    sweep: Object.fromEntries(sweep),
  };
}
