import { type ArraySize, checkZeroForcing } from "./checks.ts";
import { rzfStatistics } from "./rzf_statistics.ts";

/**
 * What the scale factors need to know of a precoder F and the effective channel B = AᵀF, when
 * all users are statistically alike.
 */
export interface UniformStatistics {
  /** E B_kk = 1/α. */
  readonly meanGain: number;
  /** E ‖F e_k‖² = 1/β². */
  readonly columnPower: number;
  /** σ²_d. */
  readonly diagonalVariance: number;
  /** σ²_od. */
  readonly offDiagonalVariance: number;
}

interface Precoder {
  /** The ρ of F = A*(W + ρI)⁻¹, given the one that RZF would use. Infinity stands for F = A*. */
  regularization(ofRzf: number): number;
  /** The statistics on independent Rayleigh antennas whose entries have this variance. */
  statistics(size: ArraySize, regularization: number, variance: number): UniformStatistics;
}

/** Zero forcing (7), regularized zero forcing (10) and time reversal. */
export type PrecoderName = "zf" | "rzf" | "tr";

export const PRECODERS: Record<PrecoderName, Precoder> = {
  zf: {
    regularization: () => 0,
    statistics(size, _regularization, variance) {
      checkZeroForcing(size);
      const columnPower = 1 / ((size.antennas - size.users) * variance); // (8)
      return { meanGain: 1, columnPower, diagonalVariance: 0, offDiagonalVariance: 0 };
    },
  },
  rzf: {
    regularization: (ofRzf) => ofRzf,
    statistics(size, regularization, variance) {
      const { alpha, lambdaBeta, diagonalVariance, offDiagonalVariance } = rzfStatistics(
        size,
        regularization / variance,
      );
      const columnPower = lambdaBeta / variance; // (11)
      return { meanGain: 1 / alpha, columnPower, diagonalVariance, offDiagonalVariance };
    },
  },
  tr: {
    regularization: () => Infinity,
    statistics({ antennas }, _regularization, variance) {
      const meanGain = antennas * variance, spread = meanGain * variance;
      return {
        meanGain,
        columnPower: meanGain,
        diagonalVariance: spread,
        offDiagonalVariance: spread,
      };
    },
  },
};

export const PRECODER_NAMES = Object.keys(PRECODERS) as PrecoderName[];
