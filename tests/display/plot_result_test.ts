import assert from "node:assert/strict";
import { requiredSnr, simulate } from "scmimo";
import { Plot, plot, plotResult } from "scmimo/display";
import { ExactLink } from "../../lib/experiments/exact_link.ts";
import { assertMeetsSinr, assertNear, assertRefused } from "../support/assert.ts";

const SIZE = { antennas: 8, users: 2, channel: "rayleigh", taps: 8, frameLength: 64 };
const LINK = { ...SIZE, frames: 4, snrDb: [-5, 0], workers: 1, onWarning() {} };
const subjectOf = ({ svg }) => /aria-label="(.*?)"/.exec(svg)[1];

Deno.test("a result's axes follow from what was swept and measured", async () => {
  const cases = [
    [{}, "SINR gain (dB) against SNR (dB)", true],
    [{ snrDb: undefined, ebN0Db: [-5, 0] }, "Bit error rate against E_b/N_0 (dB)", true],
    // The noise that a detector passes fades, so no SINR gives the uplink's error rate.
    [{ link: "uplink", modulation: "qpsk" }, "Bit error rate against SNR (dB)", false],
    [
      {
        precoder: function zf({ channel }) {
          return channel.conj();
        },
      },
      "SINR gain (dB) against SNR (dB)",
      false,
    ],
    [{ mcs: 4 }, "Block error rate against SNR (dB)", false],
    [{ snrDb: 0, antennas: [6, 8] }, "SINR (dB) against Antennas M", true],
    [{ scaling: "frame" }, "Sum rate (bit/s/Hz) against SNR (dB)", false],
    [{ snrDb: 0, sweep: { dacBits: [2, 3] } }, "SINR (dB) against DAC bits", false],
  ];
  for (const [options, subject, hasTheory] of cases) {
    const figure = plotResult({ result: await simulate({ ...LINK, ...options }) });
    assert.equal(subjectOf(figure), subject);
    assert.equal(figure.svg.includes("exact theory"), hasTheory, subject);
  }
  const searched = await requiredSnr({
    ...LINK,
    precoder: "zf",
    targetBer: 0.01,
    sweep: { csiError: [0, 0.1] },
  });
  assert.equal(subjectOf(plotResult({ result: searched })), "SNR (dB) against Estimation error ε");
  await assertRefused(() => plotResult({ result: searched, y: "snrdb" }), /did you mean "snrDb"/);
});

Deno.test("any plot names a result's columns in words", () => {
  const figure = plot({ marks: [Plot.dot([{ snrDb: 0, ber: 0.1 }], { x: "snrDb", y: "ber" })] });
  assert.equal(subjectOf(figure), "Bit error rate against SNR (dB)");
});

Deno.test("the line of theory meets the simulation, whatever the path losses", async () => {
  const cases = [{ csiError: 0.1 }, { power: "equal", pathLossDb: [0, 6] }, {
    link: "uplink",
    pilots: "lmmse",
  }];
  for (const options of cases) {
    const link = { ...SIZE, ...options, snrDb: -3, precoder: "rzf" };
    const { rows: [row] } = await simulate({ ...link, frames: 1000, workers: 1, onWarning() {} });
    assertMeetsSinr(row, 10 ** (new ExactLink(link).at("rzf", -3).sinrDb / 10));
  }
});

Deno.test("the distribution of an equalizing user's SINR is the gamma law", async () => {
  // One user under TR with unit columns has the SINR ‖h‖²/σ², whose CDF at M = 2 is 1 − (1 + x)·e^−x.
  const frames = 2000;
  const result = await simulate({
    ...LINK,
    antennas: 2,
    users: 1,
    taps: 1,
    frameLength: 256,
    snrDb: 0,
    pathLossDb: 0,
    precoder: "tr",
    normalization: "bin",
    equalizer: "bin",
    distribution: true,
    frames,
  });
  const cdf = (x) => 1 - (1 + x) * Math.exp(-x);
  for (const share of [0.1, 0.5, 0.9]) {
    const { sinrDb, rate } = result.distributionRows.find(({ probability }) =>
      probability === share
    );
    const tolerance = 4 * Math.sqrt(share * (1 - share) / frames);
    assertNear(cdf(10 ** (sinrDb / 10)), share, tolerance, "SINR");
    assertNear(cdf(2 ** rate - 1), share, tolerance, "rate");
  }
  assert.equal(
    subjectOf(plotResult({ result, cdf: true })),
    "Cumulative probability against SINR (dB)",
  );
});
