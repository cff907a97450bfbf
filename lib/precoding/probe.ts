// One trial call of a user's function, which shows what it reads and tells it from other functions.
import type { ChannelSize } from "../kernels/gram.ts";
import { Stream } from "../kernels/random.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import { defaultsOf } from "../options/parameters.ts";
import { callOwn } from "../runtime/own_code.ts";
import type { Precoder, PrecoderParameters } from "./precoder.ts";
import { type Dependence, Requests } from "./request.ts";

/** A few digits of the answer to one fixed input; empty if the function fails on it. */
export function fingerprintOf(call: (random: Stream) => ComplexArray): string {
  try {
    const random = new Stream({ seed: 0, frame: 0 }, "wishart");
    const result = call(random);
    const mixed = result.plus(random.normal(result.shape).times(Math.sqrt(result.meanPower())));
    // Fewer digits than a double has, since processors differ in the last.
    return [result, mixed].map((one) => one.meanPower().toPrecision(9)).join();
  } catch {
    // Its first frame will tell what is wrong with it.
    return "";
  }
}

/** A user's precoder, with what the trial shows. */
export function probePrecoder(
  precoder: Precoder,
  { antennas, users, taps }: ChannelSize,
): Precoder {
  if (!precoder.isOwn) return precoder;
  const tryOut = (tried: Precoder, reads: Set<Dependence>): string =>
    fingerprintOf((random) => {
      const channel = random.normal([1, antennas, users]);
      const symbols = ComplexArray.zeros([users, 1]).plus(1);
      const requests = new Requests({
        channel: () => ComplexArray.copyOf(channel.shape, channel.data),
        frequencies: [0.125],
        pathLoss: indices(users).map((k) => 1 + k),
        frame: precoder.sees === "symbols"
          ? { symbols, spectra: symbols, taps: channel.reshape([antennas, users, 1]) }
          : undefined,
      });
      const noise = { noiseVariance: 1, regularization: 1, csiError: 0.125 };
      return callOwn(precoder.matrix, requests.create(tried, noise, reads));
    });
  const reads = new Set<Dependence>();
  const answer = tryOut(precoder, reads);
  // The fingerprint is that of the defaults, so that a changed parameter is not taken for changed code.
  const defaults = defaultsOf(precoder.matrix) as PrecoderParameters;
  const isChanged = Object.keys(defaults).some((name) =>
    precoder.parameters?.[name] !== defaults[name]
  );
  const fingerprint = isChanged ? tryOut({ ...precoder, parameters: defaults }, reads) : answer;
  // What it reads must not depend on a swept value, such as a weight of 0, or the rows' scalings would differ.
  const others = Object.entries<unknown>(defaults).map(([name, value]) => [
    name,
    typeof value === "number" ? value + 1 : typeof value === "boolean" ? !value : value,
  ]);
  if (others.length > 0) tryOut({ ...precoder, parameters: Object.fromEntries(others) }, reads);
  // A flat channel otherwise has one matrix for all of its bins.
  const needsEachBin = precoder.sees === "bins" && taps === 1 && reads.has("frequencies");
  return {
    ...precoder,
    fingerprint,
    readsPathLoss: reads.has("pathLoss"),
    sees: needsEachBin ? "band" : precoder.sees,
  };
}
