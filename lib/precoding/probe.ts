// One trial call of a user's function, which shows what it reads and tells it from other functions.
import type { ChannelSize } from "../kernels/gram.ts";
import { Stream } from "../kernels/random.ts";
import { ComplexArray } from "../numeric/complex_array.ts";
import { indices } from "../numeric/lists.ts";
import type { ParameterValues } from "../options/parameters.ts";
import type { Precoder } from "./precoder.ts";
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
  const { own } = precoder;
  if (own === undefined) return precoder;
  const reads = new Set<Dependence>();
  const tryOut = (set: ParameterValues): string =>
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
      return own.with(set).run("a trial", (call) => call(requests.create(precoder, noise, reads)));
    });
  const defaults = own.with().parameters;
  const fingerprint = tryOut(defaults);
  // What it reads must not depend on a swept value, such as a weight of 0, or the rows' scalings would differ.
  const others = Object.entries(defaults).map(([name, value]) => [
    name,
    typeof value === "number" ? value + 1 : typeof value === "boolean" ? !value : value,
  ]);
  if (others.length > 0) [own.parameters, Object.fromEntries(others)].forEach(tryOut);
  // A flat channel otherwise has one matrix for all of its bins.
  const needsEachBin = precoder.sees === "bins" && taps === 1 && reads.has("frequencies");
  return {
    ...precoder,
    fingerprint,
    readsPathLoss: reads.has("pathLoss"),
    sees: needsEachBin ? "band" : precoder.sees,
  };
}
