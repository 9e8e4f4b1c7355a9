// Arithmetic on entries of `w` bytes: 8 if real, 16 if complex. A vector holds two real entries or
// one complex one, and a real scalar fills both lanes. `w` is a constant wherever these are inlined.

@inline export function get(address: usize, w: i32): v128 {
  return w == 8 ? v128.load64_splat(address) : v128.load(address);
}

@inline export function put(address: usize, v: v128, w: i32): void {
  if (w == 8) store<f64>(address, f64x2.extract_lane(v, 0));
  else v128.store(address, v);
}

@inline export function turned(v: v128): v128 {
  return v128.shuffle<f64>(v, v, 1, 0);
}

/** The scalar `m` times each entry of `v`. */
@inline export function times(m: v128, v: v128, w: i32): v128 {
  if (w == 8) return f64x2.mul(m, v);
  const imaginary = v128.xor(v128.shuffle<f64>(m, m, 1, 1), f64x2(-0.0, 0.0));
  return f64x2.add(f64x2.mul(v128.shuffle<f64>(m, m, 0, 0), v), f64x2.mul(imaginary, turned(v)));
}

/** x − m v. */
@inline export function less(x: v128, m: v128, v: v128, w: i32): v128 {
  return f64x2.sub(x, times(m, v, w));
}

/** The larger of the real and the imaginary part, in size. */
@inline export function magnitude(address: usize, w: i32): f64 {
  const real = abs(load<f64>(address));
  if (w == 8) return real;
  const imaginary = abs(load<f64>(address, 8));
  return imaginary > real ? imaginary : real;
}

@inline export function reciprocal(address: usize, w: i32): v128 {
  if (w == 8) return f64x2.div(f64x2.splat(1), get(address, w));
  const scale = f64x2.splat(1 / magnitude(address, w));
  const unit = f64x2.mul(v128.load(address), scale);
  const squares = f64x2.mul(unit, unit);
  const factor = f64x2.div(scale, f64x2.add(squares, turned(squares)));
  return v128.xor(f64x2.mul(unit, factor), f64x2(0.0, -0.0));
}

@inline export function swap(p: usize, q: usize, w: i32): void {
  const v = get(p, w);
  put(p, get(q, w), w);
  put(q, v, w);
}
