// A slow and plain link that shares no code with the library's calibration, allocation or
// meters. It sends all its frames, keeps what arrives, and finds every gain by measurement.
import { InputError } from "../../lib/mod.ts";
import {
  add,
  apply,
  type Complex,
  complex,
  conj,
  dft,
  divide,
  energy,
  fitGain,
  list,
  type Matrix,
  mean,
  polar,
  power,
  scale,
  subtract,
  sum,
  times,
  transpose,
  type Vector,
} from "./dense.ts";
import { buildSet, type Mix } from "./mix.ts";
import { Random } from "./random.ts";
import {
  drawChannels,
  type FrameChannel,
  fromDb,
  perUser,
  type Taps,
} from "./reference_channels.ts";
import { amplify, quantize } from "./reference_hardware.ts";

export interface ReferenceResult {
  readonly sinrDb: number;
  /** For each user or, where path losses are drawn, for each rank. */
  readonly userSinrsDb: number[];
  /** The spectral efficiency without the prefix's overhead. */
  readonly netRate: number;
  readonly txPowerRatio: number;
  readonly ber: number;
  /** The mean over users and frames of the root of each one's error power, which no meter gives. */
  readonly rootError: number;
}

/** A frame's random draws, with axes [user][symbol]. They are the same at every allocation. */
interface Frame extends FrameChannel {
  readonly labels: number[][];
  readonly symbols: Matrix;
  /** What the bins of this frame and of the one before carry. */
  readonly spectra: Matrix;
  readonly previousSpectra: Matrix;
  /** In each bin. On the uplink it is the antennas' noise behind the detector. */
  readonly noise: Matrix;
}

interface UserResult {
  readonly errorPower: number;
  readonly rate: number;
  /** For all frames in turn. */
  readonly estimates: Vector;
}

const PATH_LOSS_DRAWS = 8;
const MOST_ROUNDS = 60;
const EQUAL_WITHIN_DB = 0.03;

const toDb = (ratio: number) => 10 * Math.log10(ratio);

/** `frameCount` frames are sent at each draw of the path losses. */
export function referenceLink(mix: Mix, seed: number, frameCount: number): ReferenceResult {
  const random = new Random("reference", seed);
  const points = constellation(mix.modulation ?? "qpsk");
  const frames = drawChannels(mix, frameCount, random).map((channel) =>
    drawFrame(mix, channel, points, random)
  );
  const { draws, areRanked } = drawPathLosses(mix, frames[0].labels.length, random);
  const results = draws.map((pathLosses) => {
    const { users, txPowerRatio } = mix.link === "uplink"
      ? sendUplink(mix, frames)
      : mix.scaling === "frame"
      ? sendFrameByFrame(mix, frames, pathLosses)
      : allocateAndSend(mix, frames, pathLosses);
    const order = list(users.length, (k) => k);
    if (areRanked) order.sort((a, b) => pathLosses[a] - pathLosses[b]);
    const bers = users.map(({ estimates }, k) =>
      bitErrorRate(estimates, frames.flatMap(({ labels }) => labels[k]), points)
    );
    const rootErrors = users.flatMap(({ estimates }, k) =>
      frames.map(({ symbols }, at) =>
        Math.sqrt(
          mean(
            symbols[k].map((sent, n) =>
              power(subtract(estimates[at * symbols[k].length + n], sent))
            ),
          ),
        )
      )
    );
    return {
      rootError: mean(rootErrors),
      errorPowers: order.map((k) => users[k].errorPower),
      netRate: sum(users.map(({ rate }) => rate)),
      txPowerRatio,
      ber: mean(bers),
    };
  });
  const errorPowers = transpose(results.map(({ errorPowers }) => errorPowers)).map(mean);
  return {
    sinrDb: -toDb(mean(errorPowers)),
    userSinrsDb: errorPowers.map((errorPower) => -toDb(errorPower)),
    netRate: mean(results.map(({ netRate }) => netRate)),
    txPowerRatio: mean(results.map(({ txPowerRatio }) => txPowerRatio)),
    ber: mean(results.map(({ ber }) => ber)),
    rootError: mean(results.map(({ rootError }) => rootError)),
  };
}

/** A range is sampled by a Latin hypercube, which needs few draws. */
function drawPathLosses(mix: Mix, users: number, random: Random) {
  // The uplink's channels hold the arrival powers already.
  if (mix.link === "uplink") return { draws: [list(users, () => 1)], areRanked: false };
  const set = typeof mix.channel === "object" ? buildSet(mix.channel) : undefined;
  const fixed = mix.pathLossRangeDb ? undefined : mix.pathLossDb ?? set?.pathLossDb;
  if (fixed !== undefined) {
    return { draws: [list(users, (k) => fromDb(perUser(fixed, k)))], areRanked: false };
  }
  const [low, high] = mix.pathLossRangeDb ?? [0, 20];
  const width = (high - low) / PATH_LOSS_DRAWS;
  const ofOneUser = () =>
    random.shuffle(list(PATH_LOSS_DRAWS, (at) => fromDb(low + width * (at + random.uniform()))));
  return { draws: transpose(list(users, ofOneUser)), areRanked: true };
}

