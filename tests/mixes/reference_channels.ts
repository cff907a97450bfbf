// The reference link's channels: drawn, aged, estimated and turned into precoders, bin by bin.
import { ComplexArray, type PrecoderRequest } from "../../lib/mod.ts";
import {
  add,
  complex,
  conj,
  dft,
  energy,
  fitGain,
  inverse,
  list,
  type Matrix,
  mean,
  multiply,
  polar,
  power,
  scale,
  sum,
  times,
  transpose,
  type Vector,
} from "./dense.ts";
import { buildSet, drawTaps, type Mix, OWN_PRECODERS } from "./mix.ts";
import type { Random } from "./random.ts";

/** Impulse responses, with axes [antenna][user][tap]. */
export type Taps = Vector[][];

export interface FrameChannel {
  /** What the data go through, with the reciprocity errors or the arrival powers. */
  readonly taps: Taps;
  /** F in each bin, with axes [antenna][user]. */
  readonly precoders: Matrix[];
  /** B = AᵀF in each bin, or its transpose on the uplink. */
  readonly effective: Matrix[];
  /** The B that its receivers know: the true one, or on the uplink that of the estimate. */
  readonly knownEffective: Matrix[];
  /** On the uplink, the power at each antenna of what the estimate leaves unknown. */
  readonly unknownPower: number;
  /** The power of each antenna's reciprocity error. */
  readonly antennaGains: number[];
}

export const fromDb = (decibels: number) => 10 ** (decibels / 10);
export const perUser = (value: number | readonly number[], user: number) =>
  typeof value === "number" ? value : value[user % value.length];

function mapTaps(taps: Taps, entry: (m: number, k: number, l: number) => Vector[0]): Taps {
  return taps.map((users, m) => users.map((response, k) => response.map((_, l) => entry(m, k, l))));
}

/** g_k = (p_k/p_min)^(c − 1). The path losses must be fixed, unless c = 1. */
function arrivalPowers(mix: Mix, users: number): number[] {
  const set = typeof mix.channel === "object" ? buildSet(mix.channel) : undefined;
  const lossesDb = list(users, (k) => perUser(mix.pathLossDb ?? set?.pathLossDb ?? 0, k));
  const unmadeShare = 1 - (mix.powerControl ?? 1);
  return lossesDb.map((lossDb) => fromDb(unmadeShare * (Math.min(...lossesDb) - lossDb)));
}

export function drawChannels(mix: Mix, frames: number, random: Random): FrameChannel[] {
  const draws = drawUplinks(mix, frames, random);
  const responses = draws.flatMap(({ uplink }) => uplink.flat());
  const profile = transpose(responses).map((tap) => energy(tap) / tap.length);
  const arrivals = arrivalPowers(mix, draws[0].uplink[0].length);
  const arriving = (taps: Taps) =>
    mapTaps(taps, (m, k, l) => scale(taps[m][k][l], Math.sqrt(arrivals[k])));
  const profiles = arrivals.map((arrival) => profile.map((tapPower) => arrival * tapPower));
  const filters = mix.pilots === "spatial-lmmse" && spatialFilters(mix, arrivals);
  const frameChannels = draws.map(({ uplink, later, fresh }) => {
    const aged = later ?? mapTaps(uplink, (m, k, l) => {
      const correlation = clarkeCorrelation(mix, k);
      const innovation = fresh?.[m][k][l] ?? random.gaussian(profile[l]);
      const kept = scale(uplink[m][k][l], correlation);
      return add(kept, scale(innovation, Math.sqrt(1 - correlation ** 2)));
    });
    const errors = uplink.map(() => {
      const { re, im } = random.gaussian(2);
      const size = Math.sqrt(fromDb(re * (mix.reciprocityGainDb ?? 0)));
      return polar(size, im * (mix.reciprocityPhase ?? 0) * Math.PI / 180);
    });
    const taps = arriving(mapTaps(aged, (m, k, l) => times(errors[m], aged[m][k][l])));
    const known = filters
      ? estimateWithFilters(mix, arriving(uplink), filters, random)
      : estimate(mix, arriving(uplink), profiles, random);
    const precoders = precodersOf(mix, inBins(mix, known));
    const products = inBins(mix, taps).map((bin, n) => multiply(transpose(bin), precoders[n]));
    const effective = mix.link === "uplink" ? products.map(transpose) : products;
    return { taps, known, precoders, effective, antennaGains: errors.map(power) };
  });
  if (mix.link !== "uplink") {
    return frameChannels.map((frame) => ({
      ...frame,
      knownEffective: frame.effective,
      unknownPower: 0,
    }));
  }
  // Each user's channel is regressed on its estimate, over all frames, antennas and taps.
  const fits = arrivals.map((_, k) => {
    const [real, known] = (["taps", "known"] as const).map((name) =>
      frameChannels.flatMap((frame) => frame[name].flatMap((users) => users[k]))
    );
    const gain = fitGain(real, known);
    return {
      gain,
      residual: (energy(real) - power(gain) * energy(known)) / (frames * draws[0].uplink.length),
    };
  });
  return frameChannels.map((frame) => ({
    ...frame,
    knownEffective: inBins(mix, frame.known).map((bin, n) =>
      multiply(transpose(frame.precoders[n]), bin).map((row) =>
        row.map((entry, j) => times(entry, fits[j].gain))
      )
    ),
    unknownPower: sum(fits.map(({ residual }) => residual)),
  }));
}

