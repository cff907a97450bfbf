// xoshiro256++ (Blackman and Vigna), and Marsaglia and Tsang's ziggurat for normal draws.

/** The generator's state, which the caller sets before a draw and saves after it. */
export const RANDOM_STATE: usize = memory.data(32, 16);

const LAYERS = 256;
// Where the tail starts, and the area of a layer, for 256 layers under exp(−x²/2).
const TAIL_START: f64 = 3.654152885361009;
const LAYER_AREA: f64 = 0.004928673233974658;
const EDGES: usize = memory.data((LAYERS + 1) * 8, 16);
const HEIGHTS: usize = memory.data((LAYERS + 1) * 8, 16);
const UNIT: f64 = 1.1102230246251565e-16; // 2⁻⁵³

buildLayers();

function buildLayers(): void {
  let edge = TAIL_START;
  store<f64>(EDGES, LAYER_AREA / bell(edge));
  for (let layer = 1; layer <= LAYERS; layer++) {
    store<f64>(EDGES + layer * 8, edge);
    store<f64>(HEIGHTS + layer * 8, bell(edge));
    edge = layer < LAYERS - 1 ? Math.sqrt(-2 * Math.log(LAYER_AREA / edge + bell(edge))) : 0;
  }
}

function bell(x: f64): f64 {
  return Math.exp(-0.5 * x * x);
}

/** SplitMix64's finalizer. */
function scramble(value: u64): u64 {
  value += 0x9e3779b97f4a7c15;
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

/** Starts the stream that the three keys name. Distinct keys give distinct states. */
export function seedRandom(seed: f64, frame: f64, purpose: u32): void {
  let a = scramble(u64(seed)), b = scramble(a ^ u64(frame));
  const c = scramble(b ^ u64(purpose));
  a = scramble(a ^ c);
  b = scramble(b ^ a);
  store<u64>(RANDOM_STATE, a);
  store<u64>(RANDOM_STATE, b, 8);
  store<u64>(RANDOM_STATE, c, 16);
  store<u64>(RANDOM_STATE, scramble(b), 24);
}

function nextBits(): u64 {
  const a = load<u64>(RANDOM_STATE), b = load<u64>(RANDOM_STATE, 8);
  const c = load<u64>(RANDOM_STATE, 16) ^ a, d = load<u64>(RANDOM_STATE, 24);
  store<u64>(RANDOM_STATE, a ^ d ^ b);
  store<u64>(RANDOM_STATE, b ^ c, 8);
  store<u64>(RANDOM_STATE, c ^ (b << 17), 16);
  store<u64>(RANDOM_STATE, rotl(d ^ b, 45), 24);
  return rotl(a + d, 23) + a;
}

/** Uniform on [0, 1). */
function nextUniform(): f64 {
  return f64(i64(nextBits() >> 11)) * UNIT;
}

/** The low 8 bits pick a layer; the high 54, with their sign, a place across it. */
function placeInLayer(bits: u64): f64 {
  return f64(i64(bits) >> 10) * UNIT * load<f64>(EDGES + usize(bits & 255) * 8);
}

function isUnderNextLayer(bits: u64, x: f64): bool {
  return abs(x) < load<f64>(EDGES + usize(bits & 255) * 8, 8);
}

/** The rare draw, about 1 in 70, that falls in a wedge or the tail. */
function finishNormal(bits: u64, x: f64): f64 {
  do {
    const layer = usize(bits & 255);
    while (layer == 0) {
      const beyond = -Math.log(1 - nextUniform()) / TAIL_START;
      if (-2 * Math.log(1 - nextUniform()) > beyond * beyond) {
        return copysign(TAIL_START + beyond, x);
      }
    }
    const low = load<f64>(HEIGHTS + layer * 8), high = load<f64>(HEIGHTS + layer * 8, 8);
    if (low + nextUniform() * (high - low) < bell(x)) return x;
    bits = nextBits();
    x = placeInLayer(bits);
  } while (!isUnderNextLayer(bits, x));
  return x;
}

/** Fills rows with circular complex normals of variance `deviation`². */
export function fillNormal(
  row: usize,
  stride: usize,
  rows: usize,
  length: usize,
  deviation: f64,
): void {
  const scale = deviation * Math.SQRT1_2;
  for (; rows > 0; rows--, row += stride) {
    for (let at = row, end = row + length * 16; at < end;) at = fillToRareDraw(at, end, scale);
  }
}

/** Returns where it stopped. It repeats `nextBits` with the state in registers, for twice the speed. */
function fillToRareDraw(at: usize, end: usize, scale: f64): usize {
  let a = load<u64>(RANDOM_STATE), b = load<u64>(RANDOM_STATE, 8);
  let c = load<u64>(RANDOM_STATE, 16), d = load<u64>(RANDOM_STATE, 24);
  let bits: u64, x: f64;
  do {
    bits = rotl(a + d, 23) + a;
    const shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotl(d, 45);
    x = placeInLayer(bits);
    store<f64>(at, scale * x);
    at += 8;
  } while (at < end && isUnderNextLayer(bits, x));
  store<u64>(RANDOM_STATE, a);
  store<u64>(RANDOM_STATE, b, 8);
  store<u64>(RANDOM_STATE, c, 16);
  store<u64>(RANDOM_STATE, d, 24);
  if (!isUnderNextLayer(bits, x)) store<f64>(at - 8, scale * finishNormal(bits, x));
  return at;
}

export function fillUniform(at: usize, count: usize, low: f64, high: f64): void {
  for (; count > 0; count--, at += 8) store<f64>(at, low + (high - low) * nextUniform());
}

/** cos(kπ/4). */
const COSINES: usize = memory.data<f64>([
  1,
  Math.SQRT1_2,
  0,
  -Math.SQRT1_2,
  -1,
  -Math.SQRT1_2,
  0,
  Math.SQRT1_2,
]);

/** Fills rows with symbols of 2 or 8 phases, or of up to 16 levels `spacing` apart on each axis. */
export function fillSymbols(
  row: usize,
  stride: usize,
  rows: usize,
  length: usize,
  levels: i32,
  spacing: f64,
  isPsk: bool,
): void {
  if (isPsk) return fillPhases(row, stride, rows, length, levels);
  const centre = f64(levels - 1) / 2;
  for (; rows > 0; rows--, row += stride) {
    let bits: u64 = 0;
    for (let n: usize = 0; n < 2 * length; n++, bits >>= 4) {
      if (n % 16 == 0) bits = nextBits();
      store<f64>(row + n * 8, (f64(i32(bits) & (levels - 1)) - centre) * spacing);
    }
  }
}

function fillPhases(row: usize, stride: usize, rows: usize, length: usize, phases: i32): void {
  const mask = 8 - 8 / phases;
  for (; rows > 0; rows--, row += stride) {
    let bits: u64 = 0;
    for (let n: usize = 0; n < length; n++, bits >>= 4) {
      if (n % 16 == 0) bits = nextBits();
      const eighths = i32(bits) & mask;
      store<f64>(row + n * 16, load<f64>(COSINES + eighths * 8));
      store<f64>(row + n * 16, load<f64>(COSINES + ((eighths - 2) & 7) * 8), 8);
    }
  }
}
