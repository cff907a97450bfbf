// A run is planned once, before it is split by swept value, precoder or SNR.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ComplexArray, createChannelSet, drawChannel, merge, requiredSnr, simulate } from "scmimo";
import { checkpointFile } from "scmimo/io";
import { bandRzf } from "../mixes/own_precoders.ts";
import { assertNear, assertRefused } from "../support/assert.ts";
import { inTempFolder } from "../support/data.ts";

const LINK = {
  channel: "rayleigh",
  antennas: 6,
  users: 4,
  taps: 1,
  frameLength: 32,
  snrDb: 0,
  frames: 20,
  workers: 1,
  onWarning() {},
};

Deno.test("a sweep of power control has one scaling, and so no false optimum", async () => {
  const uplink = { ...LINK, link: "uplink", precoder: "zf" };
  const { rows, scenario, warnings } = await simulate({
    ...uplink,
    sweep: { powerControl: [1, 0.5, 0.999999] },
  });
  assert.equal(scenario.scaling, "frame");
  assertNear(rows[0].spectralEfficiency, rows[2].spectralEfficiency, 1e-4);
  assert.equal(
    warnings.filter((text) => /^All results of this run use scaling: "frame"/.test(text)).length,
    1,
  );
  const asked = await simulate({ ...uplink, sweep: { scaling: [null, "frame"] } });
  assert.notEqual(asked.rows[0].spectralEfficiency, asked.rows[1].spectralEfficiency);
});

Deno.test("a sweep keeps the paper's integrals beside calibration only where they are exact", async () => {
  const sweep = { correlation: [0, 1e-9] };
  const link = { ...LINK, antennas: 12, precoder: "zf" };
  const [alone] = (await simulate(link)).rows;
  assert.equal((await simulate({ ...link, sweep })).rows[0].sinrDb, alone.sinrDb);
  const { rows, scenario } = await simulate({ ...link, channel: "paper", sweep });
  assert.equal(scenario.scaling, "calibrated");
  assertNear(rows[0].sinrDb, rows[1].sinrDb, 1e-6);
});

Deno.test("requiredSnr gives each precoder the scaling and the parameters of the whole run", async () => {
  const search = { ...LINK, pathLossDb: 0, modulation: "16qam", targetBer: 0.03 };
  const codes = [];
  const [rzf] = await requiredSnr({
    ...search,
    precoder: ["rzf", "wmmse"],
    rounds: 2,
    onDiagnostic: ({ code }) => codes.push(code),
  });
  const [byFrame] = await requiredSnr({ ...search, precoder: "rzf", scaling: "frame" });
  assert.equal(rzf.snrDb, byFrame.snrDb);
  assert.ok(codes.includes("frame-scaling") && !codes.includes("idle-option"));
  const rows = await requiredSnr({
    ...search,
    scaling: "frame",
    precoder: ["zf", bandRzf],
    set: { loading: 0 },
  });
  assert.deepEqual(rows.map(({ precoder }) => precoder), ["zf", "bandRzf"]);
  assertNear(rows[1].snrDb, rows[0].snrDb, 1e-6);
});

Deno.test("a precoder has its textbook names too", async () => {
  const { rows } = await simulate({
    ...LINK,
    link: "uplink",
    precoder: ["tr", "mr", "rzf", "mmse"],
  });
  assert.deepEqual(rows.map(({ precoder }) => precoder), ["tr", "mr", "rzf", "mmse"]);
  assert.deepEqual([rows[1].sinrDb, rows[3].sinrDb], [rows[0].sinrDb, rows[2].sinrDb]);
});

Deno.test("shards merge though their channels differ in the last digits, but in no other", () =>
  inTempFolder(async (folder) => {
    const taps = ComplexArray.stack(
      [0, 1].map((frame) => drawChannel({ antennas: 6, users: 4, taps: 3, frame })),
    );
    const shard = async (index, change) => {
      const array = new ComplexArray(
        taps.shape,
        taps.data.map((part, at) => part * (1 + change(at))),
      );
      const checkpoint = checkpointFile({ file: join(folder, `${crypto.randomUUID()}.json`) });
      const channel = createChannelSet({ array });
      await simulate({ ...LINK, channel, taps: undefined, checkpoint, shard: { index, count: 2 } });
      return checkpoint;
    };
    const first = await shard(0, () => 0);
    const rounded = await shard(1, (at) => (at % 3 - 1) * 4 * Number.EPSILON);
    assert.equal((await merge({ checkpoints: [first, rounded] })).rows[0].frames, 20);
    // The two parts of one tap trade a little power, which leaves every path loss as it was.
    const [re, im] = taps.data;
    const turned = await shard(1, (at) => [1e-6 * im / re, -1e-6 * re / im][at] ?? 0);
    await assertRefused(() => merge({ checkpoints: [first, turned] }), /its channel is another/);
  }));
