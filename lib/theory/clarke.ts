// How fast a channel ages under Clarke's model of isotropic scattering.
import { besselJ0 } from "../numeric/special_functions.ts";
import { checkNumber } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";

/** Clarke's correlation J₀(2π·f·τ) between the uplink's channel and the downlink's. */
export function ageingCorrelation(
  { doppler, ageingDelay }: { doppler?: number; ageingDelay?: number },
): number {
  if (doppler === undefined && ageingDelay === undefined) return 1;
  if (doppler === undefined || ageingDelay === undefined) {
    throw inputError(
      "missing-option",
      "Ageing needs both ",
      option("doppler"),
      " (Hz) and ",
      option("ageingDelay"),
      " (s), but one is missing.",
    );
  }
  const cycles = checkNumber("doppler (Hz)", doppler, 0, 1e5) *
    checkNumber("ageingDelay (s)", ageingDelay, 0, 1);
  const correlation = besselJ0(2 * Math.PI * cycles);
  if (Math.abs(correlation) < 1e-4) {
    throw inputError(
      "fully-aged",
      "A ",
      option("doppler"),
      ` of ${doppler} Hz leaves nothing of the channel after ${ageingDelay} s; use a shorter `,
      option("ageingDelay"),
      ".",
    );
  }
  return correlation;
}
