// The sums of ../measure.ts for each solve and user, taken from a sheet while it is in the cache.
//
// A *record* has four doubles: the gain g, and for e = g·received − s the sums Σ|e|², Σ Re(received·s*)
// and Σ Re(e·noise*). Its *running sums* have a vector for each. Both have the axes [user, solve].
import {
  im,
  minus,
  PACKET,
  plus,
  re,
  splat,
  splatDouble,
  sumLanes,
} from "../../../numeric/algebra/assembly/simd";

const RECORD: usize = 32;
export const RUNNING_SUMS: usize = 64;

export function startErrorSums(sums: usize, records: usize, count: usize): void {
  memory.fill(sums, 0, count * RUNNING_SUMS);
  for (; count > 0; count--, sums += RUNNING_SUMS, records += RECORD) {
    v128.store(sums, splatDouble(records));
    memory.fill(records + 8, 0, RECORD - 8);
  }
}

/** `lanes` masks the bins past the end of a row, in which the sheet is 0. */
export function addErrors(
  sums: usize,
  sheet: usize,
  pitch: usize,
  sent: usize,
  noise: usize,
  users: usize,
  solves: usize,
  lanes: v128,
): void {
  for (; users > 0; users--, sheet += pitch, sent += PACKET, noise += PACKET) {
    const sr = v128.and(re(sent), lanes), si = v128.and(im(sent), lanes);
    const wr = re(noise), wi = im(noise);
    for (let at = sheet; at < sheet + solves * PACKET; at += PACKET, sums += RUNNING_SUMS) {
      const gain = v128.load(sums);
      const lackR = minus(sr, re(at), gain), lackI = minus(si, im(at), gain);
      v128.store(sums, plus(plus(v128.load(sums, 16), lackR, lackR), lackI, lackI), 16);
      v128.store(sums, plus(plus(v128.load(sums, 32), re(at), sr), im(at), si), 32);
      v128.store(sums, minus(minus(v128.load(sums, 48), lackR, wr), lackI, wi), 48);
    }
  }
}

/** Moves the running sums into the records. */
export function emptyErrorSums(sums: usize, records: usize, count: usize): void {
  for (; count > 0; count--, sums += RUNNING_SUMS, records += RECORD) {
    for (let at: usize = 8; at < RECORD; at += 8) {
      store<f64>(records + at, load<f64>(records + at) + sumLanes(v128.load(sums + 2 * at)));
      v128.store(sums + 2 * at, splat(0));
    }
  }
}
