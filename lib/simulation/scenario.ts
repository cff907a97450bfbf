import type { ChannelOptions } from "../channel/model.ts";
import type { Scaling } from "../link/calibration.ts";
import type { FramingOptions } from "../link/framing.ts";
import type { Modulation } from "../theory/constellation.ts";
import type { PrecoderName } from "../theory/precoders.ts";
import type { PrecodingOptions } from "../theory/scale_factors.ts";

/** The exact per-bin equivalent of the link, or its samples in time. */
export type Propagation = "bins" | "waveform";
export const PROPAGATIONS: readonly Propagation[] = ["bins", "waveform"];

/** What to simulate. The defaults are the paper's scenario. */
export interface Scenario
  extends
    Omit<ChannelOptions, "antennas" | "users">,
    Omit<PrecodingOptions, "precoder" | "pathLossDb">,
    FramingOptions {
  /** M, or a list to sweep. Default: 64. */
  antennas?: number | readonly number[];
  /** K, or a list to sweep. Default: 16. */
  users?: number | readonly number[];
  /** Input SNRs 1/σ². Default: −40 to 30 dB in steps of 5. */
  snrDb?: number | readonly number[];
  /** Eb/N0 = (N + prefix)/(N·b·σ²) for b bits per symbol, in place of `snrDb`. */
  ebN0Db?: number | readonly number[];
  /** Default: ZF and RZF. */
  precoder?: PrecoderName | readonly PrecoderName[];
  /** N. Default: 2048, or the bins of a channel set. */
  frameLength?: number;
  /** Fixed path losses: one for all users, or one for each. Default: those of a channel set. */
  pathLossDb?: number | readonly number[];
  /** Without fixed ones, each frame draws path losses uniformly from here. Default: [0, 20]. */
  pathLossRangeDb?: readonly number[];
  /** Default: `"wishart"` on uncorrelated `paper` and `rayleigh`, and else `"calibrated"`. */
  scaling?: Scaling;
  /** Default: `"bins"`. A short prefix and `papr` always run as `"waveform"`. */
  propagation?: Propagation;
  /** Naming one also counts bit and symbol errors. Default: `"qpsk"`, not counted. */
  modulation?: Modulation;
  /** Measures the peak-to-average power ratio. Default: false. */
  papr?: boolean;
  /** Samples per symbol at which peaks are sought. Default: 4. */
  oversampling?: number;
  /** Default: 1. */
  seed?: number;
  /** The most frames. Default: 100, or 10⁴ with a target, or no limit with a time budget. */
  frames?: number;
  /** A point stops once its 95 % interval is this narrow. */
  targetIntervalDb?: number;
  /** A point stops once it has this many bit errors. */
  targetErrors?: number;
  /** The run stops after this many seconds. */
  timeBudget?: number;
  /** How many threads run frames. It changes no digit of the result. Default: one per core. */
  workers?: number;
}
