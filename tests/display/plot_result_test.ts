import assert from "node:assert/strict";
import { ComplexArray, requiredSnr, simulate, theory } from "scmimo";
import { Plot, plot, plotResult } from "scmimo/display";
import { theoryCurve } from "../../lib/display/results/theory_curve.ts";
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
    assert.equal(figure.svg.includes("Exact theory"), hasTheory, subject);
  }
  const searched = await requiredSnr({
    ...LINK,
    precoder: "zf",
    targetBer: 0.01,
    sweep: { csiError: [0, 0.1] },
  });
  assert.equal(
    subjectOf(plotResult({ result: searched })),
    "Required SNR (dB) against Estimation error ε",
  );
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
    const { rows, scenario } = await simulate({
      ...link,
      frames: 1000,
      workers: 1,
      onWarning() {},
    });
    assertMeetsSinr(rows[0], 10 ** (theoryCurve(rows, scenario, "snrDb")[0].sinrDb / 10));
  }
});

Deno.test("the legend tells exact theory from large-system theory, and from rough theory", async () => {
  const keysOf = ({ svg }) => svg.match(/(Exact|Large-system|Rough) theory/g) ?? [];
  const link = { ...LINK, antennas: 16, precoder: "rzf", snrDb: [-10, -5, 0] };
  const sweep = { correlation: [0, 0.5, 0.99] };
  assert.deepEqual(
    keysOf(plotResult({ result: await simulate({ ...link, sweep }) })),
    ["Exact theory", "Large-system theory", "Rough theory"],
  );
  assert.deepEqual(keysOf(plotResult({ result: await simulate(link) })), ["Exact theory"]);
  const rows = theory({ ...SIZE, antennas: 16, sweep: { correlation: [0, 0.5] } });
  assert.deepEqual(keysOf(plotResult({ result: rows })), ["Exact theory", "Large-system theory"]);
});

Deno.test("given covariances have their line, and the paper's factors on them have none", async () => {
  const matrixOf = (r) =>
    ComplexArray.build([8, 8], (i, j) => ({ re: r ** Math.abs(i - j), im: 0 }));
  const lineOf = async (options) => {
    const { rows, scenario } = await simulate({ ...LINK, precoder: "rzf", snrDb: 0, ...options });
    return rows.flatMap((row) => theoryCurve([row], scenario, "snrDb")).map(({ sinrDb }) =>
      sinrDb.toFixed(9)
    );
  };
  const wanted = await lineOf({ sweep: { correlation: [0.3, 0.6] } });
  assert.deepEqual(await lineOf({ sweep: { covariances: [0.3, 0.6].map(matrixOf) } }), wanted);
  assert.deepEqual(await lineOf({ covariances: matrixOf(0.6) }), [wanted[1]]);
  assert.deepEqual(await lineOf({ covariances: matrixOf(0.6), scaling: "wishart" }), []);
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
