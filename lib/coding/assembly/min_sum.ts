// Layered min-sum on sixteen checks at a time, in 8-bit integers.
//
// Plain min-sum sends the smallest of the other inputs, which overstates what a check knows, most
// of all at low rates. Here the three smallest are combined by the exact rule, from a table.
//
// A column's Z beliefs are stored twice in a row, so that any rotation is one unaligned range, and
// they stay in the rotation of the row that wrote them last. `degrees` lists the rows, and ends
// in 0. An edge is three addresses: where it reads, where its column starts, and where it would
// read after a whole iteration, when each column is rotated by its entry of `lastShifts`.

const EDGE: usize = 12;
/** The integer that stands for an LLR of 1. */
const SCALE: f32 = 5;
/**
 * The cap on messages. A smaller one raises the error floor, and so does a larger one,
 * which a belief that saturates at 127 cannot outweigh.
 */
const CAP: i8 = 48;

/** log(1 + e⁻ˣ), for the sixteen smallest x. */
const CORRECTIONS: usize = memory.data(16, 16);
for (let x = 0; x < 16; x++) {
  store<u8>(CORRECTIONS + x, u8(nearest(SCALE * Mathf.log(1 + Mathf.exp(-f32(x) / SCALE)))));
}

/** Three vectors for each sixteen checks of a row, or one column in transit. */
const SCRATCH: usize = memory.data(3 * 384, 16);

/** Decodes `llrs`, capped at `maxLlr`, into `bits`, with 2 for a belief of 0. Returns the iterations used. */
export function decodeMinSum(
  llrs: usize,
  bits: usize,
  iterations: i32,
  maxLlr: f32,
  lifting: usize,
  columns: usize,
  degrees: usize,
  edges: usize,
  lastShifts: usize,
  beliefs: usize,
  stride: usize,
  messages: usize,
): i32 {
  const width = (lifting + 15) & ~15;
  for (let column: usize = 0; column < columns; column++) {
    const shift = load<u32>(lastShifts + 4 * column);
    loadColumn(llrs + 4 * column * lifting, beliefs + column * stride, lifting, shift, maxLlr);
  }
  let edgeCount: usize = 0;
  for (let row = degrees; load<u32>(row); row += 4) edgeCount += load<u32>(row);
  memory.fill(messages, 0, edgeCount * width);

  let used = 0;
  do {
    for (let row = degrees, edge = edges, message = messages; load<u32>(row); row += 4) {
      const degree = load<u32>(row), end = edge + degree * EDGE;
      readRow(edge, end, message, width);
      message += degree * width;
      writeRow(edge, end, message, width, lifting);
      edge = end;
    }
  } while (++used < iterations && !checksHold(degrees, edges, lifting));

  for (let column: usize = 0; column < columns; column++, bits += lifting) {
    const start = beliefs + column * stride + lifting - load<u32>(lastShifts + 4 * column);
    for (let at: usize = 0; at < lifting; at += 16) {
      const belief = v128.load(start + at), zero = i8x16.splat(0);
      const isOne = v128.and(i8x16.lt_s(belief, zero), i8x16.splat(1));
      v128.store(bits + at, v128.or(isOne, v128.and(i8x16.eq(belief, zero), i8x16.splat(2))));
    }
  }
  return used;
}

function loadColumn(llrs: usize, column: usize, lifting: usize, shift: usize, maxLlr: f32): void {
  const cap = f32x4.splat(maxLlr);
  const last = (lifting - 1) & ~15;
  for (let at = isize(last); at >= 0; at -= 16) {
    const from = llrs + 4 * at;
    const front = i16x8.narrow_i32x4_s(quantize(from, cap), quantize(from + 16, cap));
    const back = i16x8.narrow_i32x4_s(quantize(from + 32, cap), quantize(from + 48, cap));
    storeTwice(SCRATCH + at, lifting, i8x16.narrow_i16x8_s(front, back));
  }
  for (let at = isize(last); at >= 0; at -= 16) {
    storeTwice(column + at, lifting, v128.load(SCRATCH + shift + at));
  }
}

function quantize(llrs: usize, cap: v128): v128 {
  const capped = f32x4.pmin(f32x4.pmax(v128.load(llrs), f32x4.neg(cap)), cap);
  // Adding 1.5·2²³ leaves the nearest integer in the low bits.
  const offset = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(f32x4.mul(capped, f32x4.splat(SCALE)), offset), offset);
}