/** `later` is a set's later time step, and `fresh` an independent draw that a model ages towards. */
function drawUplinks(
  mix: Mix,
  frames: number,
  random: Random,
): { uplink: Taps; later?: Taps; fresh?: Taps }[] {
  if (typeof mix.channel !== "object") {
    const seed = random.whole(1000, 1e9);
    const draw = (frame: number): Taps => {
      const array = drawTaps(mix, seed, frame);
      const [antennas, users, taps] = array.shape;
      return list(antennas, (m) => list(users, (k) => list(taps, (l) => array.get(m, k, l))));
    };
    return list(frames, (frame) => ({
      uplink: draw(frame),
      fresh: mix.ageingDelay === undefined ? undefined : draw(frames + frame),
    }));
  }
  const { channels } = buildSet(mix.channel);
  const [realizations, antennas, positions, taps] = channels.shape;
  const { steps } = mix.channel;
  const gap = mix.ageingSteps ?? 0;
  const starts = list(realizations, (at) => at).filter((at) => at % steps + gap < steps);
  const everyone = list(positions, (position) => position);
  return list(frames, (frame) => {
    const users = mix.drawUsers ? random.shuffle(everyone).slice(0, Number(mix.users)) : everyone;
    const read = (at: number): Taps =>
      list(antennas, (m) => users.map((k) => list(taps, (l) => channels.get(at, m, k, l))));
    const start = starts[frame % starts.length];
    // Clarke's ageing takes its change from another track, at a random phase for each user.
    const others = list(realizations, (at) => at).filter((at) =>
      Math.floor(at / steps) !== Math.floor(start / steps)
    );
    const changes = mix.ageingDelay === undefined || others.length === 0
      ? undefined
      : users.map(() => (
        { taps: read(random.pick(others)), turn: polar(1, random.uniform(0, 2 * Math.PI)) }
      ));
    const uplink = read(start);
    const fresh = changes &&
      mapTaps(uplink, (m, k, l) => times(changes[k].turn, changes[k].taps[m][k][l]));
    return { uplink, later: gap > 0 ? read(start + gap) : undefined, fresh };
  });
}

/** J₀(2π·f·τ), as the mean of cos(2π·f·τ·cos θ) over the directions of arrival. */
function clarkeCorrelation(mix: Mix, user: number): number {
  const doppler = mix.speed === undefined
    ? perUser(mix.doppler ?? 0, user)
    : perUser(mix.speed, user) * mix.carrierFrequency! / 299792458;
  const phase = 2 * Math.PI * doppler * (mix.ageingDelay ?? 0);
  return phase ? mean(list(8, (at) => Math.cos(phase * Math.cos(Math.PI * (at + 0.5) / 8)))) : 1;
}

const noiseVarianceOf = (mix: Mix) => fromDb(-Number(mix.snrDb));
const uplinkNoiseOf = (mix: Mix) => fromDb(-Number(mix.uplinkSnrDb ?? mix.snrDb));

/** Orthogonal pilots of N samples leave noise of variance σ²/N on each tap. */
function estimate(mix: Mix, taps: Taps, profiles: number[][], random: Random): Taps {
  const { pilots, csiError = 0 } = mix;
  const tapNoise = uplinkNoiseOf(mix) / mix.frameLength!;
  return mapTaps(taps, (m, k, l) => {
    const profile = profiles[k];
    if (!pilots) {
      const error = random.gaussian(csiError * (1 - csiError) * profile[l]);
      return add(scale(taps[m][k][l], 1 - csiError), error);
    }
    const heard = add(taps[m][k][l], random.gaussian(tapNoise));
    return pilots === "ls" ? heard : scale(heard, profile[l] / (profile[l] + tapNoise));
  });
}

