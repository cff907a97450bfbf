import { checkKeys, checkNumber } from "../numeric/checks.ts";
import { fromDb } from "../numeric/decibels.ts";
import { normalTail } from "../numeric/special_functions.ts";
import { constellation, grayCode, type Modulation } from "./constellation.ts";

/** Options of {@linkcode errorRates}. */
export interface ErrorRatesOptions {
  /** Default: `"qpsk"`. */
  modulation?: Modulation;
  /** The SINR at the decision. Under ZF that is (M − K)/σ². */
  sinrDb: number;
}

/** Bit and symbol error rates. */
export interface ErrorRates {
  /** The bit error rate. */
  ber: number;
  /** The symbol error rate. */
  ser: number;
}

/** The exact error rates of Gray QAM when the error of an unbiased estimate is Gaussian. */
export function errorRates(options: ErrorRatesOptions): ErrorRates {
  checkKeys("errorRates", options, ["modulation", "sinrDb"]);
  const { levels, spacing, bitsPerSymbol } = constellation(options.modulation);
  const step = spacing * Math.sqrt(2 * fromDb(checkNumber("sinrDb", options.sinrDb, -300, 300)));
  // The chance of landing more than `distance` levels to one side of the level sent.
  const beyond = Array.from(
    { length: levels },
    (_, distance) => normalTail((distance + 0.5) * step),
  );
  let wrongBits = 0;
  for (let sent = 0; sent < levels; sent++) {
    for (let decided = sent + 1; decided < levels; decided++) {
      const distance = decided - sent;
      const chance = beyond[distance - 1] - (decided < levels - 1 ? beyond[distance] : 0);
      const changed = (grayCode(sent) ^ grayCode(decided)).toString(2).replaceAll("0", "").length;
      // Errors downward mirror those upward.
      wrongBits += 2 * chance * changed;
    }
  }
  const wrongAxis = 2 * (1 - 1 / levels) * beyond[0];
  return { ber: wrongBits / levels / (bitsPerSymbol / 2), ser: wrongAxis * (2 - wrongAxis) };
}
