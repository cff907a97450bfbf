// Zero forcing, (6) to (8).
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import type { ArraySize } from "../theory/checks.ts";
import type { Precoder } from "./precoder.ts";

function checkSize({ antennas, users }: ArraySize, needsMeanPower: boolean): void {
  if (antennas > users || (antennas === users && !needsMeanPower)) return;
  throw inputError(
    "too-few-antennas",
    `ZF has no ${antennas < users ? "inverse" : "finite mean power"} with ${antennas} antennas ` +
      `and ${users} users; use `,
    option("precoder", "rzf"),
    ", or more antennas than users.",
  );
}

export const ZF: Precoder = {
  name: "zf",
  matrix({ channel }) {
    const conjugate = channel.conj();
    return conjugate.matmul(channel.transpose().matmul(conjugate).inverse()); // (7)
  },
  gram: {
    regularization: () => 0,
    statistics(size, _regularization, variance) {
      const columnPower = 1 / ((size.antennas - size.users) * variance); // (8)
      return { meanGain: 1, columnPower, diagonalVariance: 0, offDiagonalVariance: 0 };
    },
  },
  checkSize,
};
