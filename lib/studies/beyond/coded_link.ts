// Whether RZF's lead survives a real code; the throughput of all MCS; and coded OFDM.
import { transportFormat } from "../../coding/mod.ts";
import { guide, simulatedPoints, theoryLine } from "../../display/plot/marks.ts";
import { type ArraySize, fromDb, type SimulationRow, steps, toDb } from "../../mod.ts";
import { groupBy, indices } from "../../numeric/lists.ts";
import { type Comparison, equals, exceeds } from "../claims.ts";
import {
  exactSinrDb,
  gather,
  precoderName,
  SNR_AXIS,
  type Study,
  type StudyContext,
  type StudyPart,
  waveformName,
  WAVEFORMS,
} from "../study.ts";
import { columnsOf, compare, type Reading } from "./readings.ts";

const PRECODERS = ["zf", "rzf"] as const;
type Precoder = typeof PRECODERS[number];

const PAPER = { antennas: 64, users: 16 };
const SMALL = { antennas: 16, users: 8 };
const SHORT = { channel: "rayleigh", taps: 32, frameLength: 512 } as const;
const TARGET = 0.1;
const BLER_AXIS = { label: "Block error rate", type: "log", domain: [1e-3, 1.2] } as const;

export const codedLinkStudy: Study = {
  title: "Coded links",
  async run(context) {
    const parts = await gather(
      [waterfalls, throughput, waveforms],
      async (part) => [await part(context)],
    );
    return {
      sheets: parts.flatMap((part) => part.sheets),
      findings: parts.flatMap((part) => part.findings),
    };
  },
};

async function waterfalls({ simulate }: StudyContext): Promise<StudyPart> {
  const links = [
    [PAPER, { frameLength: 2048, frames: 24 }, steps(-2, 0.2, -1)],
    [SMALL, { ...SHORT, frames: 150 }, steps(-2.1, 0.3, -0.3)],
  ] as const;
  const results = await gather(links, async ([size, frame, sinrsDb]) => {
    const [zf, rzf] = await gather(PRECODERS, async (precoder) => {
      const snrDb = sinrsDb.map((sinrDb) => Number(snrFor(size, precoder, sinrDb).toFixed(2)));
      // QPSK at rate 0.3, whose waterfall lies where RZF differs from ZF.
      return [(await simulate({ ...size, ...frame, precoder, snrDb, mcs: 4 })).rows];
    });
    const link = `(${size.antennas}, ${size.users}, ${frame.frameLength})`;
    return [{
      link,
      lead: compareSnrs(rzf, zf),
      rows: [...zf, ...rzf].map((row) => ({ link, ...row })),
    }];
  });
  const rows = results.flatMap((result) => result.rows);
  return {
    sheets: [{
      name: "block-error-rate",
      caption:
        "5G NR transport blocks at MCS 4 (QPSK, rate 0.3), in the paper's scenario and on a " +
        "small array of Rayleigh antennas. The legend gives (M, K, N). A higher MCS works at a " +
        "higher SNR, where RZF's lead is smaller.",
      rows,
      figure: {
        x: SNR_AXIS,
        y: BLER_AXIS,
        color: { tickFormat: precoderName },
        marks: [
          guide({ y: TARGET, label: `${100 * TARGET} % target` }),
          simulatedPoints(rows, {
            x: "snrDb",
            y: "bler",
            stroke: "precoder",
            symbol: "link",
            line: true,
          }),
        ],
      },
    }],
    findings: results.map(({ link, lead }) =>
      exceeds(
        `At (M, K, N) = ${link}, ZF needs more SNR than RZF for MCS 4 (dB at 10 % block errors)`,
        lead,
      )
    ),
  };
}

