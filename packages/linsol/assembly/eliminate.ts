// LU by panels of four real or two complex columns. `c`, the pivots in a panel, is a constant
// wherever these functions are inlined, so the tests on it cost nothing.
import { get, less, magnitude, put, reciprocal, swap, times, turned } from './entries';
import { COLUMNS, EXCHANGES, FIRST, groupBytes, HEADER, KIND, lowerOf, NEXT, PREVIOUS, ROWS } from './records';

/** As in src/kernels/records.ts. */
const KEPT_PIVOT: f64 = 0.5;
const LEAST_PIVOT: f64 = 0.01;

/**
 * With a short step, fill decays with distance into subnormal numbers, whose arithmetic is slow. So
 * entries below this share of their pivot become zero, and rows with no multiplier are passed over.
 */
const NEGLIGIBLE: f64 = 1e-100;

@inline function flushed(v: v128, least: v128): v128 {
  return v128.andnot(v, f64x2.lt(f64x2.abs(v), least));
}

@inline function column(p: usize, q: usize, w: i32): v128 {
  return w == 8 ? v128.load64_lane(q, v128.load64_zero(p), 1) : v128.load(p);
}

/** Copies the panel out of the window. Returns the largest numbers of its first column of L. */
@inline function copyPanel(a: usize, ld: i32, record: usize, rows: i32, c: i32, w: i32): v128 {
  for (let top = record + HEADER, end = top + c * c * w; top < end; top += c * w, a += ld) {
    if (c * w >= 16) v128.store(top, v128.load(a));
    if (c * w == 32) v128.store(top, v128.load(a, 16), 16);
    else if (c * w != 16) store<f64>(top + c * w - 8, load<f64>(a + c * w - 8));
  }
  let largest = f64x2.splat(0);
  let p = lowerOf(record, c, w);
  for (let left = rows - c; left > 0; left -= 16 / w, p += 16 * c, a += ld * (16 / w)) {
    const mask = w == 8 && left == 1 ? i64x2(-1, 0) : i64x2(-1, -1);
    const first = v128.and(column(a, a + ld, w), mask);
    largest = f64x2.pmax(largest, f64x2.abs(first));
    v128.store(p, first);
    if (c > 1) v128.store(p, v128.and(column(a + w, a + ld + w, w), mask), 16);
    if (c > 2) v128.store(p, v128.and(column(a + 16, a + ld + 16, w), mask), 32);
    if (c > 3) v128.store(p, v128.and(column(a + 24, a + ld + 24, w), mask), 48);
  }
  return largest;
}

/** Brings the best of the candidates to row k of the panel. False if it will not do. */
@inline function exchange(record: usize, k: i32, candidates: i32, largest: f64, c: i32, w: i32): bool {
  const top = record + HEADER;
  const own = top + k * c * w;
  let best = k;
  let size = magnitude(own + k * w, w);
  let row = own;
  for (let i = k + 1, p = own + c * w; i < c; i++, p += c * w) {
    const next = magnitude(p + k * w, w);
    if (next > size) { size = next; best = i; row = p; }
  }
  for (let i = c, p = lowerOf(record, c, w); i < candidates; i++) {
    const next = magnitude(p + 16 * k, w);
    if (next > size) { size = next; best = i; row = p; }
    p += w == 16 ? 16 * c : (i - c) & 1 ? 16 * c - 8 : 8;
  }
  if (!(size > 1e-308 && size < Infinity && size >= LEAST_PIVOT * largest)) return false;
  store<u16>(record + 2 * k, best - k, EXCHANGES);
  const step = best < c ? w : 16;
  for (let j = 0; j < c; j++) swap(own + j * w, row + j * step, w);
  return true;
}

@inline function eliminateInBlock(row: usize, inverse: v128, u1: v128, u2: v128, u3: v128, later: i32, w: i32): void {
  const m = times(inverse, get(row, w), w);
  put(row, m, w);
  put(row + w, less(get(row + w, w), u1, m, w), w);
  if (later > 1) put(row + 16, less(get(row + 16, w), u2, m, w), w);
  if (later > 2) put(row + 24, less(get(row + 24, w), u3, m, w), w);
}

@inline function larger(x: f64, y: f64): f64 {
  return y > x ? y : x;
}

@inline function choosePivot(record: usize, k: i32, below: v128, candidates: i32, c: i32, w: i32): bool {
  const pivot = record + HEADER + k * (c + 1) * w;
  let largest = f64x2.extract_lane(f64x2.pmax(below, turned(below)), 0);
  if (k + 1 < c) largest = larger(largest, magnitude(pivot + c * w, w));
  if (k + 2 < c) largest = larger(largest, magnitude(pivot + 2 * c * w, w));
  if (k + 3 < c) largest = larger(largest, magnitude(pivot + 3 * c * w, w));
  const size = magnitude(pivot, w);
  if (size >= KEPT_PIVOT * largest && size > 1e-308 && size < Infinity) return true;
  return exchange(record, k, candidates, largest, c, w);
}

