import assert from "node:assert/strict";
import { calibrate, ComplexArray, drawChannel, drawSymbols, precode, simulate } from "scmimo";
import { assertArraysNear, assertNear } from "../support/assert.ts";

const size = { antennas: 32, users: 8, taps: 5 }, frameLength = 256;
const matched = (channel) => channel.matmul(channel.adjoint().matmul(channel));

/** A formula that keeps what it is lent unread, beside copies that were taken during the call. */
function hoarder() {
  const kept = [];
  const precoder = ({ channel, gram }) => {
    const [turned, product] = [channel.adjoint(), matched(channel)];
    const copy = channel.transpose().transpose().slice();
    const shared = channel.transpose().matmul(channel.conj());
    kept.push({ copy, channel, turned, product, grams: [gram, shared] });
    return channel.conj().matmul(shared);
  };
  const check = () => {
    assert.ok(kept.length > 4);
    for (const { copy, channel, turned, product, grams } of kept.slice(-12)) {
      assertArraysNear(product, matched(copy), 0);
      // The link interpolates W, so its last digits differ from those of the product.
      for (const gram of grams) assertArraysNear(gram, copy.transpose().matmul(copy.conj()), 1e-12);
      assertArraysNear(turned, copy.adjoint(), 0);
      assertArraysNear(channel, copy, 0);
    }
  };
  return { precoder, check };
}

Deno.test("arrays that a formula keeps stay whole after its chunk, its frame and its call", async () => {
  const { precoder, check } = hoarder();
  await simulate({ ...size, frameLength, precoder, snrDb: 0, frames: 2, onWarning() {} });
  check();

  const factors = await calibrate({ ...size, frameLength, precoder, snrDb: 0 });
  const symbols = drawSymbols({ users: size.users, frameLength });
  precode({ channel: drawChannel(size), symbols, factors });
  // This takes over the memory that the last call worked in.
  drawChannel({ ...size, taps: 200 });
  check();
});

Deno.test("a formula may overwrite its channel, a factor of its result, or its last result", async () => {
  const run = async (precoder) => {
    const scenario = { ...size, frameLength, snrDb: [0, 10], frames: 2, onWarning() {} };
    return (await simulate({ ...scenario, precoder })).rows.map(({ sinrDb }) => sinrDb);
  };
  const inverseOf = (channel, regularization) =>
    channel.transpose().matmul(channel.conj()).plusIdentity(regularization).inverse();
  const plain = ({ channel, regularization }) =>
    channel.conj().matmul(inverseOf(channel, regularization));
  const spoiling = ({ channel, regularization }) => {
    const inverse = inverseOf(channel, regularization), result = channel.conj().matmul(inverse);
    for (const array of [channel, inverse]) array.data.fill(0);
    return result;
  };
  const results = new Map();
  const reusing = (request) => {
    const { shape, data } = plain(request);
    if (!results.has(shape[0])) results.set(shape[0], ComplexArray.zeros(shape));
    results.get(shape[0]).data.set(data);
    return results.get(shape[0]);
  };
  const expected = await run(plain);
  for (const precoder of [spoiling, reusing]) {
    (await run(precoder)).forEach((sinrDb, at) => assertNear(sinrDb, expected[at], 1e-10));
  }
});
