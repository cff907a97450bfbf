// The page's own words for the entries of its menus, and its hints under the controls.

/** By the control's key, and then by the option's value. */
const CHOICE_NAMES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  precoder: { tr: "Time reversal" },
  power: {
    "equal-sinr": "equal SINR",
    "inverse-path-loss": "inverse path loss",
    "equal": "equal power",
    "max-sum-rate": "largest sum rate",
  },
  channel: { paper: "the paper's", rayleigh: "Rayleigh" },
  waveform: { "single-carrier": "single carrier", "ofdm": "OFDM" },
  normalization: { ensemble: "one factor for all bins", bin: "unit beams in each bin" },
  equalizer: { bin: "one tap in each bin" },
  pilots: { "spatial-lmmse": "spatial LMMSE" },
  scaling: {
    wishart: "the paper's integrals",
    theory: "theory of this channel",
    calibrated: "calibrated",
    frame: "frame by frame",
  },
  propagation: { bins: "bin by bin", waveform: "sample by sample" },
};

/** The controls whose entries are abbreviations, which are written in capitals. */
const ABBREVIATED = ["precoder", "channel", "pilots", "modulation"];

/** An entry of a menu, as the page names it. Any other value stays as it is. */
export function choiceName(key: string, value: string): string {
  const names = CHOICE_NAMES[key] ?? {};
  if (Object.hasOwn(names, value)) return names[value];
  return ABBREVIATED.includes(key) ? value.toUpperCase() : value;
}

/** By the control's key. A control that is not named here shows the help of its option. */
export const HINTS: Readonly<Record<string, string>> = {
  link: "The base station sends on the downlink, and receives on the uplink.",
  antennas: "The number of antennas at the base station.",
  users: "The number of users. Each has one antenna.",
  atSnrDb: "The SNR of the constellations and the users. On a curve, it moves the vertical line.",
  pathLossSpreadDb: "How much more path loss the farthest user may have than the nearest.",
  precoder: "Tick those that you want to compare. On the uplink they act as detectors.",
  power: "How the base station shares its power among the users.",
  powerControl: "The share of its path loss, in dB, that each user makes up for.",
  normalization: "The paper scales all frequency bins by one factor. Unit beams send the same " +
    "power in every bin.",
  equalizer: "The paper has none. With one tap, a receiver knows its gain in each frequency bin.",
  scaling:
    "How the scale factors α and β are found. Automatic uses the paper's integrals where they hold, " +
    "and otherwise measures them first.",
  regularization: "Type “noise” for the noise power, “robust” to allow for the estimation error " +
    "too, or a number.",
  rounds: "The largest number of iterations of WMMSE.",
  channel: "TDL and CDL are the models of 3GPP TR 38.901.",
  correlation: "The correlation between two neighbouring antennas.",
  taps: "The length of the exponential delay profile, in samples.",
  delaySpread: "The RMS delay spread of a TDL or CDL model.",
  delayProfileDb: "The powers of your own delay profile, such as 0,-3,-6.",
  delays: "The delays of your own profile. Without them, its paths are one sample apart.",
  csiError: "The share of the channel's power that the base station's estimate misses.",
  pilots:
    "Estimates the channel from simulated pilots, by least squares or linear MMSE. Spatial LMMSE " +
    "also uses the correlation between the antennas.",
  uplinkSnrDb: "The SNR of the uplink and its pilots. If it is empty, it equals the downlink's.",
  modulation: "The constellation of uncoded symbols.",
  mcs: "Sends coded 5G NR transport blocks with this modulation and coding scheme.",
  mcsTable: "Table 1 ends at 64-QAM, and table 2 at 256-QAM.",
  waveform: "Both waveforms use a cyclic prefix.",
  cyclicPrefix: "Its length in samples. If it is empty, the prefix just covers the channel.",
  backOffDb: "The input back-off of each amplifier. If it is empty, the amplifiers are linear.",
  dacBits: "The resolution of each converter. If it is empty, the converters are ideal.",
  reciprocityPhase: "The standard deviation of each antenna's phase error.",
  reciprocityGainDb: "The standard deviation of each antenna's gain error.",
  snrDb: "A list such as -10,0,10, or a range as start:step:end.",
  frameLength: "The number of symbols that each user has in a frame.",
  frames: "More frames give narrower intervals, and take longer.",
  seed: "The same seed gives the same random channels, symbols and noise.",
  propagation: "Whether the channel acts on frequency bins or on the samples in time.",
  antennaPowerRange: "The least and the greatest power of an antenna in the paper's channel.",
  rollOff: "The number of taps over which the exponential profile falls by a factor of e.",
  pulse: "How a delay that lies between two samples is modelled.",
  angularSpread: "The width of the scattering around each user's angle.",
  angles: "One angle for each user. If it is empty, the users are spread evenly over ±60°.",
  doppler: "The largest Doppler shift. Give one for all users, or one for each.",
  speed: "Give it in place of the Doppler shift, for all users or for each.",
  carrierFrequency: "It turns a speed into a Doppler shift. An example is 3.5e9.",
  ageingDelay: "The time from the channel estimate to the downlink.",
  direction: "The direction of travel on a CDL model. At 0, a user moves away from the array.",
  array: "The columns and rows of a CDL model's array, such as 16x4.",
  polarization: "A dual array has two antennas at ±45° in each place.",
  element: "The sector element has the pattern of 3GPP TR 38.901.",
  oversampling: "The number of samples for each symbol at the amplifier.",
  decoder: "Sum-product decodes a little better than min-sum, and is slower.",
  iterations: "The largest number of iterations of the LDPC decoder.",
  var: "The name of the array in the file. Write H{:} to stack the cells of H.",
  axes: "List them in order. The names are realization, antenna, user, part, tap, bin and path.",
  select: "Keeps only some indices, counted from 0, as in user=0,5,7.",
  imagVar: "The array of imaginary parts, if they are stored apart from the real parts.",
  binOrder: "Type “fft” if frequency 0 comes first, or “centred” if it is in the middle.",
  delayVar: "The array that holds the delays of the paths, in seconds.",
  sampleRate: "It turns delays in seconds into samples. A file of paths needs it.",
};
