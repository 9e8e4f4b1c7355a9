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
