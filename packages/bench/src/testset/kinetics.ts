import type { Problem } from 'gnomon-ode';

/**
 * E5, a pyrolysis (Enright, Hull and Lindberg 1975; Hairer and Wanner 1996, section IV.10). As the
 * latter advise, y₃' is formed as y₂' − y₄', so that y₂ − y₃ − y₄ stays zero.
 */
export function e5(): Problem {
  const [A, B, C, M] = [7.89e-10, 1.1e7, 1.13e3, 1e6];
  return {
    y0: [1.76e-3, 0, 0, 0],
    tspan: [0, 1e11],
    rhs: (_t, y, ydot) => {
      ydot[0] = -A * y[0] - B * y[0] * y[2];
      ydot[1] = A * y[0] - M * C * y[1] * y[2];
      ydot[3] = B * y[0] * y[2] - C * y[3];
      ydot[2] = ydot[1] - ydot[3];
    },
  };
}

/** The chemical Akzo Nobel problem: five species and an equilibrium, a DAE of index 1. */
export function chemicalAkzoNobel(): Problem {
  const equilibrium = 115.83;
  return {
    y0: [0.444, 0.00123, 0, 0.007, 0, equilibrium * 0.444 * 0.007],
    tspan: [0, 180],
    constantMass: true,
    mass: (_t, M) => {
      for (let i = 0; i < 5; i++) M.set(i, i, 1);
    },
    rhs: (_t, y, out) => {
      const r1 = 18.7 * y[0] ** 4 * Math.sqrt(y[1]);
      const r2 = 0.58 * y[2] * y[3];
      const r3 = (0.58 / 34.4) * y[0] * y[4];
      const r4 = 0.09 * y[0] * y[3] ** 2;
      const r5 = 0.42 * y[5] ** 2 * Math.sqrt(y[1]);
      const inflow = 3.3 * (0.9 / 737 - y[1]);
      out[0] = -2 * r1 + r2 - r3 - r4;
      out[1] = -0.5 * r1 - r4 - 0.5 * r5 + inflow;
      out[2] = r1 - r2 + r3;
      out[3] = -r2 + r3 - 2 * r4;
      out[4] = r2 - r3 + r5;
      out[5] = equilibrium * y[0] * y[3] - y[5];
    },
  };
}
