import assert from "node:assert/strict";
import {
  detectUplink,
  drawChannel,
  drawSymbols,
  estimateChannel,
  precode,
  propagate,
  receive,
  scaleFactors,
  toDb,
  transmitUplink,
} from "scmimo";
import { assertArraysNear, assertMean, assertRelative } from "../support/assert.ts";

const size = { antennas: 8, users: 5 }, delayProfileDb = [0, -3, -10, -20];
const draw = (frame) => drawChannel({ channel: "rayleigh", ...size, delayProfileDb, frame });

Deno.test("clean pilots give the taps, over as many frames as the users need", () => {
  for (const [frameLength, pilotFrames] of [[4, 5], [9, 3], [19, 2], [20, 1], [64, 1]]) {
    const estimate = estimateChannel({ channel: draw(0), frameLength, snrDb: 80, pilots: "ls" });
    assert.equal(estimate.pilotFrames, pilotFrames);
    assertArraysNear(estimate.channel, draw(0), 3e-4);
  }
});

for (const pilots of ["ls", "lmmse"]) {
  Deno.test(`a whole TDD cycle with ${pilots} pilots meets its closed forms`, () => {
    const frameLength = 13, snrDb = 0, noise = 1 / frameLength;
    const powers = delayProfileDb.map((db) => 10 ** (db / 10)),
      total = powers.reduce((a, b) => a + b);
    const csiError = powers.reduce(
      (sum, p) => sum + (pilots === "ls" ? noise : 1 / (total / p + 1 / noise)),
      0,
    );
    const knowledge = { csiError, pilots, regularization: "robust" };
    const factors = scaleFactors({ ...size, snrDb, ...knowledge });
    const tapErrors = [], uplinkErrors = [], downlinkErrors = [];
    for (let frame = 0, into; frame < 1000; frame++) {
      const taps = draw(frame), symbols = drawSymbols({ users: 5, frameLength, frame });
      const estimate = estimateChannel({
        channel: taps,
        frameLength,
        snrDb,
        pilots,
        delayProfileDb,
        frame,
      });
      assertRelative(estimate.csiError, csiError, 1e-12);
      const heard = transmitUplink({ channel: taps, symbols, snrDb, frame });
      const uplink = detectUplink({
        channel: estimate.channel,
        received: heard,
        snrDb,
        ...knowledge,
        into,
      });
      into = uplink.prepared;
      const samples = precode({ prepared: uplink.prepared, symbols, factors });
      const received = propagate({ channel: taps, samples, snrDb, frame });
      tapErrors.push(4 * estimate.channel.minus(taps).meanPower());
      uplinkErrors.push(uplink.estimates.minus(symbols).meanPower());
      downlinkErrors.push(
        receive({ received, factors, cyclicPrefix: 3 }).minus(symbols).meanPower(),
      );
    }
    assertMean(tapErrors, csiError);
    assertMean(uplinkErrors, 1 / factors.gammaExact[0]);
    assertMean(downlinkErrors, 1 / factors.gammaExact[0]);
    assert.ok(toDb(factors.gammaExact[0] / scaleFactors({ ...size, snrDb }).gammaExact[0]) < -1);
  });
}
