import type { Problem } from 'gnomon-ode/core';

/**
 * A thin elastic beam, clamped at one end and pushed at the other (Hairer and Wanner, 1996, section
 * IV.1). The state is the angles θ of n segments, then their rates. Its eigenvalues lie on the
 * imaginary axis, up to 4n², and only the slowest modes are excited.
 */
export function beam(n: number = 40): Problem {
  // Entry k of `sin` and `cos` is of θ[k] − θ[k − 1]; they are zero beyond the ends of the beam.
  const [sin, cos, load, tension, pivots] = [0, 1, 2, 3, 4].map(() => new Float64Array(n + 1));
  const diagonal = (k: number): number => (k === 0 ? 1 : k === n - 1 ? 3 : 2);
  const timesD = (x: Float64Array, k: number): number =>
    sin[k + 1] * x[k + 1] - (k > 0 ? sin[k] * x[k - 1] : 0);
  const timesC = (x: Float64Array, k: number): number =>
    diagonal(k) * x[k] - cos[k + 1] * x[k + 1] - (k > 0 ? cos[k] * x[k - 1] : 0);

  // θ'' = C v + D C⁻¹ (D v + θ'²), where v holds the bending moments and the force.
  const rhs = (t: number, y: Float64Array, ydot: Float64Array): void => {
    const force = t <= Math.PI ? 1.5 * Math.sin(t) ** 2 : 0;
    for (let k = 0; k < n; k++) {
      const bend = (k > 0 ? y[k - 1] : -y[0]) - 2 * y[k] + y[Math.min(k + 1, n - 1)];
      load[k] = n ** 4 * bend + n * n * force * (Math.cos(y[k]) + Math.sin(y[k]));
      if (k === 0) continue;
      sin[k] = Math.sin(y[k] - y[k - 1]);
      cos[k] = Math.cos(y[k] - y[k - 1]);
    }
    for (let k = 0; k < n; k++) {
      const ratio = k > 0 ? cos[k] / pivots[k - 1] : 0;
      pivots[k] = diagonal(k) - ratio * cos[k];
      tension[k] = timesD(load, k) + y[n + k] ** 2 + (k > 0 ? ratio * tension[k - 1] : 0);
    }
    for (let k = n - 1; k >= 0; k--) {
      tension[k] = (tension[k] + cos[k + 1] * tension[k + 1]) / pivots[k];
    }
    for (let k = 0; k < n; k++) {
      ydot[k] = y[n + k];
      ydot[n + k] = timesC(load, k) + timesD(tension, k);
    }
  };
  return { y0: new Float64Array(2 * n), tspan: [0, 5], rhs };
}

/** The state of the beam of 40 segments at t = 5, from the IVP test set (Mazzia and Magherini, 2008). */
// prettier-ignore
export const BEAM_REFERENCE: readonly number[] = [
  -0.0057923665913, -0.016952985507, -0.02769103313, -0.038008156559, -0.047906168597,
  -0.057387104353, -0.066453273135, -0.07510730582, -0.083352197654, -0.091191346546,
  -0.098628587001, -0.10566822004, -0.11231503954, -0.11857435527, -0.12445201288,
  -0.12995441133, -0.13508851806, -0.13986188192, -0.1442826441, -0.14835954725,
  -0.1521019429, -0.15551979781, -0.15862369934, -0.16142486037, -0.16393512382,
  -0.16616696734, -0.16813350818, -0.16984850806, -0.17132637824, -0.17258218475,
  -0.1736316538, -0.17449117738, -0.17517781879, -0.17570931787, -0.17610409602,
  -0.17638126072, -0.17656060976, -0.17666263523, -0.17670852708, -0.17672017611,
  0.037473626809, 0.10991178801, 0.17983604745, 0.24724273056, 0.31212938204,
  0.3744947377, 0.43433860737, 0.49166203543, 0.54646778548, 0.59876097025,
  0.64854936113, 0.69584351691, 0.74065726685, 0.78300817479, 0.82291766588,
  0.86041103056, 0.89551755023, 0.92827082629, 0.95870893347, 0.98687478215,
  1.01281658, 1.0365877367, 1.0582468265, 1.0778578114, 1.095490222,
  1.1112191643, 1.1251252693, 1.1372945266, 1.1478180252, 1.156792132,
  1.1643188452, 1.1705059926, 1.1754674243, 1.1793230032, 1.1821985863,
  1.1842261112, 1.1855439098, 1.1862970842, 1.1866376189, 1.1867246151,
];