async function throughput({ simulate }: StudyContext): Promise<StudyPart> {
  const { frameLength, taps } = SHORT, [leastDb, mostDb] = [-16, 12];
  const sinrDb = (precoder: Precoder, snrDb: number): number =>
    exactSinrDb({ ...SMALL, precoder, snrDb });
  const tried = await gather(indices(29), async (mcs) => {
    const limitDb = toDb(
      2 ** (transportFormat({ mcs, frameLength }).payloadBits / frameLength) - 1,
    );
    // Under Shannon's limit an MCS fails, and 4.5 dB above it a higher one does better.
    const snrDb = steps(leastDb, 2, mostDb).filter((snrDb) =>
      sinrDb("rzf", snrDb) > limitDb && sinrDb("zf", snrDb) < limitDb + 4.5
    );
    const { rows } = await simulate({ ...SMALL, ...SHORT, mcs, snrDb, frames: 20 });
    return rows.map((row) => ({ mcs, ...row }));
  });
  const rows = groupBy(tried, (row) => `${row.precoder} ${row.snrDb}`)
    .map((rivals) => rivals.reduce((best, row) => row.throughput! > best.throughput! ? row : best));
  const lines = PRECODERS.flatMap((precoder) =>
    steps(leastDb, 0.5, mostDb).map((snrDb) => ({
      precoder,
      snrDb,
      bound: SMALL.users * Math.log2(1 + fromDb(sinrDb(precoder, snrDb))) * frameLength /
        (frameLength + taps - 1),
    }))
  );
  const columns = { x: "snrDb", stroke: "precoder" };
  return {
    sheets: [{
      name: "throughput",
      caption: "The simulated throughput of the best of the 29 MCS at each SNR, at (M, K, N) = " +
        "(16, 8, 512). The lines are Shannon's limit, Σ log₂(1 + SINR). They are an upper bound " +
        "and not a prediction: a real code with short blocks and QAM stays below them. Both " +
        "count the time that the cyclic prefix takes.",
      rows,
      figure: {
        x: SNR_AXIS,
        y: { label: "Sum over the users (bit/s/Hz)" },
        color: { tickFormat: precoderName },
        marks: [
          theoryLine(lines, { ...columns, y: "bound", label: "Shannon limit" }),
          simulatedPoints(rows, { ...columns, y: "throughput", label: "Best 5G NR MCS" }),
        ],
      },
    }],
    findings: [
      exceeds(
        "At (16, 8, 512), Σ log₂(1 + SINR) is above every MCS's throughput (least gap, bit/s/Hz)",
        [
          0,
          Math.min(...tried.map((row) => row.spectralEfficiency - row.throughput!)),
          0,
        ],
      ),
    ],
  };
}

const UNIT_COLUMNS_ZF = { precoder: "zf", normalization: "bin", equalizer: "bin" } as const;
/** The links on which the waveforms are compared, at 8 users. */
const WAVEFORM_LINKS = [
  ["RZF", { precoder: "rzf", snrDb: steps(7, 0.5, 10.5) }],
  ["ZF, equalized", { ...UNIT_COLUMNS_ZF, frames: 140, snrDb: steps(10.5, 0.75, 15) }],
  ["RZF, equalized", {
    precoder: "rzf",
    equalizer: "bin",
    frames: 140,
    snrDb: steps(7.75, 0.75, 10),
  }],
  ["ZF, equalized, M = 16", { ...UNIT_COLUMNS_ZF, antennas: 16, snrDb: steps(-1, 0.4, 0.2) }],
] as const;

