// What the views of the whole link share: its path losses, its theory and its caption.
import { flagTexts } from "../../display/command_text.ts";
import { kindOfLine } from "../../display/plot/theory_lines.ts";
import {
  type LineKind,
  type LinePoint,
  TheoryLines,
} from "../../experiments/theory/theory_lines.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import type { SizedScenario } from "../../experiments/setups.ts";
import type { Job } from "../engine/jobs.ts";
import { describeSetting } from "../settings/controls.ts";
import { type Choices, controlOf, defaultOf } from "../settings/settings.ts";
import { choiceName } from "../settings/wording.ts";
import { precoderOf, signed } from "./curves.ts";

/** The page stands still while it works out a line, so it smooths one for only this long, and draws none whose every point takes so long. */
const LINE_SECONDS = 0.1;
const MOST_POINT_SECONDS = 0.1;

/** How a view places its users. */
type Placing = (choices: Choices) => Scenario;

const theories = new WeakMap<Choices, Map<Placing, TheoryLines>>();

/** The scenario with the users at fixed path losses. */
export function withFixedUsers({ scenario, file, pathLossDb }: Choices): Scenario {
  return file ? scenario : { ...scenario, pathLossDb };
}

export function isUplink({ scenario }: Choices): boolean {
  return scenario.link === "uplink";
}

/**
 * Under the equal-SINR allocation, or full power control, the theory holds for any path losses, so they are drawn, as in
 * the paper.
 */
function areUsersDrawn(choices: Choices): boolean {
  return !choices.file && isBalanced(choices);
}

/** Whether the allocation, or the power control, makes up for all differences of path loss. */
export function isBalanced({ scenario: { power, powerControl = 1 } }: Choices): boolean {
  return (power ?? "equal-sinr") === "equal-sinr" && powerControl === 1;
}

/** The theory of the link that the views simulate. */
function theoryLinesOf(choices: Choices, place: Placing = withPooledUsers): TheoryLines {
  const known = theories.get(choices) ?? new Map<Placing, TheoryLines>();
  theories.set(choices, known);
  if (!known.has(place)) {
    const { antennas, users, file } = choices;
    // No SINR depends on a code. A file's channel stays in the worker, and has no theory.
    const { mcs: _mcs, ...scenario } = place(choices);
    const link = { ...scenario, antennas, users, ...file && { channel: "file" } };
    known.set(place, new TheoryLines(link as SizedScenario, MOST_POINT_SECONDS));
  }
  return known.get(place)!;
}

/** Whether the link is the paper's: a known Rayleigh channel, ideal hardware, and ρ = σ². */
export function isIdeal(choices: Choices): boolean {
  const { uplinkSnrDb, regularization = "noise" } = choices.scenario;
  const { hasIntegrals, isKnown } = theoryLinesOf(choices);
  return hasIntegrals && isKnown && uplinkSnrDb === undefined && regularization === "noise";
}

/** The theory of each precoder that has one, at these SNRs. */
export function theoryPoints(
  choices: Choices,
  snrs: readonly number[],
  place?: Placing,
): LinePoint[] {
  const link = theoryLinesOf(choices, place);
  return link.precoders.flatMap((precoder) => snrs.map((snrDb) => link.at(precoder, snrDb)));
}

/** The scenario of a view that pools the users. */
export function withPooledUsers(choices: Choices): Scenario {
  const { scenario, spreadDb } = choices;
  if (!areUsersDrawn(choices)) return withFixedUsers(choices);
  const isUsual = spreadDb === defaultOf(controlOf("pathLossSpreadDb"));
  return isUsual ? scenario : { ...scenario, pathLossRangeDb: [0, spreadDb] };
}

/** The same along a line over the given SNRs. */
export function linePoints(choices: Choices, snrDb: readonly number[]): LinePoint[] {
  return theoryPoints(choices, theoryLinesOf(choices).snrsAcross(snrDb, LINE_SECONDS));
}

/** Beyond the paper's integrals a run begins by calibrating, so a rough look at one SNR goes first. */
export function linkJob(
  choices: Choices,
  table: Job["table"],
  scenario: Scenario,
  snrDb: readonly number[],
): Job {
  const isSlow = !theoryLinesOf(choices).hasIntegrals;
  return {
    table,
    scenario,
    previewSnrDb: isSlow ? snrDb[Math.floor(snrDb.length / 2)] : undefined,
  };
}

const LINE_KINDS: Record<LineKind, string> = {
  "exact": "exact theory",
  "large-system": "theory, of the kinds that the legend names",
  "rough": "theory, of the kinds that the legend names; a rough one may be off by more than 0.2 dB",
};

/** Says what the `lines` are, and why any are missing. */
export function theoryCaption(
  choices: Choices,
  lines: readonly { precoder: string }[],
  subject: string = "Lines",
): string {
  const lined = lines.map(({ precoder }) => precoder);
  const opening = `${subject} are ${LINE_KINDS[kindOfLine(lines)]}`;
  const obstacle = choices.file ? "the channel comes from a file" : theoryLinesOf(choices).obstacle;
  if (obstacle) return `There is no theory line, because ${obstacle}.`;
  const missing = choices.precoders.filter((precoder) => !lined.includes(precoder))
    .map((precoder) => precoderOf({ precoder }));
  const gap = missing.length > 0 ? `There is no theory line for ${missing.join(", ")}.` : "";
  return lined.length > 0 ? `${opening}. ${gap}`.trim() : gap;
}

function channelName({ scenario: { channel = "paper" }, file }: Choices): string {
  return file?.name ?? choiceName("channel", channel as string);
}

/** The size, the channel and whatever else was changed. */
export function sceneCaption(choices: Choices): string {
  const { scenario, antennas, users } = choices;
  const others = Object.entries(scenario)
    .filter(([key]) => !["antennas", "users", "channel", "precoder", "snrDb"].includes(key))
    .map(([key, value]) => describeSetting(controlOf(key), flagTexts(value).join(" ")));
  const changes = others.length > 0 ? ` (${others.join("; ")})` : "";
  return `M = ${antennas}, K = ${users}, ${channelName(choices)} channel${changes}`;
}

export function pathLossCaption(choices: Choices, isPooled: boolean): string {
  if (choices.file) return "the file's path losses";
  const how = isPooled && areUsersDrawn(choices) ? "drawn" : "spread evenly";
  return `path losses ${how} over ${signed(choices.spreadDb)} dB`;
}
