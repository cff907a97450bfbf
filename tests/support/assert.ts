import assert from "node:assert/strict";
import { InputError } from "../../lib/numeric/errors.ts";

/** Asserts |actual − expected| ≤ tolerance. */
export function assertNear(actual, expected, tolerance, label = "value") {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${label}: ${actual} is not within ${tolerance} of ${expected}`,
  );
}

/** Asserts a relative error of at most `tolerance`. */
export function assertRelative(actual, expected, tolerance, label) {
  assertNear(actual, expected, tolerance * Math.abs(expected), label);
}

/** Asserts that two ComplexArrays have one shape and differ by at most `tolerance` anywhere. */
export function assertArraysNear(actual, expected, tolerance, label = "array") {
  assert.deepEqual(actual.shape, expected.shape, `${label}: shape`);
  for (let at = 0; at < actual.data.length; at++) {
    if (Math.abs(actual.data[at] - expected.data[at]) <= tolerance) continue;
    assertNear(actual.data[at], expected.data[at], tolerance, `${label} at ${at >> 1}`);
  }
}

/** Asserts that `action`, async or not, fails with an InputError whose message matches. */
export async function assertRefused(action, pattern) {
  await assert.rejects(async () => await action(), (error) => {
    assert.ok(error instanceof InputError, `not an InputError: ${error?.stack}`);
    assert.match(error.message, pattern);
    return true;
  });
}