/** Eliminates column k inside the panel. Returns the largest numbers of the next column of L. */
@inline function eliminateColumn(record: usize, end: usize, k: i32, c: i32, w: i32): v128 {
  const pivot = record + HEADER + k * (c + 1) * w;
  const later = c - 1 - k;
  const inverse = reciprocal(pivot, w);
  put(pivot, inverse, w);
  const u1 = later > 0 ? get(pivot + w, w) : inverse;
  const u2 = later > 1 ? get(pivot + 16, w) : inverse;
  const u3 = later > 2 ? get(pivot + 24, w) : inverse;
  if (later > 0) eliminateInBlock(pivot + c * w, inverse, u1, u2, u3, later, w);
  if (later > 1) eliminateInBlock(pivot + 2 * c * w, inverse, u1, u2, u3, later, w);
  if (later > 2) eliminateInBlock(pivot + 3 * c * w, inverse, u1, u2, u3, later, w);
  let largest = f64x2.splat(0);
  for (let p = lowerOf(record, c, w) + 16 * k; p < end; p += 16 * c) {
    const m = flushed(times(inverse, v128.load(p), w), f64x2.splat(NEGLIGIBLE));
    v128.store(p, m);
    if (later > 0) {
      const next = less(v128.load(p, 16), u1, m, w);
      v128.store(p, next, 16);
      largest = f64x2.pmax(largest, f64x2.abs(next));
    }
    if (later > 1) v128.store(p, less(v128.load(p, 32), u2, m, w), 32);
    if (later > 2) v128.store(p, less(v128.load(p, 48), u3, m, w), 48);
  }
  return largest;
}

function swapRows(p: usize, q: usize, bytes: i32): void {
  const end = p + bytes;
  for (; p + 8 < end; p += 16, q += 16) swap(p, q, 16);
  if (p < end) swap(p, q, 8);
}

/** Makes the rows of U from those of the window, which start at `a`, from `upper` down to `end`. */
@inline function makeUpper(a: usize, ld: i32, top: usize, upper: usize, end: usize, odd: bool, c: i32, w: i32): void {
  const l10 = get(top + c * w, w);
  const l20 = get(top + 16 * c, w), l21 = get(top + 16 * c + 8, w);
  const l30 = get(top + 96, w), l31 = get(top + 104, w), l32 = get(top + 112, w);
  let inverse = magnitude(top, w);
  if (c > 1) inverse = larger(inverse, magnitude(top + (c + 1) * w, w));
  if (c > 2) inverse = larger(inverse, magnitude(top + 16 * c + 16, w));
  if (c > 3) inverse = larger(inverse, magnitude(top + 120, w));
  const least = f64x2.splat(NEGLIGIBLE / inverse);
  for (let p = upper; p != end; a += 16) {
    p -= 16 * c;
    const mask = odd && p == end ? i64x2(-1, 0) : i64x2(-1, -1);
    const u0 = v128.and(v128.load(a), mask);
    v128.store(p, flushed(u0, least));
    if (c < 2) continue;
    const u1 = less(v128.and(v128.load(a + ld), mask), l10, u0, w);
    v128.store(p, flushed(u1, least), 16);
    if (c < 3) continue;
    const u2 = less(less(v128.and(v128.load(a + 2 * ld), mask), l20, u0, w), l21, u1, w);
    v128.store(p, flushed(u2, least), 32);
    if (c < 4) continue;
    const u3 = less(less(v128.and(v128.load(a + 3 * ld), mask), l30, u0, w), l31, u1, w);
    v128.store(p, flushed(less(u3, l32, u2, w), least), 48);
  }
}

/** Subtracts L U from the window at `a`, two rows at a time, with their multipliers in registers. */
@inline function update(a: usize, ld: i32, lower: usize, lowerEnd: usize, upper: usize, end: usize, c: i32, w: i32): void {
  if (upper == end) return;
  const other = w == 8 ? 8 : 16 * c;
  for (let l = lower; l < lowerEnd; l += 2 * w * c, a += 2 * ld) {
    let any = v128.load(l);
    if (c * w > 8) any = v128.or(any, v128.load(l, 16));
    if (c * w > 16) any = v128.or(any, v128.load(l, 32));
    if (c * w > 24) any = v128.or(any, v128.load(l, 48));
    if (!v128.any_true(any)) continue;
    const mask = w == 16 && l + other == lowerEnd ? i64x2(0, 0) : i64x2(-1, -1);
    const m0 = get(l, w), m1 = get(l + 16, w), m2 = get(l + 32, w), m3 = get(l + 48, w);
    const n0 = w == 8 ? get(l + 8, w) : v128.and(get(l + other, w), mask);
    const n1 = w == 8 ? get(l + 24, w) : v128.and(get(l + other + 16, w), mask);
    const n2 = get(l + 40, w), n3 = get(l + 56, w);
    let u = upper, p = a, q = a + ld;
    do {
      u -= 16 * c;
      let v = v128.load(u);
      let x = less(v128.load(p), m0, v, w);
      let y = less(v128.load(q), n0, v, w);
      if (c > 1) { v = v128.load(u, 16); x = less(x, m1, v, w); y = less(y, n1, v, w); }
      if (c > 2) { v = v128.load(u, 32); x = less(x, m2, v, w); y = less(y, n2, v, w); }
      if (c > 3) { v = v128.load(u, 48); x = less(x, m3, v, w); y = less(y, n3, v, w); }
      v128.store(p, x);
      v128.store(q, y);
      p += 16; q += 16;
    } while (u != end);
  }
}

