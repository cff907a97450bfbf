// The bits that each symbol carries: mapping, hard decisions and LLRs.
import { indices } from "../numeric/lists.ts";
import { checkChoice } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import {
  type Constellation,
  constellation,
  grayCode,
  type Modulation,
} from "../theory/constellation.ts";

/** Which Gray code labels the symbols: one axis after the other, or that of 3GPP TS 38.211. */
export type Labeling = "axes" | "nr";
/** How an LLR is computed. */
export type LlrMethod = "exact" | "max-log";
export const LLR_METHODS: readonly LlrMethod[] = ["exact", "max-log"];

/** Bits that can be decided by themselves: those of one axis of QAM, or all those of PSK. */
interface Group {
  /** Where the bits stand in a symbol, the code's highest first. */
  readonly places: readonly number[];
  /** What each code adds to the symbol. */
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly nearest: (re: number, im: number) => number;
}

/** A labelled constellation. Symbols are (re, im) pairs. */
export class Labels {
  readonly bitsPerSymbol: number;
  readonly #groups: readonly Group[];
  /** The symbol of each label, whose first bit is its lowest. */
  readonly #points: Float64Array;

  constructor(modulation?: Modulation, labeling: Labeling = "axes") {
    const grid = constellation(modulation);
    const isNr = checkChoice("labeling", labeling, ["axes", "nr"]) === "nr";
    if (isNr && grid.kind === "psk") {
      throw inputError(
        "idle-option",
        option("labeling"),
        ` "nr" is for QPSK and QAM; leave it out for ${modulation}.`,
      );
    }
    this.bitsPerSymbol = grid.bitsPerSymbol;
    this.#groups = grid.kind === "psk"
      ? [phases(grid)]
      : [0, 1].map((part) => axis(grid, part, isNr));
    this.#points = new Float64Array(2 * 2 ** this.bitsPerSymbol);
    for (const label of indices(2 ** this.bitsPerSymbol)) {
      for (const { places, re, im } of this.#groups) {
        const code = places.reduce((higher, place) => higher << 1 | label >> place & 1, 0);
        this.#points[2 * label] += re[code];
        this.#points[2 * label + 1] += im[code];
      }
    }
  }

  map(bits: ArrayLike<number>, symbols: Float64Array): void {
    const { bitsPerSymbol } = this;
    const points = this.#points;
    for (let first = 0, at = 0; first < bits.length; first += bitsPerSymbol, at += 2) {
      let label = 0;
      for (let place = 0; place < bitsPerSymbol; place++) label |= bits[first + place] << place;
      symbols[at] = points[2 * label];
      symbols[at + 1] = points[2 * label + 1];
    }
  }

  /** The bits of the nearest symbols. */
  decide(symbols: Float64Array): number[] {
    const bits = new Array<number>(symbols.length / 2 * this.bitsPerSymbol).fill(0);
    for (const { places, nearest } of this.#groups) {
      for (let n = 0; 2 * n < symbols.length; n++) {
        const code = nearest(symbols[2 * n], symbols[2 * n + 1]);
        places.forEach((place, bit) =>
          bits[n * this.bitsPerSymbol + place] = code >> places.length - 1 - bit & 1
        );
      }
    }
    return bits;
  }

  /** log P(0)/P(1) of each bit, where each symbol has a circular Gaussian error of its variance. */
  llrs(symbols: Float64Array, variances: ArrayLike<number>, method: LlrMethod): Float64Array {
    const llrs = new Float64Array(variances.length * this.bitsPerSymbol);
    for (const { places, re, im } of this.#groups) {
      const scores = new Float64Array(re.length);
      for (let n = 0; n < variances.length; n++) {
        // −|y − s|²/σ², less the |y|²/σ² that every code shares.
        for (let code = 0; code < scores.length; code++) {
          scores[code] = (re[code] * (2 * symbols[2 * n] - re[code]) +
            im[code] * (2 * symbols[2 * n + 1] - im[code])) / variances[n];
        }
        for (let bit = 0, mask = scores.length / 2; mask > 0; bit++, mask >>= 1) {
          llrs[n * this.bitsPerSymbol + places[bit]] = pool(scores, mask, 0, method) -
            pool(scores, mask, mask, method);
        }
      }
    }
    return llrs;
  }
}

/** log Σ exp, or the largest, of the scores whose code has `value` under `mask`. */
function pool(scores: Float64Array, mask: number, value: number, method: LlrMethod): number {
  let best = value, rest = 0;
  for (let code = value + 1; code < scores.length; code++) {
    if ((code & mask) === value && scores[code] > scores[best]) best = code;
  }
  if (method === "max-log") return scores[best];
  for (let code = value; code < scores.length; code++) {
    const gap = scores[code] - scores[best];
    // A term under e⁻³⁷ is lost in the rounding.
    if ((code & mask) === value && code !== best && gap > -37) rest += Math.exp(gap);
  }
  return scores[best] + Math.log1p(rest);
}

/** TS 38.211 alternates between the axes, and has the opposite of each of our bits. */
function axis(
  { levels, spacing, bitsPerSymbol }: Constellation,
  part: number,
  isNr: boolean,
): Group {
  const count = bitsPerSymbol / 2;
  const codes = indices(levels).map((level) => grayCode(level) ^ (isNr ? levels - 1 : 0));
  const values = Float64Array.from(
    codes,
    (_, code) => (codes.indexOf(code) - (levels - 1) / 2) * spacing,
  );
  const zeros = new Float64Array(levels);
  return {
    places: indices(count).map((bit) => isNr ? 2 * bit + part : part * count + bit),
    re: part ? zeros : values,
    im: part ? values : zeros,
    nearest: (re, im) =>
      codes[Math.max(0, Math.min(levels - 1, Math.floor((part ? im : re) / spacing + levels / 2)))],
  };
}

function phases({ levels, spacing, bitsPerSymbol }: Constellation): Group {
  const codes = indices(levels).map(grayCode);
  const parts = (wave: (angle: number) => number): Float64Array =>
    Float64Array.from(codes, (_, code) => wave(codes.indexOf(code) * spacing))
      // In doubles, sin π is not 0.
      .map((part) => Math.abs(part) < 1e-9 ? 0 : part);
  return {
    places: indices(bitsPerSymbol),
    re: parts(Math.cos),
    im: parts(Math.sin),
    nearest: (re, im) => codes[Math.round(Math.atan2(im, re) / spacing) & (levels - 1)],
  };
}
