// What the views of the whole link share: its path losses, its exact SINR and its caption.
import { flagTexts } from "../../display/command_text.ts";
import { ExactLink, type ExactPoint } from "../../experiments/exact_link.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import type { SizedScenario } from "../../experiments/setups.ts";
import { indices } from "../../numeric/lists.ts";
import type { Job } from "../engine/jobs.ts";
import { describeSetting } from "../settings/controls.ts";
import { type Choices, controlOf, defaultOf } from "../settings/settings.ts";
import { choiceName } from "../settings/wording.ts";
import { precoderOf, signed } from "./curves.ts";

const exactLinks = new WeakMap<Choices, ExactLink>();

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
export function exactLinkOf(choices: Choices): ExactLink {
  if (!exactLinks.has(choices)) {
    const { antennas, users, file } = choices;
    // No SINR depends on a code. A file's channel stays in the worker, and has no theory.
    const { mcs: _mcs, ...scenario } = withPooledUsers(choices);
    exactLinks.set(
      choices,
      new ExactLink(
        { ...scenario, antennas, users, ...file && { channel: "file" } } as SizedScenario,
      ),
    );
  }
  return exactLinks.get(choices)!;
}

/** Whether the link is the paper's: a known Rayleigh channel, ideal hardware, and ρ = σ². */
export function isIdeal(choices: Choices): boolean {
  const { uplinkSnrDb, regularization = "noise" } = choices.scenario;
  const { obstacle, isKnown } = exactLinkOf(choices);
  return !obstacle && isKnown && uplinkSnrDb === undefined && regularization === "noise";
}

/** The exact results of each precoder that has them, at these SNRs. */
export function exactPoints(choices: Choices, snrs: readonly number[]): ExactPoint[] {
  const link = exactLinkOf(choices);
  return link.precoders.flatMap((precoder) => snrs.map((snrDb) => link.at(precoder, snrDb)));
}

/** The scenario of a view that pools the users. */
export function withPooledUsers(choices: Choices): Scenario {
  const { scenario, spreadDb } = choices;
  if (!areUsersDrawn(choices)) return withFixedUsers(choices);
  const isUsual = spreadDb === defaultOf(controlOf("pathLossSpreadDb"));
  return isUsual ? scenario : { ...scenario, pathLossRangeDb: [0, spreadDb] };
}

/** Enough SNRs for a smooth line over the given ones. */
export function smoothSnrs(snrDb: readonly number[]): number[] {
  const low = Math.min(...snrDb);
  const width = Math.max(...snrDb) - low;
  const gaps = width > 0 ? 70 : 0;
  return indices(gaps + 1).map((at) => low + at * width / Math.max(1, gaps));
}

/** Beyond the theory a run begins by calibrating, so a rough look at one SNR goes first. */
export function linkJob(
  choices: Choices,
  table: Job["table"],
  scenario: Scenario,
  snrDb: readonly number[],
): Job {
  const isSlow = exactLinkOf(choices).obstacle !== undefined;
  return {
    table,
    scenario,
    previewSnrDb: isSlow ? snrDb[Math.floor(snrDb.length / 2)] : undefined,
  };
}

/** Says what the lines are, and why any are missing. Those of the precoders in `lined` are drawn. */
export function theoryCaption(
  choices: Choices,
  lined: readonly string[] = exactLinkOf(choices).precoders,
  opening: string = "Lines are exact theory",
): string {
  const obstacle = choices.file ? "the channel comes from a file" : exactLinkOf(choices).obstacle;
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
