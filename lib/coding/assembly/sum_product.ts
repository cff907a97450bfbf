// Flooding sum-product on two checks at a time, in doubles.
//
// Beliefs and messages are odds, P(1)/P(0), so an iteration needs no logarithm and never subtracts.
// `beliefs` is three sets of columns: the beliefs, each stored twice in a row so that any rotation
// is one range; the products that will replace them; and the channel's odds. `degrees` lists the
// rows, and ends in 0. An edge is the address of its rotation of its column's beliefs.
import { add, div, mul, plus, splat } from "../../numeric/algebra/assembly/simd";

/** LLRs are capped here, so that the product over a column of 30 edges fits a double. */
const MAX_LLR: f64 = 20;
const MAX_ODDS: f64 = Math.exp(MAX_LLR);
/** For each of up to 19 edges: its input, and the weights of even and odd parity before it. */
const PARTIAL: usize = memory.data(19 * 48, 16);

/** Decodes `llrs` into `bits`, with 2 for even odds. Returns the iterations used. */
export function decodeSumProduct(
  llrs: usize,
  bits: usize,
  iterations: i32,
  lifting: usize,
  columns: usize,
  degrees: usize,
  edges: usize,
  beliefs: usize,
  stride: usize,
  messages: usize,
): i32 {
  const set = columns * stride, bytes = 8 * lifting, width = (bytes + 15) & ~15;
  for (let column = beliefs; column < beliefs + set; column += stride) {
    setOnes(column, stride);
    setOnes(column + set, stride);
    for (let at = column + 2 * set; at < column + 2 * set + bytes; at += 8, llrs += 4) {
      store<f64>(at, Math.exp(-max(-MAX_LLR, min(MAX_LLR, f64(load<f32>(llrs))))));
    }
  }
  let edgeCount: usize = 0;
  for (let row = degrees; load<u32>(row); row += 4) edgeCount += load<u32>(row);
  setOnes(messages, edgeCount * width);
  updateBeliefs(beliefs, set, stride, bytes);

  let used = 0;
  do {
    for (let row = degrees, edge = edges, message = messages; load<u32>(row); row += 4) {
      const degree = load<u32>(row);
      updateRow(edge, degree, message, bytes, set);
      edge += 4 * degree;
      message += degree * width;
    }
    updateBeliefs(beliefs, set, stride, bytes);
  } while (++used < iterations && !checksHold(degrees, edges, bytes));

  for (let column = beliefs; column < beliefs + set; column += stride) {
    for (let at = column; at < column + bytes; at += 8, bits++) {
      store<u8>(bits, u8(load<f64>(at) > 1) + 2 * u8(load<f64>(at) == 1));
    }
  }
  return used;
}

function setOnes(at: usize, bytes: usize): void {
  for (const end = at + bytes; at < end; at += 16) v128.store(at, splat(1));
}

/** Multiplies the channel's odds by both halves of the products, and starts those again. */
function updateBeliefs(beliefs: usize, set: usize, stride: usize, bytes: usize): void {
  for (let column = beliefs; column < beliefs + set; column += stride) {
    // From the end, so that the copy overwrites the spare lane of an odd Z.
    for (let at = column + ((bytes - 8) & ~15); at >= column; at -= 16) {
      const product = mul(v128.load(at + set), v128.load(at + set + bytes));
      const belief = mul(product, v128.load(at + 2 * set));
      v128.store(at, belief);
      v128.store(at + bytes, belief);
    }
    setOnes(column + set, stride);
  }
}

function updateRow(edges: usize, degree: usize, messages: usize, bytes: usize, set: usize): void {
  const one = splat(1), high = splat(MAX_ODDS), low = splat(1 / MAX_ODDS);
  for (let at: usize = 0; at < bytes; at += 16, messages += 16 * degree) {
    let even = one, odd = splat(0), edge = edges, message = messages, partial = PARTIAL;
    for (; edge < edges + 4 * degree; edge += 4, message += 16, partial += 48) {
      const odds = div(v128.load(load<u32>(edge) + at), v128.load(message));
      const input = f64x2.pmin(f64x2.pmax(odds, low), high), wasEven = even;
      v128.store(partial, input);
      v128.store(partial, even, 16);
      v128.store(partial, odd, 32);
      even = plus(even, odd, input);
      odd = plus(odd, wasEven, input);
    }
    even = one;
    odd = splat(0);
    while (edge > edges) {
      edge -= 4;
      message -= 16;
      partial -= 48;
      const input = v128.load(partial), wasEven = even;
      const evenBefore = v128.load(partial, 16), oddBefore = v128.load(partial, 32);
      // Unfused, so that an input of even odds gives the others exactly even odds.
      let reply = div(
        add(mul(evenBefore, odd), mul(oddBefore, even)),
        add(mul(evenBefore, even), mul(oddBefore, odd)),
      );
      if (at + 8 == bytes) reply = f64x2.replace_lane(reply, 1, 1);
      v128.store(message, reply);
      const product = load<u32>(edge) + at + set;
      v128.store(product, mul(v128.load(product), reply));
      even = plus(even, odd, input);
      odd = plus(odd, wasEven, input);
    }
  }
}

/** Whether every check holds, on bits that are all decided. */
function checksHold(row: usize, first: usize, bytes: usize): bool {
  for (; load<u32>(row); row += 4) {
    const end = first + 4 * load<u32>(row);
    for (let at: usize = 0; at < bytes; at += 8) {
      let parity = 0;
      for (let edge = first; edge < end; edge += 4) {
        const odds = load<f64>(load<u32>(edge) + at);
        if (odds == 1) return false;
        parity ^= i32(odds > 1);
      }
      if (parity) return false;
    }
    first = end;
  }
  return true;
}
