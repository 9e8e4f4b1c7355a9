// Dense LU on SIMD, for real and complex matrices stored by rows. Addresses and the row stride
// `ld` are in bytes; an entry takes `w` bytes: 8 if real, 16 if complex. src/kernels/workspace.ts
// describes each export. Build with:
//   npx tsx scripts/build-wasm.ts packages/linsol/assembly/lu.ts packages/linsol/src/kernels/binary.ts

/** Rows past the edge of a tile are written here. */
const SINK: usize = 1024;
/** The right factor of a product is packed here, in strips four numbers wide. */
const PACKED: usize = 2048;
const PACK_DEPTH: i32 = 128;
const PACK_WIDTH: i32 = 120;
const PANEL: i32 = 4;

@inline function timesI(v: v128): v128 {
  return v128.xor(v128.shuffle<f64>(v, v, 1, 0), f64x2(-0.0, 0.0));
}

@inline function times(address: usize, v: v128): v128 {
  return f64x2.mul(v128.load64_splat(address), v);
}

@inline function timesComplex(address: usize, v: v128): v128 {
  return f64x2.add(times(address, v), times(address + 8, timesI(v)));
}

@inline function subtractAt(address: usize, v: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), v));
}

@inline function laneSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

@inline function magnitude(address: usize, w: i32): f64 {
  const real = abs(load<f64>(address));
  return w == 8 ? real : real + abs(load<f64>(address, 8));
}

@inline function half(from: i32, to: i32): i32 {
  return from + ((((to - from) >> 1) + PANEL - 1) & -PANEL);
}

/** A complex row b becomes the two real rows b and i b, so that one real product serves both. */
function pack(b: usize, ld: i32, depth: i32, width: i32, w: i32): void {
  let out = PACKED;
  for (let j = 0; j < width; j += 4) {
    const left = i64x2.splat(width - j);
    const low = i64x2.gt_s(left, i64x2(0, 1));
    const high = i64x2.gt_s(left, i64x2(2, 3));
    for (let p = b + (j << 3), end = out + (depth << 5); out < end; p += ld, out += 32) {
      const first = v128.and(v128.load(p), low);
      const second = v128.and(v128.load(p, 16), high);
      v128.store(out, first);
      v128.store(out, second, 16);
      if (w == 8) continue;
      out += 32;
      v128.store(out, timesI(first));
      v128.store(out, timesI(second), 16);
    }
  }
}

/** C -= A times the packed strips, for up to four rows, in 4 x 4 tiles held in registers. */
function subtractTiles(c: usize, a: usize, ld: i32, rows: i32, depth: i32, width: i32): void {
  const ld1 = rows > 1 ? ld : 0;
  const ld2 = rows > 2 ? 2 * ld : 0;
  const ld3 = rows > 3 ? 3 * ld : 0;
  const end = a + (depth << 3);
  let b = PACKED;
  for (const last = c + (width << 3); c < last; c += 32) {
    let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
    let p = a;
    do {
      const low = v128.load(b);
      const high = v128.load(b, 16);
      let x = v128.load64_splat(p);
      s0 = f64x2.add(s0, f64x2.mul(x, low));
      s1 = f64x2.add(s1, f64x2.mul(x, high));
      x = v128.load64_splat(p + ld1);
      s2 = f64x2.add(s2, f64x2.mul(x, low));
      s3 = f64x2.add(s3, f64x2.mul(x, high));
      x = v128.load64_splat(p + ld2);
      s4 = f64x2.add(s4, f64x2.mul(x, low));
      s5 = f64x2.add(s5, f64x2.mul(x, high));
      x = v128.load64_splat(p + ld3);
      s6 = f64x2.add(s6, f64x2.mul(x, low));
      s7 = f64x2.add(s7, f64x2.mul(x, high));
      b += 32;
      p += 8;
    } while (p != end);
    subtractAt(c, s0);
    subtractAt(c + 16, s1);
    p = ld1 ? c + ld1 : SINK;
    subtractAt(p, s2);
    subtractAt(p + 16, s3);
    p = ld2 ? c + ld2 : SINK;
    subtractAt(p, s4);
    subtractAt(p + 16, s5);
    p = ld3 ? c + ld3 : SINK;
    subtractAt(p, s6);
    subtractAt(p + 16, s7);
  }
}