function drawFrame(mix: Mix, channel: FrameChannel, points: Vector, random: Random): Frame {
  const forAll = <Item>(item: () => Item) =>
    list(channel.effective[0].length, () => list(mix.frameLength!, item));
  const spread = (row: Vector) => mix.waveform === "ofdm" ? row : dft(row);
  const labels = forAll(() => random.whole(0, points.length - 1));
  const symbols = labels.map((row) => row.map((label) => points[label]));
  return {
    ...channel,
    labels,
    symbols,
    spectra: symbols.map(spread),
    previousSpectra: forAll(() => random.pick(points)).map(spread),
    noise: mix.link === "uplink"
      ? applyDetector(
        channel,
        channel.taps.map(() => list(mix.frameLength!, () => random.gaussian())),
      )
      : forAll(() => random.gaussian()),
  };
}

/** Fᵀy in each bin, from axes [antenna][bin] to [user][bin]. */
function applyDetector({ precoders }: FrameChannel, bins: Matrix): Matrix {
  return transpose(transpose(bins).map((heard, n) => apply(transpose(precoders[n]), heard)));
}

/** Each user sends through its own hardware at a power of 1, and the base station detects. */
function sendUplink(mix: Mix, frames: Frame[]) {
  const samplesOf = (spectra: Matrix) => spectra.map((row) => distort(mix, dft(row, 1), 1));
  const arrivals = frames.map((frame) => {
    const current = samplesOf(frame.spectra);
    const previous = mix.cyclicPrefix === undefined ? undefined : samplesOf(frame.previousSpectra);
    const heard = propagate(mix, transpose(frame.taps), current, previous);
    return {
      sentPower: mean(current.flat().map(power)),
      bins: applyDetector(frame, heard.map((row) => dft(row))),
    };
  });
  const powers = frames[0].labels.map(() => 1);
  const noiseVariance = fromDb(-Number(mix.snrDb));
  const users = powers.map((_, user) => {
    const noiseless = arrivals.map(({ bins }) => bins[user]);
    return receive({ mix, frames, user, powers, noiseVariance, noiseless });
  });
  return { users, txPowerRatio: mean(arrivals.map(({ sentPower }) => sentPower)) };
}

/** Under equal-sinr, each round gives more power to the users whose measured SINR is low. */
function allocateAndSend(mix: Mix, frames: Frame[], pathLosses: number[]) {
  const { power: rule = "equal-sinr" } = mix;
  const matrices = frames.flatMap(({ precoders }) => precoders);
  const columnPowers = pathLosses.map((_, k) =>
    mean(matrices.map((matrix) => energy(matrix.map((row) => row[k]))))
  );
  let shares = rule === "equal" ? pathLosses.map(() => 1) : pathLosses;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const betaSquared = sum(pathLosses) / sum(shares.map((share, k) => share * columnPowers[k]));
    const result = send(mix, frames, pathLosses, shares.map((share) => betaSquared * share));
    const errors = result.users.map(({ errorPower }) => errorPower);
    const spreadDb = toDb(Math.max(...errors) / Math.min(...errors));
    if (rule !== "equal-sinr" || spreadDb < EQUAL_WITHIN_DB) return result;
    // A full step would swing for ever between two users that only disturb each other.
    shares = shares.map((share, k) => share * (errors[k] / mean(errors)) ** 0.8);
  }
  // A user that mostly disturbs itself gains almost nothing from power.
  throw new InputError(`The reference link found no equal SINRs in ${MOST_ROUNDS} rounds.`);
}

