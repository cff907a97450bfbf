// The speed of the LDPC decoders, and the cost of a coded frame.
import process from "node:process";
import { decodeBlock, transportFormat } from "../../lib/coding/mod.ts";
import { type Scenario, simulate, steps } from "../../lib/mod.ts";
import { median, sum } from "../../lib/numeric/lists.ts";
import { Stream } from "../../lib/kernels/random.ts";
import rzf from "../../examples/precoders/rzf.ts";
import { timeFrames } from "./frame_times.ts";

const BLOCK_BITS = 6144, CRC_BITS = 24, CALLS = 100;

/** Processor time, which other work on the machine moves less than it does the clock. */
async function cpuMs(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e3;
}

/** Whole calls of `decodeBlock` at rate ½, on noise, so that all ten iterations run. */
export async function benchDecoders(): Promise<object[]> {
  const { data } = new Stream({ seed: 1, frame: 0 }, "noise").normal([BLOCK_BITS]);
  const block = { llrs: data.map((part) => 4 * part), payloadBits: BLOCK_BITS - CRC_BITS },
    rows = [];
  for (const decoder of ["min-sum", "sum-product"] as const) {
    const times = [];
    while (times.length < 21) {
      times.push(
        await cpuMs(() => {
          for (let call = 0; call < CALLS; call++) {
            decodeBlock({ ...block, decoder, iterations: 10 });
          }
        }),
      );
    }
    const timeMs = median(times) / CALLS;
    rows.push({ decoder, timeMs, megabitsPerSecond: BLOCK_BITS / timeMs / 1e3 });
  }
  return rows;
}

const FRAMES = 12, ROUNDS = 5;
/** For each MCS, the SNR at which ZF loses half its blocks in the paper's scenario. */
const WATERFALLS_DB = { 0: -22.8, 4: -18.6, 9: -14, 16: -8.7, 22: -3.8, 28: 2.1 };

/** ZF and RZF at ten SNRs 0.25 dB apart around the waterfall, against the same uncoded symbols. */
export async function benchCodedFrames(): Promise<object[]> {
  const rows = [];
  for (const [index, middleDb] of Object.entries(WATERFALLS_DB)) {
    const mcs = Number(index), { modulation } = transportFormat({ mcs, frameLength: 2048 });
    const shared = {
      snrDb: steps(middleDb - 1.125, 0.25, middleDb + 1.125),
      frames: FRAMES,
      workers: 1,
    };
    const best = [Infinity, Infinity, Infinity];
    let bler = 0;
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, source] of [{}, { modulation }, { mcs }].entries()) {
        const timeMs = await cpuMs(async () => {
          const { rows } = await simulate({ ...shared, ...source });
          bler = sum(rows.map((row) => row.blockErrors! / row.blocks!)) / rows.length;
        });
        best[at] = Math.min(best[at], timeMs / FRAMES);
      }
    }
    const [sinrOnlyMs, uncodedMs, codedMs] = best;
    rows.push({
      mcs,
      bler,
      sinrOnlyMs,
      uncodedMs,
      codedMs,
      ratio: codedMs / uncodedMs,
      ratioToSinrOnly: codedMs / sinrOnlyMs,
    });
  }
  return rows;
}

const CHOOSING: Record<string, Scenario> = {
  "the default sweep": {},
  "one point": { precoder: "rzf", snrDb: -5 },
  "ten close SNRs": { snrDb: steps(-10, 1, -1) },
  "equal powers": { power: "equal" },
  "an equalizer": { equalizer: "bin" },
  "an equalizer, one point": { equalizer: "bin", precoder: "rzf", snrDb: -5 },
  "OFDM with an equalizer": { equalizer: "bin", waveform: "ofdm" },
  "frame scaling, one point": { scaling: "frame", precoder: "rzf", snrDb: -5 },
  "pilots": { pilots: "lmmse", snrDb: [-10, 0] },
  "an own precoder with an equalizer": { equalizer: "bin", precoder: rzf, snrDb: [-10, 0] },
  "the uplink": { link: "uplink" },
  "the uplink, one point": { link: "uplink", precoder: "rzf", snrDb: -5 },
  "the uplink with an equalizer": { link: "uplink", equalizer: "bin" },
  "the uplink on correlated antennas": { link: "uplink", channel: "rayleigh", correlation: 0.7 },
  "the uplink of a small array": {
    link: "uplink",
    antennas: 16,
    users: 8,
    frameLength: 512,
    taps: 32,
  },
  "the uplink at half load": { link: "uplink", antennas: 32 },
  "the uplink near full load": { link: "uplink", antennas: 18 },
  "the uplink with a narrow spread": { link: "uplink", channel: "rayleigh", angularSpread: 2 },
  "an equalizer near full load": { equalizer: "bin", antennas: 18 },
  "a small array": { antennas: 16, users: 8, frameLength: 512, taps: 32 },
};

/**
 * A frame under `mcs: "best"`, against one of the costliest of the lowest, middle and highest MCS
 * that it picks.
 */
export async function benchBestMcs(filter: RegExp): Promise<object[]> {
  const rows = [];
  for (const [link, scenario] of Object.entries(CHOOSING).filter(([name]) => filter.test(name))) {
    const frameMsOf = async (mcs: Scenario["mcs"]): Promise<number> => {
      const times = [];
      for (let round = 0; round < 2; round++) {
        times.push((await timeFrames({ ...scenario, mcs }, 5)).frameMs);
      }
      return Math.min(...times);
    };
    const { userRows } = await simulate({ ...scenario, mcs: "best", frames: 1, onWarning() {} });
    const picked = userRows.flatMap(({ meanMcs }) => meanMcs ?? []).sort((a, b) => a - b);
    let fixedMs = 0;
    for (const mcs of new Set([picked[0], picked[picked.length >> 1], picked.at(-1)!])) {
      fixedMs = Math.max(fixedMs, await frameMsOf(mcs));
    }
    const bestMs = await frameMsOf("best");
    rows.push({
      link,
      fixedMs,
      bestMs,
      ratio: bestMs / fixedMs,
      holds: bestMs <= 1.5 * fixedMs ? "yes" : "NO",
    });
  }
  return rows;
}
