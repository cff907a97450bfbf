// One drop of users: each station in turn draws its channels, and every combiner meets the same ones.
import { type FrameKey, Stream } from "../kernels/random.ts";
import { indices } from "../numeric/lists.ts";
import { InputError } from "../options/errors.ts";
import { BoundTally } from "./bound_tally.ts";
import type { Combiner } from "./combiners.ts";
import type { DropRates } from "./drop_rates.ts";
import type { Drop, Network } from "./network.ts";
import { Station } from "./station.ts";
import { reserveBatch } from "./matrix_batch.ts";

/** Realizations are drawn in batches of about this many entries of H. */
const BATCH_ENTRIES = 2 ** 19;

/** The rates of each combiner, or why it failed. A drop takes seconds, so it pauses between its steps. */
export function* runDrop(
  network: Network,
  drop: Drop,
  key: FrameKey,
  combiners: readonly Combiner[],
): Generator<void, (DropRates | InputError)[]> {
  const tallies: (BoundTally | InputError)[] = combiners.map((combiner) =>
    new BoundTally(network, combiner, drop.uplinkPowers.dataShares)
  );
  const random = new Stream(key, "fading");
  const realizations = network.read("realizations");
  const batch = batchSize(network);
  const arraysOf = reserveBatch(batch, network.antennas, network.cellOf.length);
  for (const cell of indices(network.cells).filter((cell) => network.served[cell].length > 0)) {
    const station = new Station(network, drop, cell);
    for (let done = 0; done < realizations; done += batch) {
      yield;
      const draw = station.draw(random, arraysOf(Math.min(batch, realizations - done)));
      for (const [at, tally] of tallies.entries()) {
        if (!(tally instanceof BoundTally)) continue;
        yield;
        try {
          tally.add(station.own, draw, `cell ${cell} of drop ${key.frame}`);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          tallies[at] = error;
        }
      }
    }
  }
  const results: (DropRates | InputError)[] = [];
  for (const tally of tallies) {
    yield;
    results.push(tally instanceof BoundTally ? tally.rates() : tally);
  }
  return results;
}

function batchSize(network: Network): number {
  const { antennas, cellOf } = network;
  const realizations = network.read("realizations");
  const most = Math.ceil(BATCH_ENTRIES / (antennas * Math.max(antennas, cellOf.length)));
  return Math.ceil(realizations / Math.ceil(realizations / most));
}

/** Roughly, the memory that a drop takes. */
export function dropBytes(network: Network): number {
  const { antennas, users, cellOf: { length: everyone }, combiners, cells } = network;
  const matrices = combiners.some(({ own }) => own) ? 6 : 3;
  const batch = batchSize(network) * antennas * Math.max(antennas, everyone);
  const tallies = (combiners.length + 1) * everyone *
    (2 * everyone + users * network.read("realizations"));
  const ofPowerRule = network.read("power") === "equal" ? 0 : 3 * 8 * everyone ** 2;
  return 16 * (matrices * everyone * antennas ** 2 + 16 * batch + cells * everyone) + 12 * tallies +
    ofPowerRule;
}

/** Roughly, the time that it takes on one core. */
export function dropSeconds(network: Network): number {
  const { antennas, cellOf: { length: everyone }, cells } = network;
  const realizations = network.read("realizations");
  return cells * everyone * (1e-4 + 6e-10 * (antennas + realizations) * (antennas + 30) ** 2);
}
