// Forward and back substitution along the records.
import { get, less, put, swap, times, turned } from './entries';
import { COLUMNS, EXCHANGES, FIRST, groupBytes, HEADER, KIND, lowerOf, NEXT, OPEN_FRONT, PREVIOUS, ROWS, SWAP_COLUMNS } from './records';

/** Stores whole vectors, since a load that spans two recent stores has to wait for both. */
@inline function putAll(x: usize, x0: v128, x1: v128, x2: v128, x3: v128, c: i32, w: i32): void {
  if (w == 16 || c == 1) put(x, x0, w);
  if (c > 1) v128.store(x + 2 * (w - 8), w == 16 ? x1 : v128.shuffle<f64>(x0, x1, 0, 2));
  if (c == 3) put(x + 16, x2, w);
  if (c == 4) v128.store(x, v128.shuffle<f64>(x2, x3, 0, 2), 16);
}

@inline function forward(record: usize, x: usize, c: i32, w: i32): void {
  if (load<i64>(record, EXCHANGES) != 0) {
    for (let k = 0; k < c; k++) swap(x + k * w, x + (k + <i32>load<u16>(record + 2 * k, EXCHANGES)) * w, w);
  }
  const t = record + HEADER;
  const x0 = get(x, w);
  let x1 = x0, x2 = x0, x3 = x0;
  if (c > 1) x1 = less(get(x + w, w), get(t + c * w, w), x0, w);
  if (c > 2) x2 = less(less(get(x + 16, w), get(t + 16 * c, w), x0, w), get(t + 16 * c + 8, w), x1, w);
  if (c > 3) x3 = less(less(less(get(x + 24, w), get(t + 96, w), x0, w), get(t + 104, w), x1, w), get(t + 112, w), x2, w);
  putAll(x, x0, x1, x2, x3, c, w);
  let p = lowerOf(record, c, w);
  const end = p + groupBytes(load<i32>(record, ROWS), c, w);
  for (x += c * w; p != end; p += 16 * c, x += 16) {
    let v = less(v128.load(x), x0, v128.load(p), w);
    if (c > 1) v = less(v, x1, v128.load(p, 16), w);
    if (c > 2) v = less(v, x2, v128.load(p, 32), w);
    if (c > 3) v = less(v, x3, v128.load(p, 48), w);
    v128.store(x, v);
  }
}

@inline function plusSum(x: usize, sum: v128, w: i32): v128 {
  return f64x2.add(get(x, w), w == 8 ? f64x2.add(sum, turned(sum)) : sum);
}

/** Returns the end of the panel's U, which starts at `p`. */
@inline function backward(record: usize, p: usize, x: usize, c: i32, w: i32): usize {
  const columns = load<i32>(record, COLUMNS);
  let x0 = f64x2.splat(0), x1 = x0, x2 = x0, x3 = x0;
  // From the far end, so that the newest unknowns are needed last.
  let q = x + c * w + groupBytes(columns - c + 1, 1, w);
  for (const end = p + groupBytes(columns, c, w); p != end; p += 16 * c) {
    q -= 16;
    const v = v128.load(q);
    x0 = less(x0, v, v128.load(p), w);
    if (c > 1) x1 = less(x1, v, v128.load(p, 16), w);
    if (c > 2) x2 = less(x2, v, v128.load(p, 32), w);
    if (c > 3) x3 = less(x3, v, v128.load(p, 48), w);
  }
  const t = record + HEADER;
  if (c > 3) x3 = times(get(t + 120, w), plusSum(x + 24, x3, w), w);
  if (c > 2) {
    x2 = plusSum(x + 16, x2, w);
    if (c > 3) x2 = less(x2, get(t + 88, w), x3, w);
    x2 = times(get(t + 16 * c + 16, w), x2, w);
  }
  if (c > 1) {
    x1 = plusSum(x + w, x1, w);
    if (c > 3) x1 = less(x1, get(t + 56, w), x3, w);
    if (c > 2) x1 = less(x1, get(t + 8 * c + 16, w), x2, w);
    x1 = times(get(t + (c + 1) * w, w), x1, w);
  }
  x0 = plusSum(x, x0, w);
  if (c > 3) x0 = less(x0, get(t + 24, w), x3, w);
  if (c > 2) x0 = less(x0, get(t + 16, w), x2, w);
  if (c > 1) x0 = less(x0, get(t + w, w), x1, w);
  putAll(x, times(get(t, w), x0, w), x1, x2, x3, c, w);
  return p;
}

@inline function gather(list: usize, count: i32, b: usize, x: usize, w: i32): void {
  for (const end = list + (count << 2); list != end; list += 4, x += w) put(x, get(b + load<i32>(list) * w, w), w);
  store<f64>(x, 0);
}

@inline function scatter(list: usize, count: i32, b: usize, x: usize, w: i32): void {
  for (const end = list + (count << 2); list != end; list += 4, x += w) put(b + load<i32>(list) * w, get(x, w), w);
}

@inline function sweeps(base: usize, from: i32, b: usize, x: usize, w: i32): void {
  for (let index = from, end = load<i32>(base); index != end; ) {
    const record = base + (<usize>index << 3);
    const kind = load<i32>(record, KIND);
    const first = load<i32>(record, FIRST);
    index = load<i32>(record, NEXT);
    if (w == 8 && kind == 4) forward(record, x + first * w, 4, w);
    else if (kind == 2) forward(record, x + first * w, 2, w);
    else if (kind == OPEN_FRONT) gather(base + (<usize>first << 3), load<i32>(record, ROWS), b, x, w);
    else if (kind < 0) scatter(base + (<usize>first << 3), load<i32>(record, ROWS), b, x, w);
    else if (kind == 1) forward(record, x + first * w, 1, w);
    else if (w == 8 && kind == 3) forward(record, x + first * w, 3, w);
  }
  let upper = base + (<usize>load<i32>(base, 12) << 3);
  for (let index = load<i32>(base, 4); index != 0; ) {
    const record = base + (<usize>index << 3);
    const kind = load<i32>(record, KIND);
    const first = load<i32>(record, FIRST);
    index = load<i32>(record, PREVIOUS);
    if (w == 8 && kind == 4) upper = backward(record, upper, x + first * w, 4, w);
    else if (kind == 2) upper = backward(record, upper, x + first * w, 2, w);
    else if (kind == OPEN_FRONT) scatter(base + (<usize>first << 3), load<i32>(record, COLUMNS), b, x, w);
    else if (kind < 0) gather(base + (<usize>first << 3), load<i32>(record, ROWS), b, x, w);
    else if (kind == 1) upper = backward(record, upper, x + first * w, 1, w);
    else if (kind == SWAP_COLUMNS) swap(x + first * w, x + load<i32>(record, ROWS) * w, w);
    else if (w == 8) upper = backward(record, upper, x + first * w, 3, w);
  }
}

// Apart, or the optimiser would fold the two into one with a variable `w`.
export function substituteReal(base: usize, from: i32, b: i32, x: i32): void {
  sweeps(base, from, base + (b << 3), base + (x << 3), 8);
}

export function substituteComplex(base: usize, from: i32, b: i32, x: i32): void {
  sweeps(base, from, base + (b << 3), base + (x << 3), 16);
}