/** Subtracts from rows [to, rows) and columns [left, right) the share of pivots [from, to). */
function subtractBlock(a: usize, ld: i32, w: i32, from: i32, to: i32, rows: i32, left: i32, right: i32): void {
  if (to >= rows) return;
  const shift = w == 8 ? 0 : 1;
  for (let k = from; k < to; k += PACK_DEPTH >> shift) {
    const depth = min((to - k) << shift, PACK_DEPTH);
    for (let j = left; j < right; j += PACK_WIDTH >> shift) {
      const width = min((right - j) << shift, PACK_WIDTH);
      pack(a + k * ld + j * w, ld, depth, width, w);
      for (let i = to; i < rows; i += 4) {
        const row = a + i * ld;
        subtractTiles(row + j * w, row + k * w, ld, rows - i, depth, width);
      }
    }
  }
}

/** Turns rows [from, to) of columns [left, right) into rows of U. */
function solveRows(a: usize, ld: i32, w: i32, from: i32, to: i32, left: i32, right: i32): void {
  if (to - from > PANEL) {
    const middle = half(from, to);
    solveRows(a, ld, w, from, middle, left, right);
    subtractBlock(a, ld, w, from, middle, to, left, right);
    solveRows(a, ld, w, middle, to, left, right);
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const row = a + i * ld;
    const end = row + right * w;
    for (let k = from; k < i; k++) {
      const gap = (i - k) * ld;
      const multiplier = row + k * w;
      let p = row + left * w;
      if (w == 8) {
        const x = v128.load64_splat(multiplier);
        for (; p + 8 < end; p += 16) subtractAt(p, f64x2.mul(x, v128.load(p - gap)));
        if (p < end) store<f64>(p, load<f64>(p) - load<f64>(multiplier) * load<f64>(p - gap));
      } else {
        for (; p < end; p += 16) subtractAt(p, timesComplex(multiplier, v128.load(p - gap)));
      }
    }
  }
}

export function update(a: usize, ld: i32, w: i32, from: i32, to: i32, rows: i32, left: i32, right: i32): void {
  solveRows(a, ld, w, from, to, left, right);
  subtractBlock(a, ld, w, from, to, rows, left, right);
}

function swapRows(p: usize, q: usize, bytes: usize): void {
  const end = p + bytes;
  for (; p + 8 < end; p += 16, q += 16) {
    const v = v128.load(p);
    v128.store(p, v128.load(q));
    v128.store(q, v);
  }
  if (p == end) return;
  const x = load<f64>(p);
  store<f64>(p, load<f64>(q));
  store<f64>(q, x);
}

/** Makes multipliers below a real pivot, and updates the `count` (at most 3) columns after it. */
function eliminateReal(pivot: usize, ld: i32, end: usize, count: i32): void {
  const inverse = 1 / load<f64>(pivot);
  store<f64>(pivot, inverse);
  const pair = v128.load(pivot, 8);
  const last = load<f64>(pivot + (count << 3));
  for (let p = pivot + ld; p < end; p += ld) {
    const multiplier = load<f64>(p) * inverse;
    store<f64>(p, multiplier);
    if (count & 2) subtractAt(p + 8, f64x2.mul(f64x2.splat(multiplier), pair));
    const q = p + (count << 3);
    if (count & 1) store<f64>(q, load<f64>(q) - multiplier * last);
  }
}

function eliminateComplex(pivot: usize, ld: i32, end: usize, count: i32): void {
  const scale = 1 / magnitude(pivot, 16);
  const unit = f64x2.mul(v128.load(pivot), f64x2.splat(scale));
  const factor = f64x2.splat(scale / laneSum(f64x2.mul(unit, unit)));
  const inverse = v128.xor(f64x2.mul(unit, factor), f64x2(0.0, -0.0));
  v128.store(pivot, inverse);
  for (let p = pivot + ld; p < end; p += ld) {
    v128.store(p, timesComplex(p, inverse));
    for (let j = count << 4; j > 0; j -= 16) subtractAt(p + j, timesComplex(p, v128.load(pivot + j)));
  }
}

