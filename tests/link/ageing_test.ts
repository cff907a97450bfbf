import { ComplexArray, createChannelSet, drawChannel } from "scmimo";
import { createModel } from "../../lib/channel/models.ts";
import { Workspace } from "../../lib/kernels/workspace.ts";
import { Acquisition, Ensemble } from "../../lib/link/acquisition.ts";
import { assertMean } from "../support/assert.ts";
import { readCsv } from "../support/data.ts";

// 2π·doppler·ageingDelay is 1, and J₀(1) is tabulated.
const AGEING = { doppler: 1000 / (2 * Math.PI), ageingDelay: 1e-3 },
  CORRELATION = 0.7651976865579666;
const size = { antennas: 4, users: 2 };

const paths = readCsv("data/reference/tdl-profiles.csv").filter((row) => row.profile === "TDL-D")
  .map((row) => 10 ** (row.powerDb / 10));
const lineOfSight = paths[0] / paths.reduce((a, b) => a + b);
const set = createChannelSet({
  array: new ComplexArray([1, 4, 2, 6], drawChannel({ ...size, taps: 6 }).data),
});

for (
  const [name, options, lasting] of [
    ["the paper's channel", { taps: 6 }, 0],
    ["a correlated channel", { channel: "rayleigh", taps: 6, correlation: 0.8 }, 0],
    ["a channel set", { channel: set }, 0],
    ["all but the line of sight of TDL-D", { channel: "tdl-d", delaySpread: 2e-8 }, lineOfSight],
  ]
) {
  Deno.test(`ageing keeps the power, and decorrelates ${name} by J₀`, () => {
    const ensemble = new Ensemble(createModel({ ...size, ...options }), AGEING),
      { taps } = ensemble.model;
    const acquisition = new Acquisition(new Workspace(), ensemble), powers = [], overlaps = [];
    for (let frame = 0; frame < 500; frame++) {
      acquisition.draw({ seed: 1, frame });
      const aged = acquisition.downlink.read(),
        old = acquisition.estimate(ensemble.point("zf", 0)).read();
      powers.push(taps * aged.meanPower());
      overlaps.push(taps * (aged.meanPower() + old.meanPower() - aged.minus(old).meanPower()) / 2);
    }
    assertMean(powers, 1);
    assertMean(overlaps, lasting + (1 - lasting) * CORRELATION);
  });
}