/**
 * Eliminates `c` columns of the `size` x `size` window at `a`, and appends their record. If a
 * column has no good pivot, it changes nothing and returns how many came before it.
 */
@inline function panel(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32, c: i32, w: i32): i32 {
  const index = load<i32>(base);
  const record = base + (<usize>index << 3);
  const rows = min(size, c + lower);
  const l = lowerOf(record, c, w);
  const lowerEnd = l + groupBytes(rows, c, w);
  candidates = min(candidates, rows);
  store<i64>(record, 0, EXCHANGES);
  let largest = copyPanel(a, ld, record, rows, c, w);
  if (!choosePivot(record, 0, largest, candidates, c, w)) return 0;
  largest = eliminateColumn(record, lowerEnd, 0, c, w);
  if (c > 1) {
    if (!choosePivot(record, 1, largest, candidates, c, w)) return 1;
    largest = eliminateColumn(record, lowerEnd, 1, c, w);
  }
  if (c > 2) {
    if (!choosePivot(record, 2, largest, candidates, c, w)) return 2;
    largest = eliminateColumn(record, lowerEnd, 2, c, w);
  }
  if (c > 3) {
    if (!choosePivot(record, 3, largest, candidates, c, w)) return 3;
    eliminateColumn(record, lowerEnd, 3, c, w);
  }

  let columns = min(max(load<i32>(base, 8) - first, c + upper), size);
  a += c * w;
  if (load<i64>(record, EXCHANGES) != 0) {
    for (let k = 0; k < c; k++) columns = min(max(columns, k + <i32>load<u16>(record + 2 * k, EXCHANGES) + upper + 1), size);
    for (let k = 0; k < c; k++) {
      const down = <i32>load<u16>(record + 2 * k, EXCHANGES);
      if (down) swapRows(a + k * ld, a + (k + down) * ld, (columns - c) * w);
    }
  }
  const top = base + (<usize>load<i32>(base, 12) << 3);
  const end = top - groupBytes(columns, c, w);
  makeUpper(a, ld, record + HEADER, top, end, w == 8 && ((columns - c) & 1) != 0, c, w);
  update(a + c * ld, ld, l, lowerEnd, top, end, c, w);

  const next = <i32>((lowerEnd - base) >> 3);
  store<i32>(record, c, KIND);
  store<i32>(record, first, FIRST);
  store<i32>(record, rows, ROWS);
  store<i32>(record, columns, COLUMNS);
  store<i32>(record, load<i32>(base, 4), PREVIOUS);
  store<i32>(record, next, NEXT);
  store<i32>(base, next);
  store<i32>(base, index, 4);
  store<i32>(base, first + columns, 8);
  store<i32>(base, <i32>((end - base) >> 3), 12);
  return c;
}

export function real1(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  return panel(base, a, ld, first, size, candidates, lower, upper, 1, 8);
}

export function real2(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  return panel(base, a, ld, first, size, candidates, lower, upper, 2, 8);
}

export function real3(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  return panel(base, a, ld, first, size, candidates, lower, upper, 3, 8);
}

export function real4(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  return panel(base, a, ld, first, size, candidates, lower, upper, 4, 8);
}

export function complex1(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  return panel(base, a, ld, first, size, candidates, lower, upper, 1, 16);
}

export function complex2(base: usize, a: usize, ld: i32, first: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  return panel(base, a, ld, first, size, candidates, lower, upper, 2, 16);
}

export function eliminate(base: usize, width: i32, at: i32, stride: i32, first: i32, count: i32, size: i32, candidates: i32, lower: i32, upper: i32): i32 {
  const ld = stride << 3;
  let done = 0;
  while (done < count) {
    const a = base + (<usize>(at + done * (stride + width)) << 3);
    const c = min(count - done, width == 1 ? 4 : 2);
    const k = first + done, n = size - done, m = candidates - done;
    let good: i32;
    if (width == 2) good = c == 2 ? complex2(base, a, ld, k, n, m, lower, upper) : complex1(base, a, ld, k, n, m, lower, upper);
    else if (c > 2) good = c == 4 ? real4(base, a, ld, k, n, m, lower, upper) : real3(base, a, ld, k, n, m, lower, upper);
    else good = c == 2 ? real2(base, a, ld, k, n, m, lower, upper) : real1(base, a, ld, k, n, m, lower, upper);
    if (good == c) done += c;
    else count = done + good;
  }
  return done;
}
