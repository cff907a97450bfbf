// What a user's metric is given must agree with the built-in columns, and with itself, on every mix.
import { type MetricFunction, simulate, toDb } from "scmimo";
import { equal, type Law } from "./laws.ts";
import { type Mix, scenarioOf, SYMBOL_PRECODERS } from "./mix.ts";

const FRAMES = 4;
/** A metric's F is in doubles. Samples in singles have errors of 1e-7·κ, with κ up to 500. */
const SINGLE_MISS = (1e-7 * 500) ** 2;
const UNITARY = { unitary: true };

const hasHardware = (mix: Mix) =>
  (mix.dacBits ?? mix.backOffDb ?? mix.reciprocityPhase ?? mix.reciprocityGainDb) !== undefined;

const identities = (mix: Mix): MetricFunction => (frame) => {
  const { symbols, estimates, samples, pathLoss } = frame;
  const [users, length] = symbols.shape;
  const served = estimates.norm(1).greaterThan(0);
  const errors = estimates.minus(symbols).times(served).meanPower() * users /
    served.sum().get(0, 0).re;
  const losses = pathLoss.values().map(({ re }) => re);
  // On the uplink a user sends p_min·(p/p_min)^c, and on the downlink the budget is tr P.
  const least = Math.min(...losses);
  const shares = mix.link === "uplink"
    ? samples.dividedBy(
      losses.map((loss) => [Math.sqrt(least * (loss / least) ** (mix.powerControl ?? 1) * users)]),
    )
    : samples.dividedBy(Math.sqrt(pathLoss.sum().get(0, 0).re));
  const answer = { errors, sent: shares.meanPower() * shares.size / length, miss: 0 };
  const isLinear = mix.link !== "uplink" && !hasHardware(mix) &&
    !(String(mix.precoder) in SYMBOL_PRECODERS);
  if (!isLinear || samples.shape[1] !== length) return answer;
  const spectra = mix.waveform === "ofdm" ? symbols : symbols.fft(1, UNITARY);
  const bins = frame.precoder.matmul(spectra.transpose().reshape([length, users, 1]));
  const formed = bins.reshape([length, -1]).transpose().ifft(1, UNITARY);
  return { ...answer, miss: formed.minus(samples).meanPower() / samples.meanPower() };
};

export const METRIC_LAW: Law = {
  name: "a metric sees the frame that the meters see",
  applies: () => true,
  async compare({ mix, seed }) {
    const scenario = { ...scenarioOf(mix), seed, frames: FRAMES, onWarning() {} };
    const { rows: [row] } = await simulate({ ...scenario, metric: identities(mix) });
    const { errors, sent, miss } = row as unknown as Record<string, number>;
    // Only WMMSE leaves single OFDM bins out, which the built-in SINR then does not count.
    const countsAllBins = mix.precoder !== "wmmse" || mix.waveform !== "ofdm";
    return [
      ...countsAllBins ? [equal("SINR of the estimates", -toDb(errors), row.sinrDb, 1e-6)] : [],
      equal("power of the samples", sent, row.txPowerRatio, 1e-6 * sent),
      equal("samples less F·s", miss, 0, mix.precision === "single" ? SINGLE_MISS : 1e-12),
    ];
  },
  excuses: () => [],
};
