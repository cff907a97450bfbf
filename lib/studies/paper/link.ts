// The per-bin model against the waveform, and the uplink whose inverses the precoder reuses.
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import {
  type ComplexArray,
  detectUplink,
  drawChannel,
  drawSymbols,
  fft,
  fromDb,
  precode,
  type PreparedChannel,
  scaleFactors,
  simulateFrame,
  theory,
  toDb,
  transmitUplink,
} from "../../mod.ts";
import { Moments } from "../../numeric/moments.ts";
import { type Comparison, equals, FLOOR_DB, ofPaper, toleranceDb } from "../claims.ts";
import { exactSinrDb, SHORT_RAYLEIGH, SINR_AXIS, type Study, type StudyContext } from "../study.ts";

const SNR_DB = 10;

export const linkStudy: Study = {
  title: "The waveform and the uplink",
  async run(context) {
    const { size, seed, simulate } = context,
      link = { ...SHORT_RAYLEIGH, precoder: "rzf", snrDb: SNR_DB } as const;
    const exactDb = exactSinrDb({ ...size, snrDb: SNR_DB });
    const sweep = { cyclicPrefix: [0, 3, 6, 9, 12, 14, 15, 20] };
    // Drawn path losses would need a long calibration of each user's leak.
    const sampled = { ...link, pathLossDb: 0, propagation: "waveform", frames: 20 } as const;
    const prefixes = (await simulate({ ...sampled, sweep })).rows
      .map((row) => ({ curve: "Simulated waveform", ...row }));
    const { rows: lengths } = await simulate({ ...link, sweep: { taps: [1, 8, 64] }, frames: 80 });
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
          `${link.frameLength}, with equal path losses. A prefix of L − 1 samples is enough.`,
        rows: prefixes,
        figure: {
          x: { label: "Cyclic prefix (samples)" },
          y: SINR_AXIS,
          legend: "below",
          marks: [
            guide({ y: exactDb, label: "Exact theory" }),
            guide({ x: link.taps - 1, label: "L − 1" }),
            simulatedPoints(prefixes, {
              x: "cyclicPrefix",
              y: "sinrDb",
              stroke: "curve",
            }),
          ],
        },
      }],
      findings: [
        ...ofPaper(
          equals("The waveform gives the estimates of the per-bin model (5) (RMS difference)", [[
            0,
            Math.sqrt(bins.estimates.minus(waveform.estimates).meanPower()),
            1e-9,
          ]]),
          equals("The uplink's inverses give the RZF precoder (10) (relative RMS difference)", [
            uplink.reuse,
          ]),
        ),
        equals(
          "Under a full prefix and the paper's scaling, the SINR does not depend on a Rayleigh channel's length (dB)",
          [...lengths, ...prefixes.slice(-2)].map((row) => [exactDb, row.sinrDb, toleranceDb(row)]),
        ),
        equals(
          "At equal received powers, the uplink MMSE detector has the exact SINR of RZF (dB)",
          [
            uplink.sinr,
          ],
        ),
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
    const sent = precode({ prepared, symbols, factors, cyclicPrefix: 0 });
    const printed = printedRzf(channel, symbols, fromDb(-snrDb)).times(factors.beta);
    difference = fft(sent).minus(printed).meanPower() / printed.meanPower();
  }
  const chanceDb = toDb(1 + 4 * errors.standardError / errors.mean);
  return {
    sinr: [
      toDb(theory({ ...size, snrDb })[0].gammaExact),
      -toDb(errors.mean),
      Math.max(FLOOR_DB, chanceDb),
    ],
    reuse: [0, Math.sqrt(difference), 1e-9],
  };
}

/** A*(AᵀA* + σ²I)⁻¹s as [antenna, bin], in array algebra that shares no code with `precode`. */
function printedRzf(
  taps: ComplexArray,
  symbols: ComplexArray,
  noiseVariance: number,
): ComplexArray {
  const [users, length] = symbols.shape, a = fft(taps, { length }).moveAxis(-1, 0);
  const s = fft(symbols).transpose().reshape([length, users, 1]);
  const weights = a.transpose().matmul(a.conj()).plusIdentity(noiseVariance).solve(s);
  return a.conj().matmul(weights).reshape([length, -1]).transpose();
}