/** Recursive LU (Toledo 1997), which leaves nearly all the work to `subtractTiles`. */
export function eliminate(a: usize, ld: i32, w: i32, from: i32, to: i32, rows: i32, columns: i32, candidates: i32, threshold: f64, pivots: usize): i32 {
  if (to - from > PANEL) {
    const middle = half(from, to);
    const done = eliminate(a, ld, w, from, middle, rows, columns, candidates, threshold, pivots);
    update(a, ld, w, from, done, rows, middle, to);
    if (done < middle) return done;
    return eliminate(a, ld, w, middle, to, rows, columns, candidates, threshold, pivots);
  }
  for (let k = from; k < to; k++) {
    const top = a + k * ld;
    const pivot = top + k * w;
    const end = pivot + (rows - k) * ld;
    let best = k;
    let largest: f64 = 0;
    let p = pivot;
    for (let i = k; i < candidates; i++, p += ld) {
      const size = magnitude(p, w);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    if (!(largest > 1e-308 && largest < Infinity)) return k;
    for (; p < end; p += ld) if (threshold * magnitude(p, w) > largest) return k;
    store<i32>(pivots + (k << 2), best);
    if (best != k) swapRows(top, a + best * ld, columns * w);
    if (w == 8) eliminateReal(pivot, ld, end, to - k - 1);
    else eliminateComplex(pivot, ld, end, to - k - 1);
  }
  return to;
}

function subtractRow(a: usize, w: i32, columns: i32, x: usize, y: usize): void {
  const end = a + columns * w;
  let sum = f64x2.splat(0);
  if (w == 8) {
    for (; a + 8 < end; a += 16, x += 16) sum = f64x2.add(sum, f64x2.mul(v128.load(a), v128.load(x)));
    const odd = a < end ? load<f64>(a) * load<f64>(x) : 0;
    store<f64>(y, load<f64>(y) - laneSum(sum) - odd);
    return;
  }
  let turned = sum;
  for (; a < end; a += 16, x += 16) {
    const v = v128.load(a);
    sum = f64x2.add(sum, times(x, v));
    turned = f64x2.add(turned, times(x + 8, v));
  }
  subtractAt(y, f64x2.add(sum, timesI(turned)));
}

@inline function pairSums(u: v128, v: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(u, v, 0, 2), v128.shuffle<f64>(u, v, 1, 3));
}

export function subtractProduct(a: usize, ld: i32, w: i32, rows: i32, columns: i32, x: usize, y: usize): void {
  for (; w == 8 && rows >= 4; rows -= 4, a += 4 * ld, y += 32) {
    let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
    let p = a;
    let q = x;
    for (const end = a + ((columns & -2) << 3); p < end; p += 16, q += 16) {
      const v = v128.load(q);
      s0 = f64x2.add(s0, f64x2.mul(v128.load(p), v));
      s1 = f64x2.add(s1, f64x2.mul(v128.load(p + ld), v));
      s2 = f64x2.add(s2, f64x2.mul(v128.load(p + 2 * ld), v));
      s3 = f64x2.add(s3, f64x2.mul(v128.load(p + 3 * ld), v));
    }
    s0 = pairSums(s0, s1);
    s2 = pairSums(s2, s3);
    if (columns & 1) {
      s0 = f64x2.add(s0, times(q, f64x2(load<f64>(p), load<f64>(p + ld))));
      s2 = f64x2.add(s2, times(q, f64x2(load<f64>(p + 2 * ld), load<f64>(p + 3 * ld))));
    }
    subtractAt(y, s0);
    subtractAt(y + 16, s2);
  }
  for (; rows > 0; rows--, a += ld, y += w) subtractRow(a, w, columns, x, y);
}

export function forward(a: usize, ld: i32, w: i32, count: i32, x: usize): void {
  const step = w == 8 ? 4 : 1;
  for (let top = 0; top < count; top += step) {
    const rows = min(step, count - top);
    const y = x + top * w;
    if (top > 0) subtractProduct(a + top * ld, ld, w, rows, top, x, y);
    for (let i = 1; i < rows; i++) {
      const row = a + (top + i) * ld + (top << 3);
      let sum = load<f64>(y + (i << 3));
      for (let j = 0; j < i << 3; j += 8) sum -= load<f64>(row + j) * load<f64>(y + j);
      store<f64>(y + (i << 3), sum);
    }
  }
}

export function backward(a: usize, ld: i32, w: i32, count: i32, columns: i32, x: usize): void {
  const step = w == 8 ? 4 : 1;
  for (let bottom = count; bottom > 0; bottom -= step) {
    const top = max(bottom - step, 0);
    const known = x + bottom * w;
    if (bottom < columns) {
      subtractProduct(a + top * ld + bottom * w, ld, w, bottom - top, columns - bottom, known, x + top * w);
    }
    for (let i = bottom - 1; i >= top; i--) {
      const row = a + i * ld;
      const at = i * w;
      if (w == 16) {
        v128.store(x + at, timesComplex(row + at, v128.load(x + at)));
        continue;
      }
      let sum = load<f64>(x + at);
      for (let j = (bottom - 1) << 3; j > at; j -= 8) sum -= load<f64>(row + j) * load<f64>(x + j);
      store<f64>(x + at, sum * load<f64>(row + at));
    }
  }
}
