export const STIFF = ['radau-iia5', 'rodas4p', 'rodas5p', 'bdf'];
export const IMPLICIT = ['auto', 'radau-iia5', 'rodas5p', 'bdf', 'esdirk436l2sa'];

/** Prothero and Robinson (1974), made nonlinear. The solution is sin t at any rate. */
export const stiffSine = (rate, end = 10) => ({
  y0: [0],
  tspan: [0, end],
  rhs: (t, [y], ydot) => {
    const s = Math.sin(t);
    ydot[0] = -rate(t) * (y - s + (y ** 3 - s ** 3) / 3) + Math.cos(t);
  },
});

/** A DAE of index 1 with the solution (1 / (1 + t²), 2 + sin t). M is not diagonal. */
export const knownDae = {
  problem: {
    y0: [1, 2],
    tspan: [0, 1],
    mass: [
      [1, 0],
      [2, 0],
    ],
    rhs: (t, [y, z]) => {
      const rate = -2 * t * y * y + (z - 2 - Math.sin(t));
      return [rate, 2 * rate + z * z * y - (2 + Math.sin(t)) ** 2 / (1 + t * t)];
    },
  },
  exact: (t) => [1 / (1 + t * t), 2 + Math.sin(t)],
};

/** u_t = u_xx + g on n inner points, with the g that makes the solution (2 + sin t) sin πx. */
export function heat(n) {
  const k = (n + 1) ** 2;
  const mode = Array.from({ length: n }, (_, i) => Math.sin((Math.PI * (i + 1)) / (n + 1)));
  const rate = 4 * k * Math.sin(Math.PI / (2 * n + 2)) ** 2;
  const exact = (t) => mode.map((x) => (2 + Math.sin(t)) * x);
  const rhs = (t, u, out) => {
    const g = Math.cos(t) + rate * (2 + Math.sin(t));
    for (let i = 0; i < n; i++) {
      out[i] = k * ((i > 0 ? u[i - 1] : 0) - 2 * u[i] + (i < n - 1 ? u[i + 1] : 0)) + g * mode[i];
    }
  };
  return { problem: { y0: exact(0), tspan: [0, 3], rhs }, exact };
}

// The next two, with their references, are from the IVP test set (Mazzia and Magherini, 2008).

export const transistorAmplifier = {
  problem: {
    y0: [0, 3, 3, 6, 3, 3, 6, 0],
    tspan: [0, 0.2],
    constantMass: true,
    mass: (_t, M) => {
      for (const i of [0, 3, 6]) {
        const capacity = (1 + (2 * i) / 3) * 1e-6;
        for (const j of [i, i + 1]) {
          M.set(j, j, -capacity);
          M.set(j, 2 * i + 1 - j, capacity);
        }
      }
      M.set(2, 2, -2e-6);
      M.set(5, 5, -4e-6);
    },
    rhs: (t, y, f) => {
      const first = 1e-6 * Math.expm1((y[1] - y[2]) / 0.026);
      const second = 1e-6 * Math.expm1((y[4] - y[5]) / 0.026);
      f[0] = (y[0] - 0.1 * Math.sin(200 * Math.PI * t)) / 1000;
      f[1] = (2 * y[1] - 6) / 9000 + 0.01 * first;
      f[2] = y[2] / 9000 - first;
      f[3] = (y[3] - 6) / 9000 + 0.99 * first;
      f[4] = (2 * y[4] - 6) / 9000 + 0.01 * second;
      f[5] = y[5] / 9000 - second;
      f[6] = (y[6] - 6) / 9000 + 0.99 * second;
      f[7] = y[7] / 9000;
    },
  },
  reference: [
    -0.005562145012262709, 3.006522471903042, 2.849958788608128, 2.926422536206241,
    2.704617865010554, 2.761837778393145, 4.770927631616772, 1.236995868091548,
  ],
};

export const akzoNobel = {
  problem: {
    y0: [0.444, 0.00123, 0, 0.007, 0, 115.83 * 0.444 * 0.007],
    tspan: [0, 180],
    constantMass: true,
    mass: (_t, M) => [0, 1, 2, 3, 4].forEach((i) => M.set(i, i, 1)),
    rhs: (_t, y, f) => {
      const r1 = 18.7 * y[0] ** 4 * Math.sqrt(y[1]);
      const r2 = 0.58 * y[2] * y[3];
      const r3 = (0.58 / 34.4) * y[0] * y[4];
      const r4 = 0.09 * y[0] * y[3] ** 2;
      const r5 = 0.42 * y[5] ** 2 * Math.sqrt(y[1]);
      f[0] = -2 * r1 + r2 - r3 - r4;
      f[1] = -r1 / 2 - r4 - r5 / 2 + 3.3 * (0.9 / 737 - y[1]);
      f[2] = r1 - r2 + r3;
      f[3] = -r2 + r3 - 2 * r4;
      f[4] = r2 - r3 + r5;
      f[5] = 115.83 * y[0] * y[3] - y[5];
    },
  },
  reference: [
    0.1150794920661702, 0.001203831471567715, 0.1611562887407974, 0.0003656156421249283,
    0.01708010885264404, 0.004873531310307455,
  ],
};
