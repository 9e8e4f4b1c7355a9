import type { Problem } from 'gnomon-ode';

/** Horneber's (1976) ring modulator: seven voltages and eight currents, with Cs = 2 pF. */
export function ringModulator(): Problem {
  const [C, Cs, Cp] = [1.6e-8, 2e-12, 1e-8];
  const [Lh, Ls1, Ls2] = [4.45, 2e-3, 5e-4];
  const [R, Rp, Rg1, Rg2, Ri, Rc] = [25000, 50, 36.3, 17.3, 50, 600];
  const diode = (voltage: number): number => 40.67286402e-9 * Math.expm1(17.7493332 * voltage);
  return {
    y0: new Float64Array(15),
    tspan: [0, 1e-3],
    rhs: (t, y, ydot) => {
      const signal = 0.5 * Math.sin(2000 * Math.PI * t);
      const bias = y[6] + 2 * Math.sin(20000 * Math.PI * t);
      const q1 = diode(y[2] - y[4] - bias);
      const q2 = diode(y[5] - y[3] - bias);
      const q3 = diode(y[3] + y[4] + bias);
      const q4 = diode(bias - y[2] - y[5]);
      ydot[2] = (y[9] - q1 + q4) / Cs;
      ydot[3] = (q2 - q3 - y[10]) / Cs;
      ydot[4] = (y[11] + q1 - q3) / Cs;
      ydot[5] = (q4 - q2 - y[12]) / Cs;
      ydot[6] = (q1 + q2 - q3 - q4 - y[6] / Rp) / Cp;
      // The two transformers are alike.
      for (let k = 0; k < 2; k++) {
        const [upper, lower] = [9 + 2 * k, 10 + 2 * k];
        ydot[k] = (y[7 + k] + 0.5 * (y[lower] - y[upper]) + y[13 + k] - y[k] / R) / C;
        ydot[7 + k] = -y[k] / Lh;
        ydot[upper] = (0.5 * y[k] - y[2 + 2 * k] - Rg2 * y[upper]) / Ls2;
        ydot[lower] = (y[3 + 2 * k] - 0.5 * y[k] - Rg2 * y[lower]) / Ls2;
      }
      ydot[13] = (signal - y[0] - (Ri + Rg1) * y[13]) / Ls1;
      ydot[14] = (-y[1] - (Rc + Rg1) * y[14]) / Ls1;
    },
  };
}

/** An amplifier of two transistors (Rentrop, Roche and Steinebach 1989), a DAE of index 1. */
export function transistorAmplifier(): Problem {
  const [supply, R0, R, gain] = [6, 1000, 9000, 0.99];
  return {
    y0: [0, 3, 3, 6, 3, 3, 6, 0],
    tspan: [0, 0.2],
    constantMass: true,
    mass: (_t, M) => {
      // Three capacitors join two nodes each, and two join a node to the ground.
      for (let k = 0; k < 3; k++) {
        const capacity = (2 * k + 1) * 1e-6;
        for (const i of [0, 1]) {
          for (const j of [0, 1]) M.set(3 * k + i, 3 * k + j, i === j ? capacity : -capacity);
        }
      }
      M.set(2, 2, 2e-6);
      M.set(5, 5, 4e-6);
    },
    rhs: (t, u, currents) => {
      currents[0] = (0.1 * Math.sin(200 * Math.PI * t) - u[0]) / R0;
      for (let base = 1; base < 7; base += 3) {
        const emitted = 1e-6 * Math.expm1((u[base] - u[base + 1]) / 0.026);
        currents[base] = (supply - 2 * u[base]) / R - (1 - gain) * emitted;
        currents[base + 1] = emitted - u[base + 1] / R;
        currents[base + 2] = (supply - u[base + 2]) / R - gain * emitted;
      }
      currents[7] = -u[7] / R;
    },
  };
}
