import assert from "node:assert/strict";
import { errorRates, requiredSnr, simulate, toDb } from "scmimo";
import { assertNear, assertRefused, assertRelative } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { parseCsv } from "../support/data.ts";

const link = {
  channel: "rayleigh",
  antennas: 8,
  users: 4,
  taps: 8,
  frameLength: 64,
  workers: 1,
  onWarning() {},
};

Deno.test("under ZF the SNR is that of the closed form, down to 1e-12", async () => {
  for (const targetBer of [0.1, 1e-12]) {
    const rows = await requiredSnr({
      ...link,
      precoder: "zf",
      targetBer,
      frames: 30,
      sweep: { modulation: ["bpsk", "qpsk"] },
    });
    for (const [at, { modulation, snrDb, snrLowDb, snrHighDb, ebN0Db }] of rows.entries()) {
      const rateAt = (snr) => errorRates({ modulation, sinrDb: snr + toDb(4) }).ber;
      assert.ok(
        rateAt(snrHighDb) <= targetBer && targetBer <= rateAt(snrLowDb) &&
          snrHighDb - snrLowDb < 0.01,
      );
      assertNear(ebN0Db, snrDb + toDb(71 / 64 / (at + 1)), 1e-12);
    }
  }
});

Deno.test("at the SNR that is found, counting meets the target", async () => {
  const [found] = await requiredSnr({
    ...link,
    precoder: "rzf",
    modulation: "16qam",
    targetBer: 1e-2,
  });
  assert.ok(
    found.snrLowDb < found.snrDb && found.snrDb < found.snrHighDb &&
      found.snrHighDb - found.snrLowDb < 0.3,
  );
  const { rows: [row] } = await simulate({
    ...link,
    precoder: "rzf",
    modulation: "16qam",
    snrDb: found.snrDb,
    frames: 1000,
    seed: 2,
  });
  // 10 000 errors, and the search's own 100 frames, leave a standard error of about 2 %.
  assertRelative(row.ber, 1e-2, 0.08);
});

Deno.test("the flag finds a block error rate of 10 % where the reference has it", async () => {
  const { stdout } = await run(
    "simulate --channel rayleigh --antennas 16 --users 8 --frame-length 512 --taps 32 --path-loss-db 0 --precoder rzf " +
      "--mcs 4 --target-bler 0.1 --snr-db -13,-11 --frames 60 --format csv",
  );
  const [{ snrDb, snrLowDb, snrHighDb }] = parseCsv(stdout);
  // Sum-product needs −11.99 dB, and min-sum up to 0.2 dB more; the width is four standard errors.
  assertNear(snrDb, -11.89, 0.1 + snrHighDb - snrLowDb);
  assert.ok(snrHighDb - snrLowDb < 0.4);
});

Deno.test("a floor above the target gives no SNR, and says so", async () => {
  const heard = [];
  const [row] = await requiredSnr({
    ...link,
    precoder: "tr",
    targetBer: 1e-4,
    frames: 10,
    onWarning: (one) => heard.push(one),
  });
  assert.deepEqual([row.snrDb, row.snrHighDb, row.ebN0Db], [null, null, null]);
  assert.match(heard.join(), /does not fall to 0\.0001/);
  await assertRefused(() => requiredSnr(link), /needs one target/);
  await assertRefused(() => requiredSnr({ ...link, targetBler: 0.1 }), /needs a code/);
  await assertRefused(
    () => requiredSnr({ ...link, mcs: 4, targetBler: 1e-3, frames: 20 }),
    /too few blocks.*at least 1250 frames/,
  );
  await assertRefused(() => requiredSnr({ ...link, targetBer: 2 }), /targetBer must be.*but is 2/);
});

Deno.test("a rate that rises again is warned of, and a precoder that fails spares the others", async () => {
  const heard = [],
    listen = (one) => heard.push(one),
    quick = { ...link, targetBer: 1e-3, frames: 4 };
  await requiredSnr({
    ...quick,
    users: 2,
    precoder: "zf",
    power: "max-sum-rate",
    pathLossDb: [0, 20],
    onWarning: listen,
  });
  assert.match(heard.join(), /rises past 0\.001 again/);
  const rows = await requiredSnr({ ...quick, precoder: [() => 0, "zf"], onFailure: listen });
  assert.deepEqual(rows.map((row) => row.precoder), ["zf"]);
  assert.match(heard.at(-1), /precoder own failed/);
});
