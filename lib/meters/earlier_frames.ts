// Which columns to distrust, where frames come from a checkpoint of an earlier version.
import { transmitterSettings } from "../link/transmitters/transmitters.ts";
import { type Diagnostic, diagnostic } from "../options/diagnostics.ts";
import { detectsWithEstimate, type Readings, realizationsOf } from "./meter.ts";

/** Why versions 1 to 3 sent or received a point's frames wrongly, if they did. */
function faultOfModel({ point, setup }: Readings): string | undefined {
  const { scenario } = setup;
  const isOwnChannel = scenario.channel.startsWith("sha256:");
  if (isOwnChannel && scenario.ageingDelay && !realizationsOf(setup).isOneChannel) {
    return "aged your channel toward independent antennas";
  }
  if (detectsWithEstimate(scenario)) {
    return "let the base station know gains that it had only estimated";
  }
  if (
    scenario.scaling === "calibrated" && (scenario.powerControl ?? 1) < 1 && !isOwnChannel &&
    Array.isArray(scenario.pathLossDb)
  ) {
    return "could calibrate the gain of a strong user too roughly";
  }
  if (point.precoder === "wmmse") return "started WMMSE from time reversal alone";
}

/** Why versions 1 and 2 sent or received a point's frames wrongly, if they did. */
function faultOfLink({ setup, usersAreAlike }: Readings): string | undefined {
  const { scenario, span } = setup;
  const { power, equalizer, pathLossDb, drawUsers } = scenario;
  const isSymmetric = usersAreAlike && typeof pathLossDb === "number";
  const balances = power === "equal-sinr" && !isSymmetric;
  const hasHardware = transmitterSettings(scenario) !== undefined;
  if (power === "max-sum-rate") return "could miss the largest sum rate";
  if (balances && equalizer === "bin") return "shared the power as if users did not equalize";
  if (balances && hasHardware) return "shared the power as if the hardware were ideal";
  if (hasHardware && realizationsOf(setup).isSample) {
    return "calibrated the hardware on the first realizations";
  }
  if (scenario.pilots === "ls" && scenario.pulse === "exact") {
    return "let least squares estimate every tap of a pulse between samples";
  }
  if (drawUsers) return "took all drawn users to be alike";
  if (scenario.cyclicPrefix < span) return "left the estimates biased behind a short prefix";
}

function hasWrongRate({ setup: { scenario }, usersAreAlike }: Readings): boolean {
  const isSteady = scenario.power === "equal-sinr" && usersAreAlike;
  return scenario.equalizer === "bin" || (scenario.pathLossDb === undefined && !isSteady);
}

function hasWrongUplinkColumns({ setup: { scenario }, sums }: Readings): boolean {
  const hasDac = scenario.dacBits !== undefined;
  const hasAmplifier = scenario.backOffDb !== undefined;
  return "uplinkPapr" in sums ? hasDac || hasAmplifier : hasDac && hasAmplifier;
}

function hasWrongCsiError({ setup: { scenario }, moments }: Readings): boolean {
  return "csiError" in moments && (scenario.powerControl ?? 1) < 1;
}

export function earlierFrameWarnings(points: readonly Readings[]): Diagnostic[] {
  const earlier = points.filter(({ earlierFrames }) => earlierFrames > 0);
  const sentence = (fault: string, columns: string): Diagnostic[] => [
    diagnostic(
      "earlier-release",
      `This checkpoint holds frames of an earlier release, which ${fault}. Distrust ${columns}, or ` +
        "run the scenario again with a new checkpoint.",
    ),
  ];
  const before4 = points.filter(({ predatesVersion4 }) => predatesVersion4);
  const fault = [...earlier.map(faultOfLink), ...before4.map(faultOfModel)].find(Boolean);
  if (fault) return sentence(fault, "sinrDb, gainDb, spectralEfficiency and the error rates");
  if (before4.some(hasWrongCsiError)) {
    return sentence("did not measure each user's error against its own power", "measuredCsiError");
  }
  if (earlier.some(hasWrongUplinkColumns)) {
    return sentence("left the users' own hardware out", "the columns that start with uplink");
  }
  return earlier.some(hasWrongRate)
    ? sentence("did not take each rate given what the user knows", "spectralEfficiency")
    : [];
}
