// Leaves out a precoder that cannot run with these choices, so that the others can still be drawn.
import { InputError } from "../../options/errors.ts";
import { findPrecoder, type PrecoderName } from "../../precoding/precoders.ts";
import type { Note } from "./notes.ts";
import type { Choices } from "./settings.ts";
import { choiceName } from "./wording.ts";

/** Whether a precoder exists at this size and, if that is needed, has a finite mean power. */
function hasEnoughAntennas(
  precoder: PrecoderName,
  { antennas, users }: Choices,
  needsMeanPower: boolean,
): boolean {
  try {
    findPrecoder(precoder).checkSize?.({ antennas, users }, needsMeanPower);
    return true;
  } catch (error) {
    if (error instanceof InputError && error.code === "too-few-antennas") return false;
    throw error;
  }
}

/** Why a precoder cannot run, if it cannot. */
function obstacleTo(precoder: PrecoderName, choices: Choices): string | undefined {
  const { scenario, antennas, users, file } = choices;
  if (scenario.link === "uplink" && findPrecoder(precoder).setsPowers) {
    return "it works only on the downlink.";
  }
  const isMeanOverModel = scenario.scaling === "wishart" || (scenario.scaling !== "frame" && !file);
  const needsMeanPower = scenario.link !== "uplink" && scenario.normalization !== "bin" &&
    isMeanOverModel;
  if (hasEnoughAntennas(precoder, choices, needsMeanPower)) return undefined;
  const reason = antennas < users ? "it has no inverse" : "its mean power is infinite";
  return `${reason} at M = ${antennas} and K = ${users}. Choose more antennas than users to see it.`;
}

/** The choices with the precoders that can run, if any can, and a note on each of the others. */
export function keepPossiblePrecoders(choices: Choices): { choices?: Choices; notes: Note[] } {
  const precoders = choices.precoders.filter((precoder) => !obstacleTo(precoder, choices));
  const missing = choices.precoders.filter((precoder) => !precoders.includes(precoder));
  if (missing.length === 0) return { choices, notes: [] };
  const notes = missing.map((precoder): Note => ({
    kind: precoders.length > 0 ? "warning" : "error",
    text: `${choiceName("precoder", precoder)} is not drawn, because ${
      obstacleTo(precoder, choices)
    }`,
    key: "precoder",
  }));
  if (precoders.length === 0) return { notes };
  return {
    choices: { ...choices, precoders, scenario: { ...choices.scenario, precoder: precoders } },
    notes,
  };
}
