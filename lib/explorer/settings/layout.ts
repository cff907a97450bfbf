// Where controls stand and how they look. An option that is not named here is under "More options".

/** What the page adds to an option's own definition. */
export interface Style {
  /** Default: the key, in words. */
  readonly label?: string;
  /** The page's own limits, which narrow those of the option. */
  readonly limits?: readonly [low: number, high: number];
  /** Set where it is a slider. */
  readonly step?: number;
  /** What a menu or a box shows while its option is not given. Default: "none", or its default. */
  readonly unset?: string;
}

/** Controls in their order, by key. */
export type Layout = Readonly<Record<string, Style>>;

export const MAIN_LAYOUT: Layout = {
  link: {},
  antennas: { label: "Antennas M", limits: [1, 256], step: 1 },
  users: { label: "Users K", limits: [1, 64], step: 1 },
  atSnrDb: { label: "SNR (dB)", limits: [-40, 30], step: 1 },
  pathLossSpreadDb: { label: "Path-loss spread (dB)", limits: [0, 40], step: 1 },
  precoder: { label: "Precoders" },
  power: { label: "Allocation" },
  powerControl: { label: "Power control c", step: 0.05 },
};

/** By each group's title. */
export const GROUP_LAYOUTS: Readonly<Record<string, Layout>> = {
  "Precoder and receiver": {
    normalization: {},
    equalizer: {},
    scaling: { label: "Scale factors", unset: "automatic" },
    regularization: { label: "Regularization ρ" },
    rounds: { label: "WMMSE iterations" },
  },
  "Channel model": {
    channel: { label: "Channel" },
    correlation: { label: "Antenna correlation", limits: [0, 0.99], step: 0.01 },
    taps: { label: "Taps L", limits: [1, 256], step: 1 },
    delaySpread: { label: "Delay spread (s)", limits: [0, 1e-6] },
    delayProfileDb: {},
    delays: { label: "Delays (s)", limits: [0, 1e-5] },
  },
  "Channel knowledge": {
    csiError: { label: "Estimation error ε", limits: [0, 0.9], step: 0.01 },
    pilots: {},
    uplinkSnrDb: { label: "Uplink SNR (dB)", limits: [-40, 30], step: 1 },
  },
  "Modulation and coding": {
    modulation: {},
    mcs: { label: "MCS index", limits: [0, 28], step: 1 },
    mcsTable: { label: "MCS table" },
    waveform: {},
    cyclicPrefix: { limits: [0, 4096] },
  },
  "Hardware": {
    backOffDb: { label: "Amplifier back-off (dB)", limits: [0, 15], step: 0.5 },
    dacBits: { label: "DAC bits", limits: [1, 8], step: 1 },
    reciprocityPhase: { label: "Reciprocity phase (°)", limits: [0, 45], step: 1 },
    reciprocityGainDb: { label: "Reciprocity gain (dB)", limits: [0, 3], step: 0.1 },
  },
  "Run": {
    snrDb: { label: "SNR points (dB)", limits: [-60, 60], unset: "automatic" },
    frameLength: { label: "Frame length N", limits: [1, 4096] },
    frames: { limits: [1, 5000] },
    seed: {},
  },
};

export const FILE_LAYOUT: Layout = {
  var: { label: "Variable" },
  axes: {},
  select: { label: "Keep only" },
  imagVar: { label: "Imaginary part" },
  binOrder: { label: "Order of bins" },
  delayVar: { label: "Delays of paths" },
  sampleRate: { label: "Sample rate (Hz)" },
};

/** The options that have no control, each with the reason. */
export const LEFT_OUT: Readonly<Record<string, string>> = {
  sweep: "each view chooses what it sweeps",
  set: "a link must never name a file of code",
  ebN0Db: "the curves are drawn against the SNR",
  pathLossDb: "pathLossSpreadDb sets the path losses",
  pathLossRangeDb: "pathLossSpreadDb sets the path losses",
  transmitter: "a link must never name a file of code",
  covariances: "it needs a file of matrices, which is for the command line",
  drawUsers: "a dropped file sets the users",
  ageingSteps: "it needs a file with a time axis, which is for the command line",
  distribution: "no view draws a CDF",
  papr: "no view draws peak power",
  expectedErrors: "no view draws the expected error rate",
  ignorePrefixOverhead: "no view draws rates or Eb/N0",
  targetIntervalDb: "a run stops at its number of frames",
  targetErrors: "a run stops at its number of frames",
  targetBlockErrors: "a run stops at its number of frames",
  timeBudget: "a run stops at its number of frames",
  precision: "it changes no curve",
  workers: "the page shares the cores among its runs",
};
