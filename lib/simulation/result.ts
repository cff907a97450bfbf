import type { PrecoderName } from "../theory/precoders.ts";
import type { StopReason } from "./checkpoint.ts";
import type { RunDescription } from "./description.ts";

/** The columns that say which point a row is about. */
export interface PointColumns {
  /** M. */
  antennas: number;
  /** K. */
  users: number;
  /** The precoder. */
  precoder: PrecoderName;
  /** The input SNR 1/σ². */
  snrDb: number;
}

/** Error rates, present where errors are counted. */
export interface ErrorColumns {
  /** Eb/N0, with the prefix's energy included. */
  ebN0Db: number;
  /** The bit error rate, or its upper bound where there were no errors. */
  ber: number;
  /** The low end of its 95 % interval. */
  berLow: number;
  /** The high end of its 95 % interval. */
  berHigh: number;
  /** True where there were no errors, so that `ber` and `ser` are upper bounds. */
  berIsUpperBound: boolean;
  /** Wrong bits. */
  bitErrors: number;
  /** Bits sent. */
  bits: number;
  /** The symbol error rate, or its upper bound where there were no errors. */
  ser: number;
  /** The low end of its 95 % interval. */
  serLow: number;
  /** The high end of its 95 % interval. */
  serHigh: number;
  /** Wrong symbols. */
  symbolErrors: number;
  /** Symbols sent. */
  symbols: number;
}

/** Peak-to-average ratios, present with `papr`: the median, and the one that 1 % exceed. */
export interface PeakColumns {
  /** The median over antennas and frames. */
  downlinkPaprDb: number;
  /** What 1 % of antennas' frames exceed. */
  downlinkPapr99Db: number;
  /** The median over users and frames. */
  uplinkPaprDb: number;
  /** What 1 % of users' frames exceed. */
  uplinkPapr99Db: number;
}

/** One precoder at one size and SNR. */
export interface SimulationRow extends PointColumns, Partial<ErrorColumns>, Partial<PeakColumns> {
  /** Frames measured. */
  frames: number;
  /** 1/mean |ŝ − s|², pooled over users and frames. */
  sinrDb: number;
  /** The SINR over the input SNR. */
  gainDb: number;
  /** The low end of the gain's 95 % interval across frames; null after a single frame. */
  gainLowDb: number | null;
  /** The high end of that interval. */
  gainHighDb: number | null;
  /** The least SINR in `userRows`. */
  worstUserSinrDb: number;
  /** The measured transmit power over tr P. */
  txPowerRatio: number;
  /** The mean factor from a symbol to its estimate: 1 when there is no bias. */
  symbolScale: number;
  /** Σ log₂(1 + SINR_k)·N/(N + prefix) over the users, in bit/s/Hz. */
  spectralEfficiency: number;
  /** ε in closed form, where the channel is estimated. */
  csiError?: number;
  /** The estimate's measured error in a bin. */
  measuredCsiError?: number;
  /** Why the point stopped. */
  stoppedBy: StopReason;
}

/** One user at one point. */
export interface UserRow extends PointColumns {
  /** The user or, where path losses are drawn, their rank from the least loss up. */
  user: number;
  /** Null where path losses are drawn. */
  pathLossDb: number | null;
  /** 1/mean |ŝ − s|², pooled over frames. */
  sinrDb: number;
  /** The SINR over the input SNR. */
  gainDb: number;
  /** The mean factor from a symbol to its estimate. */
  symbolScale: number;
}

/** One step of the complementary distribution of the peak-to-average ratio. */
export interface PaprRow extends PointColumns {
  /** Per base-station antenna, or per user. */
  link: "downlink" | "uplink";
  /** The threshold. */
  paprDb: number;
  /** The share of frames that reach it. */
  probability: number;
}

/** What `simulate` and `merge` give. */
export interface SimulationResult {
  /** The scenario, with its defaults filled in. */
  scenario: RunDescription;
  /** A row for each size, precoder and SNR that got any frames. */
  rows: SimulationRow[];
  /** A row for each user at each of those points. */
  userRows: UserRow[];
  /** Empty without `papr`. */
  paprRows: PaprRow[];
  /** What to know before trusting the rows. */
  warnings: string[];
}
