// AssemblyScript. After a change:
// npx tsx scripts/build-wasm.ts examples/wasm-term/assembly/advection.ts examples/wasm-term/binary.ts

// u_t + u_x = 0 on a ring of length 1, by central differences, two points at a time.
export function rhs(t: f64, y: usize, ydot: usize, length: u32): void {
  const scale = 0.5 * f64(length);
  const scales = f64x2.splat(scale);
  const last: usize = 8 * (length - 1);
  let at: usize = 8;
  for (; at + 8 < last; at += 16) {
    const difference = f64x2.sub(v128.load(y + at - 8), v128.load(y + at + 8));
    v128.store(ydot + at, f64x2.mul(scales, difference));
  }
  if (at < last) store<f64>(ydot + at, scale * (load<f64>(y + at - 8) - load<f64>(y + at + 8)));
  store<f64>(ydot, scale * (load<f64>(y + last) - load<f64>(y + 8)));
  store<f64>(ydot + last, scale * (load<f64>(y + last - 8) - load<f64>(y)));
}