/** Each frame is scaled to the budget, and a user divides by the mean of its gain over the bins. */
function sendFrameByFrame(mix: Mix, frames: Frame[], pathLosses: number[]) {
  const budget = sum(pathLosses);
  const shares = mix.power === "equal" ? pathLosses.map(() => 1) : pathLosses;
  const results = frames.map((frame) => {
    const columnPower = (k: number) =>
      mean(frame.precoders.map((matrix) => energy(matrix.map((row) => row[k]))));
    const unscaled = sum(shares.map((share, k) => share * columnPower(k)));
    const powers = shares.map((share) => share * budget / unscaled);
    const samples = transmit(mix, frame, frame.spectra, powers, budget);
    const users = propagate(mix, frame.taps, samples).map((heard, k) => {
      const noiseVariance = pathLosses[k] * fromDb(-Number(mix.snrDb));
      const rows = frame.effective.map((matrix) =>
        matrix[k].map((entry, j) => scale(entry, Math.sqrt(powers[j])))
      );
      const gain = scale(rows.map((row) => row[k]).reduce(add), 1 / rows.length);
      const bins = dft(heard).map((bin, n) =>
        divide(add(bin, scale(frame.noise[k][n], Math.sqrt(noiseVariance))), gain)
      );
      const estimates = mix.waveform === "ofdm" ? bins : dft(bins, 1);
      const errors = estimates.map((value, at) => power(subtract(value, frame.symbols[k][at])));
      const disturbance = mean(rows.map(energy)) - power(gain) + noiseVariance;
      return {
        estimates,
        errorPower: mean(errors),
        rate: Math.log2(1 + power(gain) / disturbance),
      };
    });
    const sentPower = sum(
      samples.map((row, m) => frame.antennaGains[m] * energy(row) / row.length),
    );
    return { users, sentPower };
  });
  const users = transpose(results.map(({ users }) => users)).map((inFrames) => ({
    errorPower: mean(inFrames.map(({ errorPower }) => errorPower)),
    rate: mean(inFrames.map(({ rate }) => rate)),
    estimates: inFrames.flatMap(({ estimates }) => estimates),
  }));
  return { users, txPowerRatio: mean(results.map(({ sentPower }) => sentPower)) / budget };
}

function send(mix: Mix, frames: Frame[], pathLosses: number[], powers: number[]) {
  const budget = sum(pathLosses);
  const arrivals = frames.map((frame) => {
    const current = transmit(mix, frame, frame.spectra, powers, budget);
    const previous = mix.cyclicPrefix === undefined
      ? undefined
      : transmit(mix, frame, frame.previousSpectra, powers, budget);
    return {
      sentPower: sum(current.map((row, m) => frame.antennaGains[m] * energy(row) / row.length)),
      bins: propagate(mix, frame.taps, current, previous).map((row) => dft(row)),
    };
  });
  const users = pathLosses.map((pathLoss, user) => {
    const noiseVariance = pathLoss * fromDb(-Number(mix.snrDb));
    const noiseless = arrivals.map(({ bins }) => bins[user]);
    return receive({ mix, frames, user, powers, noiseVariance, noiseless });
  });
  return { users, txPowerRatio: mean(arrivals.map(({ sentPower }) => sentPower)) / budget };
}

/** Each antenna's samples: x = F·√t·s in each bin, the inverse DFT, the DAC and the amplifier. */
function transmit(mix: Mix, frame: Frame, spectra: Matrix, powers: number[], budget: number) {
  const bins = frame.precoders.map((precoder, n) =>
    apply(precoder, spectra.map((row, k) => scale(row[n], Math.sqrt(powers[k]))))
  );
  const antennaPower = budget / frame.taps.length;
  return transpose(bins).map((row) => distort(mix, dft(row, 1), antennaPower));
}

function distort(mix: Mix, samples: Vector, antennaPower: number): Vector {
  const { dacBits, backOffDb, oversampling = 4 } = mix;
  const converted = dacBits ? quantize(samples, dacBits, antennaPower) : samples;
  if (backOffDb === undefined) return converted;
  return amplify(converted, antennaPower * fromDb(backOffDb), oversampling);
}

/** Linear convolution of the frame before, the prefix and the frame; the last N are kept. */
function propagate(mix: Mix, taps: Taps, current: Matrix, previous?: Matrix): Matrix {
  const length = mix.frameLength!;
  const prefix = mix.cyclicPrefix ?? taps[0][0].length - 1;
  const streams = current.map((row, m) => [
    ...previous?.[m] ?? [],
    ...row.slice(length - prefix),
    ...row,
  ]);
  const start = streams[0].length - length;
  return list(taps[0].length, (k) =>
    list(length, (time) => {
      let heard = complex(0);
      for (let m = 0; m < streams.length; m++) {
        for (let l = 0; l < taps[m][k].length; l++) {
          heard = add(heard, times(taps[m][k][l], streams[m][start + time - l]));
        }
      }
      return heard;
    }));
}

/** What reaches one user. */
interface Arrival {
  readonly mix: Mix;
  readonly frames: Frame[];
  readonly user: number;
  readonly powers: number[];
  readonly noiseVariance: number;
  /** With axes [frame][bin]. */
  readonly noiseless: Matrix;
}

