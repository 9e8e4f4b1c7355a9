import type { Problem } from 'gnomon-ode';

/** One period of Arenstorf's (1963) orbit, as in Hairer, Nørsett and Wanner (1993). */
export function arenstorf(): Problem {
  const moon = 0.012277471;
  const earth = 1 - moon;
  return {
    y0: [0.994, 0, 0, -2.0015851063790824],
    tspan: [0, 17.065216560157964],
    rhs: (_t, y, out) => {
      const a = y[0] + moon;
      const b = y[0] - earth;
      const ra = a * a + y[1] * y[1];
      const rb = b * b + y[1] * y[1];
      const pa = earth / (ra * Math.sqrt(ra));
      const pb = moon / (rb * Math.sqrt(rb));
      out[0] = y[2];
      out[1] = y[3];
      out[2] = y[0] + 2 * y[3] - pa * a - pb * b;
      out[3] = y[1] - 2 * y[2] - (pa + pb) * y[1];
    },
  };
}

/** Lorenz (1963), from the start of Hairer, Nørsett and Wanner, for as long as 1e-8 can be had. */
export function lorenz(): Problem {
  return {
    y0: [-8, 8, 27],
    tspan: [0, 10],
    rhs: (_t, y, out) => {
      out[0] = 10 * (y[1] - y[0]);
      out[1] = y[0] * (28 - y[2]) - y[1];
      out[2] = y[0] * y[1] - (8 / 3) * y[2];
    },
  };
}

/** Seven stars in a plane (Hairer, Nørsett and Wanner, 1993): all x, all y, then the velocities. */
export function pleiades(): Problem {
  return {
    y0: [
      [3, 3, -1, -3, 2, -2, 2],
      [3, -3, 2, 0, 0, -4, 4],
      [0, 0, 0, 0, 0, 1.75, -1.5],
      [0, 0, 0, -1.25, 1, 0, 0],
    ].flat(),
    tspan: [0, 3],
    rhs: (_t, y, out) => {
      for (let i = 0; i < 14; i++) {
        out[i] = y[14 + i];
        out[14 + i] = 0;
      }
      for (let i = 0; i < 7; i++) {
        for (let j = i + 1; j < 7; j++) {
          const dx = y[j] - y[i];
          const dy = y[7 + j] - y[7 + i];
          const r = dx * dx + dy * dy;
          const pull = 1 / (r * Math.sqrt(r));
          out[14 + i] += (j + 1) * pull * dx;
          out[21 + i] += (j + 1) * pull * dy;
          out[14 + j] -= (i + 1) * pull * dx;
          out[21 + j] -= (i + 1) * pull * dy;
        }
      }
    },
  };
}

/** Lorenz's (1996) ring of n sites, with the forcing 8. */
export function lorenz96(n: number): Problem {
  return {
    y0: Float64Array.from({ length: n }, (_, i) => 2 + 3 * Math.sin(0.8 * i) + Math.cos(0.13 * i)),
    tspan: [0, 1],
    rhs: (_t, y, out) => {
      const last = y.length - 1;
      let far = y[last - 1];
      let near = y[last];
      let here = y[0];
      for (let i = 0; i < last; i++) {
        const next = y[i + 1];
        out[i] = (next - far) * near - here + 8;
        far = near;
        near = here;
        here = next;
      }
      out[last] = (y[0] - far) * near - here + 8;
    },
  };
}
