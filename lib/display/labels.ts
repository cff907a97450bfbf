// What a figure calls the columns of a result: words, with a unit.

const RATE = "bit/s/Hz";

export const ERROR_RATES: readonly string[] = ["ber", "ser", "bler", "expectedBer"];

/** A name that ends in Db or Ms has its unit already. */
const LABELS: Readonly<Record<string, readonly [words: string, unit?: string]>> = {
  antennas: ["Antennas M"],
  users: ["Users K"],
  user: ["User"],
  link: ["Link"],
  ...Object.fromEntries(
    "precoder channel modulation waveform equalizer scaling normalization pilots estimator cells seed"
      .split(" ").map((key) => [key, [key[0].toUpperCase() + key.slice(1)]]),
  ),
  power: ["Power rule"],
  targetBer: ["Target BER"],
  targetBler: ["Target BLER"],
  taps: ["Taps L"],
  powerControl: ["Power control c"],
  regularization: ["Regularization ρ"],

  correlation: ["Correlation r"],
  userPower: ["Power of a user"],
  snrDb: ["SNR"],
  ebN0Db: ["E_{b}/N_{0}"],
  sinrDb: ["SINR"],
  worstUserSinrDb: ["Worst user's SINR"],
  gainDb: ["SINR gain"],
  uplinkSnrDb: ["Uplink SNR"],
  ber: ["Bit error rate"],
  expectedBer: ["Bit error rate"],
  ser: ["Symbol error rate"],
  bler: ["Block error rate"],
  spectralEfficiency: ["Sum rate", RATE],
  throughput: ["Throughput", RATE],
  rate: ["Rate of a user", RATE],
  txPowerRatio: ["Transmit power over the budget"],
  csiError: ["Estimation error ε"],
  paprDb: ["PAPR"],
  evm: ["Error vector magnitude"],
  backOffDb: ["Back-off"],
  dacBits: ["DAC bits"],
  mcs: ["MCS"],
  meanMcs: ["Mean MCS index"],
  frameLength: ["Frame length N"],
  cyclicPrefix: ["Cyclic prefix", "samples"],
  doppler: ["Doppler shift", "Hz"],
  speed: ["Speed", "m/s"],
  ageingDelay: ["Age of the estimate", "s"],
  delaySpread: ["Delay spread", "s"],
  angularSpread: ["Angular spread", "degrees"],
  reciprocityPhase: ["Phase error", "degrees"],
  uplinkPower: ["Uplink power", "mW"],
  downlinkPower: ["Downlink power", "mW"],
  noiseDbm: ["Noise", "dBm"],
  side: ["Side of the area", "m"],
  uplink: ["Uplink rate", RATE],
  uplinkSingleCarrier: ["Single-carrier uplink rate", RATE],
  useAndForget: ["Use-and-forget bound", RATE],
  hardening: ["Hardening bound", RATE],
  estimation: ["Estimation bound", RATE],
  downlink: ["Downlink rate", RATE],
  uplinkEdge: ["Uplink edge rate", RATE],
  downlinkEdge: ["Downlink edge rate", RATE],
  pilotPower: ["Pilot power", "mW"],
  uplinkUserPower: ["Uplink power of a user", "mW"],
  downlinkUserPower: ["Downlink power of a user", "mW"],
};

export const LABELLED_COLUMNS: readonly string[] = Object.keys(LABELS);

/** A column's name in words, and its unit. A name of one word that is not known stays as it is. */
export function wordsOf(column: string): { words: string; unit?: string } {
  const [, stem = column, ending] = /^(.+)(Db|Ms)$/.exec(column) ?? [];
  const [words = spellOut(stem), unit = ending && { Db: "dB", Ms: "ms" }[ending]] =
    Object.hasOwn(LABELS, column) ? LABELS[column] : [];
  return { words, unit };
}

/** The label of an axis that shows a column. */
export function axisLabel(column: string): string {
  const { words, unit } = wordsOf(column);
  return unit ? `${words} (${unit})` : words;
}

function spellOut(name: string): string {
  if (!/^[a-z]+([A-Z][a-z]+)+$/.test(name)) return name;
  const spaced = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return spaced[0].toUpperCase() + spaced.slice(1);
}