/** Columns are written from the end, so that the copy overwrites the last vector's spare lanes. */
function storeTwice(at: usize, lifting: usize, values: v128): void {
  v128.store(at, values);
  v128.store(at + lifting, values);
}

/** The size of a ⊞ b, for a ≤ b. It is 0 only if a is, so that a sign always gets through. */
function combine(a: v128, b: v128): v128 {
  const table = v128.load(CORRECTIONS);
  const raised = i8x16.add(a, i8x16.swizzle(table, i8x16.add_sat_u(a, b)));
  const size = i8x16.sub_sat_u(raised, i8x16.swizzle(table, i8x16.sub(b, a)));
  return i8x16.max_u(size, i8x16.min_u(a, i8x16.splat(1)));
}

/** Negates the lanes where `mask` is set. */
function flip(values: v128, mask: v128): v128 {
  return i8x16.sub(v128.xor(values, mask), mask);
}

/** Replaces a row's messages by its inputs, and leaves each check's replies in the scratch. */
function readRow(first: usize, end: usize, message: usize, width: usize): void {
  for (let at: usize = 0, replies = SCRATCH; at < width; at += 16, replies += 48) {
    let least = i8x16.splat(-1),
      second = least,
      third = least,
      signs = i8x16.splat(0),
      edge = first;
    do {
      const input = i8x16.sub_sat_s(v128.load(load<u32>(edge) + at), v128.load(message));
      v128.store(message, input);
      signs = v128.xor(signs, input);
      const size = i8x16.abs(input), larger = i8x16.max_u(least, size);
      least = i8x16.min_u(least, size);
      third = i8x16.min_u(third, i8x16.max_u(second, larger));
      second = i8x16.min_u(second, larger);
      message += 16;
      edge += EDGE;
    } while (edge < end);
    const isOdd = i8x16.lt_s(signs, i8x16.splat(0)), cap = i8x16.splat(CAP);
    const toLeast = flip(i8x16.min_u(combine(second, third), cap), isOdd);
    const toOthers = flip(i8x16.min_u(combine(least, second), cap), isOdd);
    v128.store(replies, least);
    v128.store(replies, toOthers, 16);
    v128.store(replies, v128.xor(toLeast, toOthers), 32);
  }
}

/** Adds the replies to the inputs, going back from `message`, the end of the row's messages. */
function writeRow(first: usize, end: usize, message: usize, width: usize, lifting: usize): void {
  const zero = i8x16.splat(0);
  for (let at = width, replies = SCRATCH + 3 * width; at > 0;) {
    at -= 16;
    replies -= 48;
    const least = v128.load(replies),
      toOthers = v128.load(replies, 16),
      change = v128.load(replies, 32);
    let edge = end;
    do {
      edge -= EDGE;
      message -= 16;
      const input = v128.load(message);
      const reply = v128.xor(toOthers, v128.and(change, i8x16.eq(i8x16.abs(input), least)));
      const belief = i8x16.add_sat_s(input, flip(reply, i8x16.lt_s(input, zero)));
      // Keep only what a saturated belief took in, or the next iteration would take out more.
      v128.store(message, i8x16.sub(belief, input));
      storeTwice(load<u32>(edge, 4) + at, lifting, belief);
    } while (edge > first);
  }
}

/** Whether every check holds, on bits that are all decided. */
function checksHold(row: usize, first: usize, lifting: usize): bool {
  for (; load<u32>(row); row += 4) {
    const end = first + load<u32>(row) * EDGE;
    for (let at: usize = 0; at < lifting; at += 16) {
      let signs = i8x16.splat(0), undecided = signs;
      for (let edge = first; edge < end; edge += EDGE) {
        const belief = v128.load(load<u32>(edge, 8) + at);
        signs = v128.xor(signs, belief);
        undecided = v128.or(undecided, i8x16.eq(belief, i8x16.splat(0)));
      }
      const lanes = (1 << min(16, i32(lifting - at))) - 1;
      if (i8x16.bitmask(v128.or(signs, undecided)) & lanes) return false;
    }
    first = end;
  }
  return true;
}
