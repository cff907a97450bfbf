// What a view of the explorer is made of.
import type { PlotOptions } from "../../display/plot/draw_plot.ts";
import type { Job } from "../engine/jobs.ts";
import type { SnrRange } from "../engine/snr_range.ts";
import type { Choices, Settings } from "../settings/settings.ts";

/** The present choices or a pinned set of them, with their numbers. */
export interface Layer<Theory = object, Simulated = object> {
  /** 0 for the present choices, and from 1 for the pins. */
  readonly pin: number;
  /** As the legend has it. */
  readonly name: string;
  readonly choices: Choices;
  readonly theory: readonly Theory[];
  readonly simulated: readonly Simulated[];
  /** Whether its simulation is still running. */
  readonly isPartial: boolean;
  /** The SNRs that its simulation has found for itself. */
  readonly range?: SnrRange;
}

export interface Equation {
  readonly tex: string;
  /** Its number in the paper. */
  readonly number?: number;
  /** Whether it describes the figure for these choices. Default: always. */
  holds?(choices: Choices): boolean;
}

export interface View<Theory = object, Simulated = object> {
  /** Its name in an address and in a file's name. */
  readonly name: string;
  readonly title: string;
  /** Sentences under the figure, which must be true of the figure for these choices. */
  explain(choices: Choices): string;
  readonly equations: readonly Equation[];
  /** Whether a control changes it. */
  uses(key: string, settings: Settings): boolean;
  theory(choices: Choices): Theory[];
  job?(choices: Choices): Job;
  /** The command and flags that give the same numbers outside the browser, if there are any. */
  command?(choices: Choices, range?: SnrRange): string | undefined;
  /** What a legend says of a pin's control, where its value alone would mislead. */
  describe?(key: string, choices: Choices): string | undefined;
  /** The present choices come first. */
  draw(layers: readonly Layer<Theory, Simulated>[]): PlotOptions & { caption: string };
}