function receive(arrival: Arrival): UserResult {
  const { mix, frames, user, noiseVariance, noiseless } = arrival;
  const equalizer = mix.equalizer === "bin" ? equalize(arrival) : undefined;
  const detect = (bins: Vector, at: number) => {
    const weighted = equalizer ? bins.map((bin, n) => times(bin, equalizer.weights[at][n])) : bins;
    return mix.waveform === "ofdm" ? weighted : dft(weighted, 1);
  };
  const symbols = frames.flatMap(({ symbols }) => symbols[user]);
  const gain = fitGain(noiseless.flatMap(detect), symbols);
  const noisy = noiseless.map((bins, at) =>
    bins.map((bin, n) => add(bin, scale(frames[at].noise[user][n], Math.sqrt(noiseVariance))))
  );
  const estimates = noisy.flatMap(detect).map((value) => divide(value, gain));
  const errorPower = mean(estimates.map((value, at) => power(subtract(value, symbols[at]))));
  return { errorPower, rate: equalizer?.rate ?? Math.log2(1 + 1 / errorPower), estimates };
}

/** The weights [frame][bin] of a user that knows its gain in each bin, and its rate. */
function equalize({ mix, frames, user, powers, noiseVariance, noiseless }: Arrival) {
  const ideal = frames.map(({ effective }) =>
    effective.map((matrix) => matrix[user].map((entry, j) => scale(entry, Math.sqrt(powers[j]))))
  );
  // Hardware and a short prefix pass a share of the ideal signal, and add the rest as white noise.
  const idealBins = frames.flatMap(({ spectra }, at) =>
    transpose(spectra).map((sent, n) => apply([ideal[at][n]], sent)[0])
  );
  const heard = noiseless.flat();
  const passed = fitGain(heard, idealBins);
  const added = mean(heard.map((bin, at) => power(subtract(bin, times(passed, idealBins[at])))));
  const known = frames.map(({ knownEffective }) =>
    knownEffective.map((matrix) =>
      matrix[user].map((entry, j) => scale(entry, Math.sqrt(powers[j])))
    )
  );
  const gains = known.map((bins) => bins.map((row) => times(passed, row[user])));
  const isUplink = mix.link === "uplink";
  const noiseIn = (at: number, n: number) =>
    (noiseVariance + power(passed) * frames[at].unknownPower) *
    (isUplink ? energy(frames[at].precoders[n].map((row) => row[user])) : 1);
  const disturbances = known.map((bins, at) =>
    bins.map((row, n) => power(passed) * energy(row.toSpliced(user, 1)) + added + noiseIn(at, n))
  );
  if (mix.waveform === "ofdm") {
    const sinrs = gains.flatMap((bins, at) => bins.map((g, n) => power(g) / disturbances[at][n]));
    return {
      weights: gains.map((bins) => bins.map((gain) => divide(complex(1), gain))),
      rate: mean(sinrs.map((sinr) => Math.log2(1 + sinr))),
    };
  }
  const meanDisturbance = mean(disturbances.flat());
  const weights = gains.map((bins, at) => {
    // The base station knows the disturbance in each bin, and a user only its mean.
    const totals = bins.map((gain, n) =>
      power(gain) + (isUplink ? disturbances[at][n] : meanDisturbance)
    );
    const bias = mean(bins.map((gain, n) => power(gain) / totals[n]));
    return bins.map((gain, n) => scale(conj(gain), 1 / totals[n] / bias));
  });
  const errorPowers = weights.map((bins, at) =>
    mean(bins.map((weight, n) => {
      const residue = subtract(times(weight, gains[at][n]), complex(1));
      return power(residue) + power(weight) * disturbances[at][n];
    }))
  );
  return { weights, rate: mean(errorPowers.map((errorPower) => Math.log2(1 + 1 / errorPower))) };
}

/** The points of unit mean power, each at the index of its Gray label. */
function constellation(modulation: string): Vector {
  const size = { bpsk: 2, qpsk: 4 }[modulation] ?? parseInt(modulation);
  const gray = (index: number) => index ^ (index >> 1);
  const side = Math.sqrt(size);
  const level = (index: number) => (2 * index + 1 - side) * Math.sqrt(1.5 / (size - 1));
  const points: Complex[] = [];
  for (let at = 0; at < size; at++) {
    const [row, column] = [Math.floor(at / side), at % side];
    if (!Number.isInteger(side)) points[gray(at)] = polar(1, 2 * Math.PI * at / size);
    else points[gray(row) * side + gray(column)] = complex(level(row), level(column));
  }
  return points;
}

function bitErrorRate(estimates: Vector, labels: number[], points: Vector): number {
  const wrongBits = estimates.map((estimate, at) => {
    const distances = points.map((point) => power(subtract(estimate, point)));
    const decided = distances.indexOf(Math.min(...distances));
    return (decided ^ labels[at]).toString(2).replaceAll("0", "").length;
  });
  return mean(wrongBits) / Math.log2(points.length);
}
