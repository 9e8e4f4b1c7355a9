// AssemblyScript. After a change, in packages/bench/src/peers/problems:
// npx tsx ../../../../../scripts/build-wasm.ts assembly/terms.ts binary.ts

function lorenzSite(y: usize, out: usize, bytes: usize, at: usize): void {
  const next = load<f64>(y + ((at + 8) % bytes));
  const near = load<f64>(y + ((at + bytes - 8) % bytes));
  const far = load<f64>(y + ((at + bytes - 16) % bytes));
  store<f64>(out + at, (next - far) * near - load<f64>(y + at) + 8);
}

// For an even length.
export function lorenz96(t: f64, y: usize, out: usize, length: u32): void {
  const bytes: usize = 8 * length;
  const forcing = f64x2.splat(8);
  for (let at: usize = 16; at < bytes - 16; at += 16) {
    const far = y + at - 16;
    const transport = f64x2.mul(f64x2.sub(v128.load(far, 24), v128.load(far)), v128.load(far, 8));
    v128.store(out + at, f64x2.add(f64x2.sub(transport, v128.load(far, 16)), forcing));
  }
  lorenzSite(y, out, bytes, 0);
  lorenzSite(y, out, bytes, 8);
  lorenzSite(y, out, bytes, bytes - 16);
  lorenzSite(y, out, bytes, bytes - 8);
}

// At the side of the square, where a cell is its own neighbour and `inner` is the other one.
function allenCahnSide(cell: usize, inner: usize, south: usize, north: usize, d: f64): f64 {
  const u = load<f64>(cell);
  return d * (load<f64>(inner) + load<f64>(south) + load<f64>(north) - 3 * u) + u - u * u * u;
}

// For an even side.
export function allenCahn(t: f64, y: usize, out: usize, length: u32): void {
  const bytes: usize = 8 * length;
  const width: usize = 8 * u32(sqrt(f64(length)));
  const last = width - 8;
  const d = 0.025 * f64(length);
  const sides = f64x2.splat(d);
  const centre = f64x2.splat(1 - 4 * d);
  for (let row: usize = 0; row < bytes; row += width) {
    const here = y + row;
    const south = row > 0 ? here - width : here;
    const north = row < bytes - width ? here + width : here;
    const to = out + row;
    store<f64>(to, allenCahnSide(here, here + 8, south, north, d));
    for (let at: usize = 0; at < last - 8; at += 16) {
      const u = v128.load(here + at, 8);
      const across = f64x2.add(v128.load(here + at), v128.load(here + at, 16));
      const along = f64x2.add(v128.load(south + at, 8), v128.load(north + at, 8));
      const own = f64x2.mul(u, f64x2.sub(centre, f64x2.mul(u, u)));
      v128.store(to + at, f64x2.add(f64x2.mul(sides, f64x2.add(across, along)), own), 8);
    }
    store<f64>(
      to + last,
      allenCahnSide(here + last, here + last - 8, south + last, north + last, d),
    );
  }
}
