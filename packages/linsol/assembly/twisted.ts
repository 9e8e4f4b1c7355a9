// The kernels of src/lu/twisted-band-lu.ts. Lane 0 works down from the first row and lane 1 up from
// the last, so a row here is 2 `h` + 1 vectors, where `h` is the band's half width.
import { less } from './entries';

/** As in src/lu/factorization.ts. */
const LARGEST_MULTIPLIER: f64 = 16;

@inline function lanes(down: usize, up: usize): v128 {
  return v128.load64_lane(up, v128.load64_zero(down), 1);
}

/** Loads `rows` rows of `shift` I + `scale` A from each end, and eliminates `pivots` of them. */
export function factorTwisted(a: usize, values: usize, size: i32, h: i32, rows: i32, pivots: i32, shift: f64, scale: f64): bool {
  const side = h << 4, ld = 2 * side + 16;
  const factor = f64x2.splat(scale), zero = f64x2.splat(0);
  let up = values + (size * (2 * h + 1) - 1) * 8;
  for (let p = a, end = a + rows * ld; p != end; p += 16, values += 8, up -= 8) {
    v128.store(p, f64x2.mul(factor, lanes(values, up)));
  }
  for (let p = a + side, end = p + rows * ld; p != end; p += ld) v128.store(p, f64x2.add(v128.load(p), f64x2.splat(shift)));

  for (let pivot = a + side, end = pivot + pivots * ld; pivot != end; pivot += ld) {
    const inverse = f64x2.div(f64x2.splat(1), v128.load(pivot));
    v128.store(pivot, inverse);
    let below = zero, beside = zero;
    for (let i = h, p = pivot + ld - 16; i != 0; i--, p += ld - 16) {
      const m = f64x2.mul(v128.load(p), inverse);
      v128.store(p, m);
      below = f64x2.pmax(below, f64x2.abs(m));
      for (let j = side; j != 0; j -= 16) v128.store(p + j, less(v128.load(p + j), m, v128.load(pivot + j), 8));
    }
    for (let j = side; j != 0; j -= 16) {
      const u = f64x2.mul(v128.load(pivot + j), inverse);
      v128.store(pivot + j, u);
      beside = f64x2.pmax(beside, f64x2.abs(u));
    }
    const magnitude = f64x2.abs(inverse);
    const usable = v128.and(f64x2.gt(magnitude, zero), f64x2.lt(magnitude, f64x2.splat(1e308)));
    const bounded = f64x2.le(f64x2.pmin(below, beside), f64x2.splat(LARGEST_MULTIPLIER));
    if (!i64x2.all_true(v128.and(usable, bounded))) return false;
  }
  return true;
}

/** Moves L to `lower` and closes up U, so that each sweep reads only its own half. */
export function splitTwisted(a: usize, lower: usize, rows: i32, h: i32): void {
  for (let upper = a; rows != 0; rows--) {
    for (let j = h; j != 0; j--, a += 16, lower += 16) v128.store(lower, v128.load(a));
    for (let j = h + 1; j != 0; j--, a += 16, upper += 16) v128.store(upper, v128.load(a));
  }
}

@inline function forward(a: usize, b: usize, y: usize, size: i32, rows: i32, h: i32): void {
  let y1 = f64x2.splat(0), y2 = y1, y3 = y1, y4 = y1;
  for (let up = b + (size - 1) * 8, end = y + rows * 16; y != end; y += 16, b += 8, up -= 8, a += 16 * h) {
    let v = lanes(b, up);
    if (h > 3) v = less(v, v128.load(a + 16 * h - 64), y4, 8);
    if (h > 2) v = less(v, v128.load(a + 16 * h - 48), y3, 8);
    if (h > 1) v = less(v, v128.load(a + 16 * h - 32), y2, 8);
    v = less(v, v128.load(a + 16 * h - 16), y1, 8);
    v128.store(y, v);
    y4 = y3; y3 = y2; y2 = y1; y1 = v;
  }
}

@inline function backward(a: usize, b: usize, y: usize, size: i32, pivots: i32, h: i32): void {
  let down = b + pivots * 8, up = b + (size - 1 - pivots) * 8;
  let x1 = lanes(down, up), x2 = lanes(down + 8, up - 8), x3 = lanes(down + 16, up - 16), x4 = lanes(down + 24, up - 24);
  a += pivots * (16 * h + 16);
  for (y += pivots * 16; down != b; ) {
    a -= 16 * h + 16; y -= 16; down -= 8; up += 8;
    let v = f64x2.mul(v128.load(y), v128.load(a));
    if (h > 3) v = less(v, v128.load(a, 64), x4, 8);
    if (h > 2) v = less(v, v128.load(a, 48), x3, 8);
    if (h > 1) v = less(v, v128.load(a, 32), x2, 8);
    v = less(v, v128.load(a, 16), x1, 8);
    v128.store64_lane(down, v, 0);
    v128.store64_lane(up, v, 1);
    x4 = x3; x3 = x2; x2 = x1; x1 = v;
  }
}

/** y = L⁻¹ b, for `rows` rows from each end. */
export function forwardTwisted(a: usize, b: usize, y: usize, size: i32, rows: i32, h: i32): void {
  if (h == 1) forward(a, b, y, size, rows, 1);
  else if (h == 2) forward(a, b, y, size, rows, 2);
  else if (h == 3) forward(a, b, y, size, rows, 3);
  else forward(a, b, y, size, rows, 4);
}

/** Writes the `pivots` unknowns at each end of b, from y and from those in its middle. */
export function backwardTwisted(a: usize, b: usize, y: usize, size: i32, pivots: i32, h: i32): void {
  if (h == 1) backward(a, b, y, size, pivots, 1);
  else if (h == 2) backward(a, b, y, size, pivots, 2);
  else if (h == 3) backward(a, b, y, size, pivots, 3);
  else backward(a, b, y, size, pivots, 4);
}
