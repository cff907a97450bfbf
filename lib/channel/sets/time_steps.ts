// Ageing that a channel set holds itself, in its time steps.
import { indices } from "../../numeric/lists.ts";
import { checkCount } from "../../options/checks.ts";
import { type Diagnostic, diagnostic, option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import type { MotionOptions } from "../ageing.ts";
import type { ChannelSet } from "./channel_set.ts";

/** The realizations that a frame can precode from: those with a step `ageingSteps` later. */
export function listStarts(
  { channels, timeSteps }: ChannelSet,
  options: MotionOptions & { ageingSteps?: number },
): number[] {
  const { ageingSteps } = options;
  const all = indices(channels.shape[0]);
  if (ageingSteps === undefined) return all;
  if (timeSteps === undefined) {
    throw inputError(
      "no-time-steps",
      option("ageingSteps"),
      " needs a channel with time steps; call an axis time in ",
      option("axes"),
      ".",
    );
  }
  const rival = (["doppler", "speed", "ageingDelay"] as const).find((key) =>
    options[key] !== undefined
  );
  if (rival) {
    throw inputError(
      "conflict",
      option("ageingSteps"),
      " and ",
      option(rival),
      " each age the channel; give only one.",
    );
  }
  checkCount("ageingSteps", ageingSteps, 0, timeSteps - 1);
  return all.filter((at) => at % timeSteps + ageingSteps < timeSteps);
}

/** The correlation between the two steps of a frame, and a warning if a mere phase turn sets it. */
export function measureAgeing(
  { channels: { data, shape: [, antennas, users, taps] } }: ChannelSet,
  starts: readonly number[],
  ageingSteps: number,
  drawUsers: boolean,
): { ageing: number; warnings: Diagnostic[] } {
  const width = 2 * taps;
  const matrix = antennas * users * width;
  const gap = ageingSteps * matrix;
  let real = 0;
  let size = 0;
  let before = 0;
  let after = 0;
  for (const start of starts) {
    for (let user = 0; user < users; user++) {
      let re = 0;
      let im = 0;
      let oldPower = 0;
      let newPower = 0;
      for (
        let row = start * matrix + user * width;
        row < (start + 1) * matrix;
        row += users * width
      ) {
        for (let at = row; at < row + width; at += 2) {
          const oldRe = data[at];
          const oldIm = data[at + 1];
          const newRe = data[at + gap];
          const newIm = data[at + gap + 1];
          re += newRe * oldRe + newIm * oldIm;
          im += newIm * oldRe - newRe * oldIm;
          oldPower += oldRe * oldRe + oldIm * oldIm;
          newPower += newRe * newRe + newIm * newIm;
        }
      }
      // A user who is blocked at either step is never drawn.
      if (drawUsers && (oldPower === 0 || newPower === 0)) continue;
      before += oldPower;
      after += newPower;
      real += re;
      size += Math.hypot(re, im);
    }
  }
  const [ageing, tracked] = [real, size].map((total) => total / Math.sqrt(before * after));
  if (!(Math.abs(ageing) > 1e-6)) {
    throw inputError(
      "fully-aged",
      `Nothing of the channel is left after ${ageingSteps} time steps; use fewer `,
      option("ageingSteps"),
      ".",
    );
  }
  const isPhaseTurn = ageing < 1 - 1e-6 && tracked - ageing > (1 - ageing) / 2;
  return {
    // To the link, 1 would mean that the later step need not be looked at.
    ageing: Math.min(ageing, 1 - Number.EPSILON),
    warnings: isPhaseTurn
      ? [
        diagnostic(
          "phase-ageing",
          "Most of the ageing is a turn of each user's phase, without which the correlation " +
            `would be ${tracked.toFixed(3)} and not ${ageing.toFixed(3)}; users follow it only ` +
            "on the downlink, with ",
          option("equalizer", "bin"),
          ".",
        ),
      ]
      : [],
  };
}