const COVARIANCE_DRAWS = 2000;
const sampledCovariances = new Map<string, Matrix[][]>();

/** T(T + νI)⁻¹ with axes [user][tap], for each tap's covariance T as many draws of the model show it. */
function spatialFilters(mix: Mix, arrivals: number[]): Matrix[][] {
  const key = JSON.stringify(mix);
  if (!sampledCovariances.has(key)) {
    sampledCovariances.clear();
    const draws = list(COVARIANCE_DRAWS, (frame) => drawTaps(mix, 1, frame));
    const columns = ComplexArray.stack(draws, -1).moveAxis(0, 2);
    const sums = columns.matmul(columns.adjoint()).dividedBy(COVARIANCE_DRAWS);
    const [users, taps, antennas] = sums.shape;
    const matrixOf = (k: number, l: number) =>
      list(antennas, (i) => list(antennas, (j) => sums.get(k, l, i, j)));
    sampledCovariances.set(key, list(users, (k) => list(taps, (l) => matrixOf(k, l))));
  }
  return sampledCovariances.get(key)!.map((taps, k) =>
    taps.map((covariance) => {
      const tapNoise = complex(uplinkNoiseOf(mix) / mix.frameLength! / arrivals[k]);
      return multiply(
        covariance,
        inverse(covariance.map((row, m) => row.with(m, add(row[m], tapNoise)))),
      );
    })
  );
}

function estimateWithFilters(mix: Mix, taps: Taps, filters: Matrix[][], random: Random): Taps {
  const heard = estimate({ ...mix, pilots: "ls" }, taps, [], random);
  return mapTaps(
    taps,
    (m, k, l) =>
      filters[k][l][m].map((weight, other) => times(weight, heard[other][k][l])).reduce(add),
  );
}

/** A in each bin: the unnormalized DFT of the taps. */
function inBins(mix: Mix, taps: Taps): Matrix[] {
  const length = mix.frameLength!;
  const spectrum = (response: Vector) =>
    dft(list(length, (l) => scale(response[l] ?? complex(0), Math.sqrt(length))));
  const spectra = taps.map((users) => users.map(spectrum));
  return list(length, (n) => spectra.map((users) => users.map((bins) => bins[n])));
}

function precodersOf(mix: Mix, bins: Matrix[]): Matrix[] {
  const { precoder = "rzf", regularization: choice = "noise", csiError = 0 } = mix;
  const [antennas, users] = [bins[0].length, bins[0][0].length];
  const noiseVariance = noiseVarianceOf(mix);
  const named = { noise: uplinkNoiseOf(mix), robust: noiseVariance + users * csiError };
  const regularization = typeof choice === "number" ? choice : named[choice];
  let precoders: Matrix[];
  if (precoder in OWN_PRECODERS) {
    const channel = ComplexArray.build([bins.length, antennas, users], (n, m, k) => bins[n][m][k]);
    const gram = channel.transpose().matmul(channel.conj());
    const parameters = { loading: 1, ...mix.set };
    const request = { channel, gram, noiseVariance, regularization, parameters };
    const own = OWN_PRECODERS[precoder](request as unknown as PrecoderRequest);
    precoders = bins.map((_, n) => list(antennas, (m) => list(users, (k) => own.get(n, m, k))));
  } else {
    precoders = bins.map((bin) => BUILT_IN_PRECODERS[precoder](bin, regularization));
  }
  if (mix.normalization !== "bin") return precoders;
  return precoders.map((matrix) => {
    const norms = transpose(matrix).map((column) => Math.sqrt(sum(column.map(power))));
    return matrix.map((row) => row.map((entry, k) => scale(entry, 1 / norms[k])));
  });
}

const conjugate = (channel: Matrix) => channel.map((row) => row.map(conj));

/** A*(AᵀA* + ρI)⁻¹. */
function regularizedInverse(channel: Matrix, regularization: number): Matrix {
  const loaded = multiply(transpose(channel), conjugate(channel))
    .map((row, k) => row.with(k, add(row[k], complex(regularization))));
  return multiply(conjugate(channel), inverse(loaded));
}

export const BUILT_IN_PRECODERS: Record<string, typeof regularizedInverse> = {
  zf: (channel) => regularizedInverse(channel, 0),
  rzf: regularizedInverse,
  tr: conjugate,
  mrt: conjugate,
};
