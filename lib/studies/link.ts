import {
  detectUplink,
  drawChannel,
  drawSymbols,
  precode,
  type PreparedChannel,
  scaleFactors,
  simulateFrame,
  theory,
  toDb,
  transmitUplink,
} from "../mod.ts";
import { Moments } from "../numeric/moments.ts";
import { type Comparison, equals, toleranceDb } from "./claims.ts";
import {
  curves,
  exactSinrDb,
  gather,
  SHORT_RAYLEIGH,
  SINR_AXIS,
  type Study,
  type StudyContext,
} from "./study.ts";

const SNR_DB = 10;

export const linkStudy: Study = {
  title: "The waveform and the uplink",
  async run(context) {
    const { size, seed, simulate } = context,
      link = { ...SHORT_RAYLEIGH, precoder: "rzf", snrDb: SNR_DB } as const;
    const exactDb = exactSinrDb({ ...size, snrDb: SNR_DB });
    const prefixes = await gather([0, 3, 6, 9, 12, 14, 15, 20], async (cyclicPrefix) => {
      const { rows } = await simulate({
        ...link,
        cyclicPrefix,
        propagation: "waveform",
        frames: 20,
      });
      return [{ curve: "Simulated waveform", cyclicPrefix, ...rows[0] }];
    });
    const lengths = await gather(
      [1, 8, 64],
      async (taps) => (await simulate({ ...link, taps, frames: 80 })).rows,
    );
    const [[bins], [waveform]] = await Promise.all(
      (["bins", "waveform"] as const).map((propagation) =>
        simulateFrame({ ...link, ...size, seed, propagation })
      ),
    );
    const uplink = runUplink(context);
    return {
      sheets: [{
        name: "prefix",
        caption: `RZF at ${SNR_DB} dB over a channel of ${link.taps} taps, in frames of ` +
          `${link.frameLength}. A prefix of L − 1 samples is enough.`,
        rows: prefixes,
        figure: {
          x: { label: "Cyclic prefix (samples)", domain: [-1, 21] },
          y: SINR_AXIS,
          series: curves(prefixes, "cyclicPrefix", { y: "sinrDb", style: "markers" }),
          guides: [{ y: exactDb, label: "γ_{exact}" }, { x: link.taps - 1, label: "L − 1" }],
        },
      }],
      findings: [
        equals("The waveform gives the estimates of the per-bin model (5) (RMS difference)", [[
          0,
          Math.sqrt(bins.estimates.minus(waveform.estimates).meanPower()),
          1e-9,
        ]]),
        equals(
          "Under a full prefix the SINR does not depend on the channel's length (dB)",
          [...lengths, ...prefixes.slice(-2)].map((row) => [exactDb, row.sinrDb, toleranceDb(row)]),
        ),
        equals("The uplink MMSE detector meets γ_exact (dB)", [uplink.sinr]),
        equals("The uplink's inverses give the RZF precoder (10) (RMS difference)", [uplink.reuse]),
      ],
    };
  },
};

function runUplink({ size, seed, effort }: StudyContext): Record<"sinr" | "reuse", Comparison> {
  const { frameLength, ...model } = SHORT_RAYLEIGH, snrDb = -10, errors = new Moments();
  const factors = scaleFactors({ ...size, snrDb });
  let into: PreparedChannel | undefined, difference = 0;
  for (let frame = 0; frame < effort(80); frame++) {
    const channel = drawChannel({ ...model, ...size, seed, frame });
    const symbols = drawSymbols({ users: size.users, frameLength, seed, frame });
    const received = transmitUplink({ channel, symbols, snrDb, seed, frame });
    const { estimates, prepared } = detectUplink({ channel, received, snrDb, into });
    errors.add(estimates.minus(symbols).meanPower());
    into = prepared;
    if (frame > 0) continue;
    difference = precode({ prepared, symbols, factors }).minus(
      precode({ channel, symbols, factors }),
    )
      .meanPower();
  }
  const chanceDb = toDb(1 + 4 * errors.standardError / errors.mean);
  return {
    sinr: [
      toDb(theory({ ...size, snrDb })[0].gammaExact),
      -toDb(errors.mean),
      Math.max(0.05, chanceDb),
    ],
    reuse: [0, Math.sqrt(difference), 1e-9],
  };
}
