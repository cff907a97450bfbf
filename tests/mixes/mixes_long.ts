// A few random mixes of all options against the laws; tests/validation/mixes.ts runs many.
import assert from "node:assert/strict";
import { checkMix, checkRandomMix, describe } from "./check_mixes.ts";
import { drawMix, LEFT_OUT, listOptions, staleKeys } from "./draw_mix.ts";
import { equal, type Law, LAWS, SLACK } from "./laws.ts";
import { METRIC_LAW } from "./metric_law.ts";
import { checkNetworkMix, drawNetworkMix } from "./network_mixes.ts";
import { PLAN_LAWS } from "./plan_laws.ts";
import { PRECISION_LAW } from "./precision_law.ts";

const SEED = 1;
const MIXES = 3;
/** Further seeds are spent only on a miss of 0.5 dB, or of 5 % in a scale or a rate. */
const SCREEN = 5;

Deno.test("every option joins the mixes, unless it is left out with a reason", () => {
  const mixes = Array.from({ length: 150 }, (_, index) => drawMix(SEED, index));
  const drawn = new Set(mixes.flatMap(Object.keys));
  const absent = listOptions().map(({ key }) => key).filter((key) => !drawn.has(key));
  assert.deepEqual(absent.sort(), Object.keys(LEFT_OUT).sort());
  assert.deepEqual(staleKeys(), []);
});

Deno.test("a law that is 0.5 dB off is broken, and only its own warning excuses it", async () => {
  const size = { antennas: 8, users: 2, frameLength: 16, taps: 4 };
  const mix = { ...size, channel: "rayleigh", precoder: "zf", snrDb: 0, pathLossDb: 0 };
  const gainIs = (expected: number, excuse: RegExp): Law => ({
    name: "gain",
    applies: () => true,
    compare: async (
      { run },
    ) => [equal("gain", (await run()).rows[0].gainDb, expected, SLACK.sinrDb)],
    excuses: () => [excuse],
  });
  const exact = 10 * Math.log10(8 - 2);
  const laws = [gainIs(exact, /fades/), gainIs(exact + 0.5, /fades/), gainIs(0, /no effect/)];
  const verdicts = await checkMix({ ...mix, oversampling: 4 }, laws);
  assert.deepEqual(verdicts.map(({ outcome }) => outcome), ["held", "broken", "excused"]);
});

/** Other channels take up to a second to calibrate, and are left to the long run. */
function calibratesQuickly(index: number): boolean {
  const { channel, drawUsers, frameLength } = drawMix(SEED, index, 0);
  if (frameLength! > 32) return false;
  return channel === "rayleigh" || typeof channel === "object" && !drawUsers;
}

Deno.test("random mixes of options keep the laws", async () => {
  const verdicts = [];
  const indices = Array.from({ length: 100 }, (_, index) => index);
  for (const index of indices.filter(calibratesQuickly).slice(0, MIXES)) {
    const laws = [...LAWS, ...PLAN_LAWS, METRIC_LAW];
    verdicts.push(...(await checkRandomMix(SEED, index, laws, SCREEN)).verdicts);
  }
  const broken = verdicts.filter(({ outcome }) => outcome === "broken");
  assert.equal(broken.length, 0, broken.map(describe).join("\n"));
  const held = verdicts.filter(({ outcome }) => outcome === "held");
  assert.ok(held.length > 0.8 * verdicts.length, "too many laws were excused or refused");
});

Deno.test("random mixes have the same SINRs in both precisions", async () => {
  const indices = Array.from({ length: 60 }, (_, index) => index);
  for (const index of indices.filter(calibratesQuickly)) {
    const [verdict] = (await checkRandomMix(SEED, index, [PRECISION_LAW])).verdicts;
    assert.equal(verdict.outcome, "held", describe(verdict));
  }
});

Deno.test("random mixes of a network's options keep its laws", async () => {
  let ran = 0;
  for (let index = 0; index < 40; index++) {
    ran += Number(await checkNetworkMix(drawNetworkMix(SEED, index)));
  }
  assert.ok(ran >= 30, "too many mixes were refused");
});
