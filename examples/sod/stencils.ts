/**
 * Operators on a staggered line, whose indices are clamped to its ends. A shift of 1 goes from
 * faces to centres, and a shift of 0 from centres to faces.
 */
export type Shift = 0 | 1;

function at(f: Float64Array, i: number): number {
  return f[i < 0 ? 0 : i < f.length ? i : f.length - 1];
}

/** The derivative to sixth order, on a line of length 1. */
export function differentiate(f: Float64Array, shift: Shift, out: Float64Array): void {
  for (let i = 0; i < f.length; i++) {
    const k = i + shift;
    const near = (75 / 64) * (at(f, k) - at(f, k - 1));
    const middle = (25 / 384) * (at(f, k + 1) - at(f, k - 2));
    const far = (3 / 640) * (at(f, k + 2) - at(f, k - 3));
    out[i] = (near - middle + far) * f.length;
  }
}

/** The value half a cell away, by a polynomial of degree 5. */
export function interpolate(f: Float64Array, shift: Shift, out: Float64Array): void {
  for (let i = 0; i < f.length; i++) {
    const k = i + shift;
    const near = 150 * (at(f, k) + at(f, k - 1));
    const middle = 25 * (at(f, k + 1) + at(f, k - 2));
    const far = 3 * (at(f, k + 2) + at(f, k - 3));
    out[i] = (near - middle + far) / 256;
  }
}

/** The most that `quench` gives. */
export const MAX_QUENCH: number = 8;

function roughness(g: Float64Array, i: number): number {
  const bend = Math.abs(at(g, i + 1) - 2 * g[i] + at(g, i - 1));
  return bend / (Math.abs(g[i]) + bend / MAX_QUENCH + 1e-6);
}

/** How much diffusion a gradient needs: little where it is smooth, and most at a jump. */
export function quench(g: Float64Array, out: Float64Array): void {
  let here = roughness(g, 0);
  let before = here;
  for (let i = 0; i < g.length; i++) {
    const after = i + 1 < g.length ? roughness(g, i + 1) : here;
    out[i] = Math.max(before, here, after);
    before = here;
    here = after;
  }
}
