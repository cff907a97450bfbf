// Ageing keeps the covariance of a user's own channel, and a set's intervals count what is independent in it.
import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel, simulate } from "scmimo";
import { createModel } from "../../lib/channel/models.ts";
import { Rows } from "../../lib/kernels/rows.ts";
import { Workspace } from "../../lib/kernels/workspace.ts";
import { indices } from "../../lib/numeric/lists.ts";
import { assertNear } from "../support/assert.ts";

const SIZE = { antennas: 32, users: 4 };
const AGED = {
  frameLength: 8,
  snrDb: 20,
  precoder: "zf",
  pathLossDb: 0,
  doppler: 100,
  ageingDelay: 1e-3,
  frames: 400,
  workers: 1,
  onWarning() {},
};
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Four equal taps, on antennas whose neighbours have the correlation 0.9. */
function correlated({ antennas, users, random }) {
  const taps = random.normal([antennas, users, 4]).times(0.5);
  const { data } = taps;
  for (let at = 8 * users; at < data.length; at++) {
    data[at] = 0.9 * data[at - 8 * users] + Math.sqrt(0.19) * data[at];
  }
  return taps;
}
const draws = (count, options) =>
  ComplexArray.stack(indices(count).map((frame) => drawChannel({ ...options, frame })));

Deno.test("a function and a file age as the model that they come from", async () => {
  const set = createChannelSet({ array: draws(400, { ...SIZE, channel: correlated }) });
  for (const channel of [correlated, set]) {
    const result = await simulate({ ...SIZE, ...AGED, channel });
    const [{ sinrDb, gainLowDb, gainHighDb }] = result.rows;
    // NumPy gives 7.48, and 11.4 for a change that is white. The interval is four standard errors wide.
    assertNear(sinrDb, 7.48, gainHighDb - gainLowDb);
    assert.ok(gainHighDb - gainLowDb < 1 && !codesOf(result).includes("white-ageing"));
  }
});

Deno.test("a line of sight gains no power with age", async () => {
  const size = { antennas: 8, users: 1 };
  const rician = ({ antennas, users, random }) =>
    random.normal([antennas, users, 1]).times(1e-3).plus(1);
  const set = createChannelSet({ array: draws(20, { ...size, channel: rician }) });
  // The gain is r + √(1 − r²)·exp(iφ), so the SINR is r²/(1 − r²) for r = J₀(0.2π) = 0.9037.
  const exactDb = 10 * Math.log10(0.9037 ** 2 / (1 - 0.9037 ** 2));
  for (const channel of [rician, set]) {
    const { rows: [row] } = await simulate({ ...size, ...AGED, snrDb: 60, channel });
    assertNear(row.sinrDb, exactDb, row.gainHighDb - row.gainLowDb);
  }
});

Deno.test("a channel with no second draw says that its change is white", async () => {
  const size = { antennas: 4, users: 2 };
  const steps = draws(3, { ...size, taps: 2 });
  for (
    const channel of [
      () => steps.slice(0),
      createChannelSet({ array: ComplexArray.stack([steps.slice(0)]) }),
      createChannelSet({ array: steps, axes: ["time", "antenna", "user", "tap"] }),
    ]
  ) {
    assert.ok(
      codesOf(await simulate({ ...size, ...AGED, channel, frames: 3, scaling: "frame" })).includes(
        "white-ageing",
      ),
    );
  }
});

Deno.test("the steps of a track count as one channel in an interval", async () => {
  const tracks = draws(6, { channel: "rayleigh", antennas: 8, users: 2, taps: 2 });
  const still = ComplexArray.stack(indices(10).map(() => tracks));
  const link = {
    frameLength: 64,
    snrDb: 0,
    precoder: "zf",
    frames: 600,
    workers: 1,
    onWarning() {},
  };
  const widthOf = async (options) => {
    const { rows: [row] } = await simulate({ ...link, channel: createChannelSet(options) });
    return row.gainHighDb - row.gainLowDb;
  };
  const axes = ["time", "realization", "antenna", "user", "tap"];
  // Ten copies of each channel would otherwise make the interval three times too narrow.
  assertNear(await widthOf({ array: still, axes }) / await widthOf({ array: tracks }), 1, 0.1);
  const lone = createChannelSet({ array: tracks, axes: axes.toSpliced(1, 1) });
  assert.ok(codesOf(await simulate({ ...link, channel: lone, frames: 6 })).includes("one-track"));
  const drawn = {
    channel: createChannelSet({ array: tracks }),
    drawUsers: true,
    users: 1,
    scaling: "frame",
    frames: 2,
  };
  assert.ok(codesOf(await simulate({ ...link, ...drawn })).includes("drawn-users"));
});

Deno.test("the paths that a short prefix lets in are those of the aged taps", () => {
  const array = draws(3, { channel: "rayleigh", antennas: 2, users: 2, taps: 2 });
  const axes = ["realization", "antenna", "user", "path"];
  const channel = createChannelSet({ array, axes, delays: [0, 2.4e-6], sampleRate: 1e6 });
  const model = createModel({
    channel,
    antennas: 2,
    users: 2,
    doppler: [100, 200],
    ageingDelay: 1e-3,
  });
  const workspace = new Workspace();
  const [drawn, aged] = [0, 1].map(() => Rows.packed(workspace, 4, model.taps));
  const drawer = model.createDrawer(workspace);
  drawer.draw(drawn, { seed: 1, frame: 0 });
  drawer.age(aged, drawn, { seed: 1, frame: 0 });
  for (const row of indices(4)) {
    const { gains, delays, grid } = drawer.paths(row);
    const taps = new Float64Array(2 * model.taps);
    delays.forEach((delay, path) => {
      const { start, weights } = grid.at(delay);
      weights.forEach((weight, at) => {
        for (const part of [0, 1]) taps[2 * (start + at) + part] += weight * gains[2 * path + part];
      });
    });
    aged.view(row).forEach((part, at) => assertNear(part, taps[at], 1e-12));
  }
});
