// The highest MCS that a predicted SINR allows.
import { toDb } from "../numeric/decibels.ts";
import { indices } from "../numeric/lists.ts";
import { once, onceEach } from "../numeric/once.ts";
import type { Modulation } from "../theory/constellation.ts";
import { BlockCode } from "./block_code.ts";
import { schemesOf, transportFormat } from "./mcs.ts";
import { informationCurve } from "./mutual_information.ts";
import { thresholdDb } from "./thresholds.ts";

interface Candidate {
  readonly mcs: number;
  readonly modulation: Modulation;
  /** The share by which a unit of unevenness raises the noise that must be allowed for. */
  readonly sensitivity: number;
  thresholdDb(): number;
  codeBlocks(): number;
}

/** A normal variable exceeds this in a tenth of its draws. */
const UPPER_DECILE = 1.28;
/**
 * Codes over this rate suffer from symbols that are noisier than their LLRs say. The rate and the
 * slope are fitted to block error rates behind ZF, on correlated and on nearly square channels.
 */
const ROBUST_RATE = 0.6;
const SENSITIVITY_PER_RATE = 2.5;

/**
 * Noise that lies in a few bins varies more from frame to frame than the white noise of the
 * thresholds. Under OFDM it also falls on a few symbols.
 */
function sensitivityOf(codeRate: number, symbols: number, isOfdm: boolean): number {
  const ofSymbols = isOfdm ? SENSITIVITY_PER_RATE * Math.max(0, codeRate - ROBUST_RATE) : 0;
  return UPPER_DECILE / Math.sqrt(symbols) + ofSymbols;
}

export class McsChooser {
  /** The highest first. */
  readonly #candidates: readonly Candidate[];
  readonly #sinrsDb: Float64Array;
  readonly #totals: Float64Array;

  constructor(mcsTable: 1 | 2, symbols: number, isOfdm: boolean = false) {
    this.#candidates = schemesOf(mcsTable).map(({ modulation, codeRate }, mcs) => ({
      mcs,
      modulation,
      sensitivity: sensitivityOf(codeRate, symbols, isOfdm),
      thresholdDb: once(() => thresholdDb(mcs, mcsTable, symbols)),
      codeBlocks: once(() =>
        new BlockCode(transportFormat({ mcs, mcsTable, frameLength: symbols })).ranges.length
      ),
    })).reverse();
    this.#sinrsDb = new Float64Array(symbols);
    this.#totals = new Float64Array(symbols + 1);
  }

  /**
   * `errorPowers` has one 1/SINR for all the symbols, or some that are spread evenly over them.
   * `unevenness` is RMS/mean − 1 of the noise power over bins that share one SINR. Null says
   * that no MCS will do.
   */
  choose(errorPowers: ArrayLike<number>, unevenness: number = 0): number | null {
    const passes = errorPowers.length === 1
      ? ({ sensitivity, thresholdDb }: Candidate): boolean =>
        -toDb(errorPowers[0] * (1 + sensitivity * unevenness)) >= thresholdDb()
      : this.#informationTest(errorPowers);
    return this.#candidates.find(passes)?.mcs ?? null;
  }

  /** Each code block has a stretch of the symbols, which must carry as much as they do at the threshold. */
  #informationTest(errorPowers: ArrayLike<number>): (candidate: Candidate) => boolean {
    const symbols = errorPowers.length;
    const sinrsDb = this.#sinrsDb;
    for (let n = 0; n < symbols; n++) sinrsDb[n] = -10 * Math.log10(errorPowers[n]);
    const totalsOf = onceEach((modulation: Modulation) => {
      const curve = informationCurve(modulation);
      const totals = this.#totals;
      for (let n = 0; n < symbols; n++) totals[n + 1] = totals[n] + curve.bitsAt(sinrsDb[n]);
      return totals;
    });
    return ({ modulation, thresholdDb, codeBlocks }) => {
      if (thresholdDb() === Infinity) return false;
      const needed = informationCurve(modulation).bitsAt(thresholdDb());
      const totals = totalsOf(modulation);
      return indices(codeBlocks()).every((block) => {
        const first = Math.floor(block * symbols / codeBlocks());
        const end = Math.ceil((block + 1) * symbols / codeBlocks());
        return totals[end] - totals[first] >= needed * (end - first);
      });
    };
  }
}
