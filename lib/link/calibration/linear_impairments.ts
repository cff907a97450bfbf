// What a short prefix and errors of reciprocity do to the statistics of B.
//
// The antennas' errors turn B into C. Behind a short prefix, sample n of a frame loses the part D_n of
// C, and gets the frame before through that part. So, in the mean over the N samples,
//
//   gain_k = C_kk − D_n,kk,   power_kj = |C_kj − D_n,kj|² + |D_n,kj|².
import type { Complex } from "../../numeric/complex_array.ts";
import { type Groups, inPolarForm } from "../../numeric/jackknife.ts";
import { indices, quotient, sum } from "../../numeric/lists.ts";
import { pooledMatrix } from "../../precoding/sinr_model.ts";
import type { BinChannels } from "../estimation/bin_acquisition.ts";
import type { LinearImpairments } from "../factors.ts";
import type { EffectiveChannel } from "../matrices/effective_channels.ts";
import type { BinLayout } from "./bin_record.ts";

export interface RecordedLink {
  readonly users: number;
  readonly equalizes?: boolean;
  readonly layout: BinLayout;
}

/** Each bin has one of the samples that lose anything, and `lateShare` is their share of all. */
export function addImpaired(
  { ideal, turned = ideal, lost, kept }: BinChannels<EffectiveChannel>,
  { users, equalizes, layout }: RecordedLink,
  lateShare: number,
  record: Float64Array,
): void {
  const entries = users * users;
  for (let start = 0; start < ideal.squares.length; start += entries) {
    for (let entry = 0, at = start; entry < entries; entry++, at++) {
      const change = lost ? kept!.squares[at] + lost.squares[at] - turned.squares[at] : 0;
      record[layout.impairedSquares + entry] += turned.squares[at] + lateShare * change;
    }
  }
  for (let at = 0; at < ideal.own.length; at += 2) {
    const k = at / 2 % users;
    const known = { re: ideal.own[at], im: ideal.own[at + 1] };
    if (equalizes && known.re === 0 && known.im === 0) continue;
    const missed = { re: lost?.own[at] ?? 0, im: lost?.own[at + 1] ?? 0 };
    const arrived = {
      re: turned.own[at] - lateShare * missed.re,
      im: turned.own[at + 1] - lateShare * missed.im,
    };
    // An equalizer divides each bin by B_kk, so weak bins count as much as strong ones.
    const after = equalizes ? quotient(arrived, known) : arrived;
    record[layout.idealReal + k] += equalizes ? 1 : known.re;
    record[layout.idealImaginary + k] += equalizes ? 0 : known.im;
    record[layout.impairedReal + k] += after.re;
    record[layout.impairedImaginary + k] += after.im;
    record[layout.lostSquare + k] += lateShare * (missed.re ** 2 + missed.im ** 2);
  }
}

/** `entryOf` says where a record has what stream j brings to receiver k. */
export function linearImpairmentsFrom(
  groups: Groups,
  link: RecordedLink & { areAlike: boolean; entryOf(k: number, j: number): number },
): (sums: Float64Array) => LinearImpairments {
  const { users, equalizes, layout, areAlike, entryOf } = link;
  const factorsOf = (sums: Float64Array): Complex[] =>
    indices(users).map((k) =>
      quotient(
        { re: sums[layout.impairedReal + k], im: sums[layout.impairedImaginary + k] },
        { re: sums[layout.idealReal + k], im: sums[layout.idealImaginary + k] },
      )
    );
  const { sizesOf, phasesOf } = inPolarForm(groups, factorsOf);
  return (sums) => {
    const gains = sizesOf(sums);
    const leaks: number[] = [];
    factorsOf(sums).forEach(({ re, im }, k) => {
      for (let j = 0; j < users; j++) {
        const square = sums[layout.squares + entryOf(k, j)];
        // An equalizer follows the fading, so of its own stream only the change in D_n disturbs it.
        const leak = equalizes && j === k
          ? 2 * sums[layout.lostSquare + k] - ((1 - re) ** 2 + im ** 2) * square
          : sums[layout.impairedSquares + entryOf(k, j)] - gains[k] ** 2 * square;
        leaks.push(leak / (gains[k] ** 2 * sums[layout.count]));
      }
    });
    const phases = phasesOf?.(sums);
    if (!areAlike) return { gains, phases, leaks };
    const { diagonal, offDiagonal } = pooledMatrix(leaks);
    const pooled = leaks.map((_, at) => at % (users + 1) === 0 ? diagonal : offDiagonal);
    return { gains: gains.map(() => sum(gains) / users), phases, leaks: pooled };
  };
}
