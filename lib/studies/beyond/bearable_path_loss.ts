// How much more path loss a single-carrier user bears than an OFDM user, at equal leakage.
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import { steps } from "../../mod.ts";
import { exceeds } from "../claims.ts";
import {
  gather,
  SHORT_RAYLEIGH,
  type StudyContext,
  type StudyPart,
  waveformName,
  WAVEFORMS,
} from "../study.ts";
import { columnsOf, compare, crossing, difference, snrAtBler } from "./readings.ts";

/** The usual limit for a handset. */
const LEAKAGE_LIMIT_DB = -30;
const TARGET_BLER = 0.1;
/** Also in a quick run, as the interval of a few frames never lies under the target. */
const CODED_FRAMES = 70;
const BACK_OFFS_DB = steps(3, 1, 6);
const UPLINK = {
  ...SHORT_RAYLEIGH,
  link: "uplink",
  users: 4,
  precoder: "rzf",
  equalizer: "bin",
  pathLossDb: 0,
} as const;

/** Each array comes with SNRs that enclose the target for both waveforms. */
const SCHEMES = [
  {
    name: "QPSK",
    modulation: "qpsk",
    mcs: 4,
    arrays: [
      { antennas: 4, snrDb: steps(-4.2, 1, -1.2) },
      { antennas: 16, snrDb: steps(-11.6, 0.7, -9.5) },
    ],
  },
  {
    name: "64-QAM",
    modulation: "64qam",
    mcs: 19,
    arrays: [
      { antennas: 4, snrDb: steps(13, 1.5, 19) },
      { antennas: 16, snrDb: steps(0.4, 0.6, 2.2) },
    ],
  },
] as const;

/** Both amplifiers saturate at one power, so the bearable path loss goes as −(back-off + SNR). */
export async function bearablePathLoss({ simulate }: StudyContext): Promise<StudyPart> {
  const results = await gather(SCHEMES, async ({ name, modulation, mcs, arrays }) => {
    const backOffs = await gather(WAVEFORMS.waveform, async (waveform) => {
      // The leakage depends on the constellation, but not on the code or on the receiver.
      const { rows } = await simulate({
        ...SHORT_RAYLEIGH,
        link: "uplink",
        antennas: 5,
        users: 4,
        precoder: "tr",
        modulation,
        waveform,
        snrDb: 0,
        sweep: { backOffDb: BACK_OFFS_DB },
        frames: 20,
      });
      const leakage = rows.map((row) => [row.leakageDb!, row.leakageLowDb!, row.leakageHighDb!]);
      return [crossing(BACK_OFFS_DB, leakage, LEAKAGE_LIMIT_DB)];
    });
    return await gather([...arrays], async (array) => {
      const snrs = await gather([...WAVEFORMS.waveform.entries()], async ([at, waveform]) => {
        const backOffDb = Number(backOffs[at][0].toFixed(2));
        const scenario = { ...UPLINK, ...array, mcs, waveform, backOffDb, frames: CODED_FRAMES };
        return [snrAtBler((await simulate(scenario, CODED_FRAMES)).rows, TARGET_BLER)];
      });
      const backOffSaved = difference(backOffs[1], backOffs[0]);
      const snrLost = difference(snrs[0], snrs[1]);
      const lead = difference(backOffSaved, snrLost);
      return [{ modulation: name, mcs, antennas: array.antennas, backOffs, snrs, lead }];
    });
  });
  const budgets = results.flatMap(({ modulation, mcs, antennas, backOffs, snrs }) =>
    WAVEFORMS.waveform.map((waveform, at) => ({
      modulation,
      mcs,
      antennas,
      waveform: waveformName(waveform),
      ...columnsOf("backOffDb", backOffs[at]),
      ...columnsOf("snrDb", snrs[at]),
    }))
  );
  const leads = results.map(({ modulation, antennas, lead }) => ({
    link: `${modulation}, M = ${antennas}`,
    ...columnsOf("leadDb", lead),
  }));
  const [fewQpsk, manyQpsk, fewQam, manyQam] = results.map(({ lead }) => lead);
  const none = [0, 0, 0];
  return {
    sheets: [{
      name: "uplink-budget",
      headings: { snrDb: "Required SNR (dB)" },
      caption: "The back-off at which a user's amplifier leaks −30 dB, and the SNR that 10 % " +
        "block errors then need, with 95 % intervals. Four users send MCS 4 (QPSK, rate 0.3) or " +
        "MCS 19 (64-QAM, rate 0.5) in frames of 128 symbols over 16 Rayleigh taps. The detector " +
        "is linear MMSE, and knows each bin's gain. The SNR is that of the amplifier's input.",
      rows: budgets,
    }, {
      name: "bearable-path-loss",
      caption: "How much more path loss a single-carrier user bears than an OFDM user with the " +
        "same amplifier: the back-off that it saves, less the extra SNR that it needs. The bars " +
        "are 95 % intervals.",
      rows: leads,
      figure: {
        x: {
          label: null,
          type: "point",
          domain: leads.map(({ link }) => link),
          tickFormat: (link: string) => link.replace(", ", ",\n"),
        },
        y: { label: "Lead of the single carrier (dB)" },
        marks: [
          guide({ y: 0, label: "No lead" }),
          simulatedPoints(leads, { x: "link", y: "leadDb" }),
        ],
      },
    }],
    findings: [
      exceeds(
        "At equal leakage, a single carrier with QPSK bears more path loss than OFDM at (16, 4) (dB)",
        compare(none, manyQpsk),
      ),
      exceeds("With QPSK it also does so at (4, 4) (dB)", compare(none, fewQpsk)),
      exceeds("With 64-QAM it also does so at (16, 4) (dB)", compare(none, manyQam)),
      exceeds(
        "With 64-QAM that lead is smaller without spare antennas (M = 4 and 16, dB)",
        compare(fewQam, manyQam),
      ),
    ],
  };
}