async function waveforms({ simulate }: StudyContext): Promise<StudyPart> {
  const square = { ...SHORT, antennas: 8, users: 8, mcs: 16, frames: 100 };
  const results = await gather(WAVEFORM_LINKS, async ([link, options]) => {
    const [single, ofdm] = await gather(WAVEFORMS.waveform, async (waveform) => {
      const { rows } = await simulate({ ...square, ...options, waveform });
      return [rows.map((row) => ({ link, waveform, ...row }))];
    });
    const snrs = compareSnrs(ofdm, single);
    return [{ link, rows: [...single, ...ofdm], snrs, lead: gapOf(snrs) }];
  });
  const [paper, zf, rzf, largerZf] = results;
  const rows = results.flatMap((result) => result.rows);
  const leads = [zf, rzf, largerZf, paper]
    .map(({ link, lead }) => ({ link, ...columnsOf("leadDb", lead) }));
  const domain = leads.map(({ link }) => link);
  const inLines = (link: string): string => link.replaceAll(", ", ",\n");
  return {
    sheets: [{
      name: "coded-waveforms",
      caption:
        "MCS 16 (16-QAM, rate 0.64) on a single carrier and on OFDM, at (M, K, N) = (8, 8, 512) " +
        "unless a panel gives M. RZF is scaled as in the paper, and ZF has unit columns in " +
        "each bin. On the equalized links users know each bin's gain: OFDM gives it to the " +
        "decoder, and a single carrier has a linear MMSE equalizer. On the other link they know " +
        "only their mean gain, as in the paper.",
      rows,
      figure: {
        x: SNR_AXIS,
        y: BLER_AXIS,
        height: 520,
        fy: { label: null, domain },
        color: { tickFormat: waveformName },
        marks: [
          simulatedPoints(rows, {
            x: "snrDb",
            y: "bler",
            stroke: "waveform",
            fy: "link",
            line: true,
          }),
        ],
      },
    }, {
      name: "ofdm-lead",
      caption: "The SNR that OFDM saves on those links at 10 % block errors, with its 95 % " +
        "interval. The lead is large only where a user's gain differs much from bin to bin, as " +
        "under ZF with unit columns at M = K. Regularization halves it, and twice the " +
        "antennas take nearly all of it away.",
      rows: leads,
      figure: {
        x: { label: null, type: "point", domain, tickFormat: inLines },
        y: { label: "Lead of OFDM (dB)" },
        marks: [
          guide({ y: 0, label: "No lead" }),
          simulatedPoints(leads, { x: "link", y: "leadDb" }),
        ],
      },
    }],
    findings: [
      equals(
        "With the paper's receiver and RZF at (8, 8), a single carrier needs OFDM's SNR for MCS 16 (dB at 10 %)",
        [paper.snrs],
      ),
      exceeds(
        "With a linear equalizer and ZF of unit columns at (8, 8), it needs more than OFDM (dB at 10 %)",
        zf.snrs,
      ),
      exceeds(
        "That lead of OFDM is smaller under RZF with the paper's scaling (RZF and ZF, dB)",
        compare(rzf.lead, zf.lead),
      ),
      exceeds(
        "That lead of OFDM is smaller with twice the antennas (M = 16 and 8, dB)",
        compare(largerZf.lead, zf.lead),
      ),
    ],
  };
}

/** How far the second value lies above the first. Its 95 % interval is four standard errors wide. */
function gapOf([first, second, chance]: Comparison): Reading {
  const gap = second - first;
  return [gap, gap - chance / 2, gap + chance / 2];
}

/** The input SNR at which theory gives a SINR. */
function snrFor(size: ArraySize, precoder: Precoder, sinrDb: number): number {
  let snrDb = sinrDb - toDb(size.antennas - size.users);
  // The SINR rises by between a half and the whole of each step in the SNR.
  for (let step = 0; step < 12; step++) snrDb += sinrDb - exactSinrDb({ ...size, precoder, snrDb });
  return snrDb;
}

/** The SNRs at which two curves reach the target, and four standard errors of their gap. */
function compareSnrs(
  first: readonly SimulationRow[],
  second: readonly SimulationRow[],
): Comparison {
  const [[firstDb, firstWidth], [secondDb, secondWidth]] = [first, second].map((rows) => {
    const at = rows.findIndex((row) => row.blockErrors! < TARGET * row.blocks!);
    if (at < 1) return [NaN, NaN];
    const [above, below] = [rows[at - 1], rows[at]];
    const slope = Math.log(above.bler! * below.blocks! / (below.blockErrors || 1)) /
      (below.snrDb - above.snrDb);
    // An interval's relative width goes as one over the root of the rate.
    const width = Math.log(above.blerHigh! / above.blerLow!) * Math.sqrt(above.bler! / TARGET);
    return [above.snrDb + Math.log(above.bler! / TARGET) / slope, width / slope];
  });
  return [firstDb, secondDb, Math.hypot(firstWidth, secondWidth)];
}
