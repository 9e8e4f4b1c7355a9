import { brusselator1d } from '../../../../examples/brusselator-1d/problem.js';
import { brusselator2d } from '../../../../examples/brusselator-2d/problem.js';
import { brusselatorMultirate } from '../../../../examples/brusselator-multirate/problem.js';
import { allenCahn, bandBrusselator } from '../peers/problems/diffusive.js';
import { diurnal } from '../peers/problems/diurnal.js';
import { lorenz96 } from '../peers/problems/non-stiff.js';
import { type Model, restated } from './model.js';

function bandModel(points: number): Model {
  return restated(bandBrusselator(points), {
    params: { k: 0.02 * (points + 1) ** 2 },
    rhs: (_t, y, out, { k }) => {
      const n = y.length;
      for (let i = 0; i < n; i += 2) {
        const u = y[i];
        const v = y[i + 1];
        const uSides = (i > 0 ? y[i - 2] : 1) + (i < n - 2 ? y[i + 2] : 1);
        const vSides = (i > 0 ? y[i - 1] : 3) + (i < n - 2 ? y[i + 3] : 3);
        out[i] = 1 + u * u * v - 4 * u + k * (uSides - 2 * u);
        out[i + 1] = 3 * u - u * u * v + k * (vSides - 2 * v);
      }
    },
  });
}

function imexModel(points: number): Model {
  return restated(brusselator1d(points), {
    params: { a: 0.6, b: 2, stiffness: 1e5, k: 0.025 * (points - 1) ** 2 },
    explicit: (_t, y, out, { a }) => {
      for (let i = 3; i < y.length - 3; i += 3) {
        const u = y[i];
        const exchange = y[i + 2] * u - y[i + 1] * u * u;
        out[i] = a - u - exchange;
        out[i + 1] = exchange;
        out[i + 2] = -y[i + 2] * u;
      }
    },
    implicit: (_t, y, out, { b, stiffness, k }) => {
      for (let i = 3; i < y.length - 3; i++) out[i] = k * (y[i - 3] - y[i] + (y[i + 3] - y[i]));
      for (let i = 5; i < y.length - 3; i += 3) out[i] += (b - y[i]) * stiffness;
    },
    linear: { implicit: true },
  });
}

function multirateModel(points: number): Model {
  return restated(brusselatorMultirate('constant', points), {
    params: {
      a: 0.6,
      b: 2,
      stiffness: 100,
      wind: 0.0005 * (points - 1),
      k: 0.01 * (points - 1) ** 2,
    },
    explicit: (_t, y, out, { wind }) => {
      for (let i = 3; i < y.length - 3; i++) out[i] = wind * (y[i + 3] - y[i - 3]);
    },
    implicit: (_t, y, out, { k }) => {
      for (let i = 3; i < y.length - 3; i++) out[i] = k * (y[i - 3] - 2 * y[i] + y[i + 3]);
    },
    fast: (_t, y, out, { a, b, stiffness }) => {
      for (let i = 3; i < y.length - 3; i += 3) {
        const u = y[i];
        const w = y[i + 2];
        const exchange = w * u - u * u * y[i + 1];
        out[i] = a - u - exchange;
        out[i + 1] = exchange;
        out[i + 2] = (b - w) * stiffness - w * u;
      }
    },
    linear: { implicit: true },
  });
}

function periodicModel(size: number): Model {
  const at = (i: number, j: number): number =>
    2 * (((j + size) % size) * size + ((i + size) % size));
  const terms: Partial<Model['problem']> = {
    params: { d: 0.1 * size ** 2, b: 2e7 },
    cellSize: 2,
    diffusion: (_t, y, out, { d }) => {
      for (let j = 0; j < size; j++) {
        for (let i = 0; i < size; i++) {
          for (let s = 0; s < 2; s++) {
            const sides =
              y[at(i - 1, j) + s] + y[at(i + 1, j) + s] + y[at(i, j - 1) + s] + y[at(i, j + 1) + s];
            out[at(i, j) + s] = d * (sides - 4 * y[at(i, j) + s]);
          }
        }
      }
    },
    reaction: (_t, y, out, { b }) => {
      for (let k = 0; k < y.length; k += 2) {
        const conversion = y[k] * (y[k] * y[k + 1] - b);
        out[k] = 1.3 + conversion - y[k];
        out[k + 1] = -conversion;
      }
    },
  };
  return restated(brusselator2d({ size }), terms, { size, at });
}

function diurnalModel(size: number): Model {
  const dx = 20 / (size - 1);
  const mixing = Float64Array.from(
    { length: size + 1 },
    (_, j) => (1e-8 * Math.exp(0.2 * (30 + (j - 0.5) * dx))) / (dx * dx),
  );
  const photolysis = (t: number, depth: number): number => {
    const sun = Math.sin((Math.PI * t) / 43200);
    return sun > 0 ? Math.exp(-depth / sun) : 0;
  };
  const rhs = (t: number, y: Float64Array, out: Float64Array): void => {
    const source = 2 * 3.7e16 * photolysis(t, 22.62);
    const q4 = photolysis(t, 7.601);
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) {
        const k = 2 * (j * size + i);
        const made = 1.63e-16 * 3.7e16 * y[k] - q4 * y[k + 1];
        const lost = 4.66e-16 * y[k] * y[k + 1];
        for (let m = k; m < k + 2; m++) {
          const west = y[i > 0 ? m - 2 : m + 2];
          const east = y[i < size - 1 ? m + 2 : m - 2];
          const below = y[j > 0 ? m - 2 * size : m + 2 * size];
          const above = y[j < size - 1 ? m + 2 * size : m - 2 * size];
          const vertical = mixing[j + 1] * (above - y[m]) - mixing[j] * (y[m] - below);
          const horizontal =
            (4e-6 / dx ** 2) * (west - 2 * y[m] + east) + (0.0005 / dx) * (east - west);
          out[m] = vertical + horizontal + (m === k ? source - made : made) - lost;
        }
      }
    }
  };
  return restated(diurnal(size), { rhs }, { size, dx, mixing, photolysis });
}

/** Allen and Cahn's equation: a five-point stencil, with no flux through the sides. */
export function stencilModel(size: number): Model {
  const d = 0.025 * size * size;
  const diffusion = (_t: number, y: Float64Array, out: Float64Array): void => {
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) {
        const k = j * size + i;
        const u = y[k];
        const west = i > 0 ? y[k - 1] : u;
        const east = i < size - 1 ? y[k + 1] : u;
        const south = j > 0 ? y[k - size] : u;
        const north = j < size - 1 ? y[k + size] : u;
        out[k] = d * (west + east + south + north - 4 * u) + u - u * u * u;
      }
    }
  };
  return restated(allenCahn(size), { diffusion, spectralRadius: 8 * d + 2 }, { size, d });
}

function ringModel(sites: number): Model {
  return restated(lorenz96(sites), {
    rhs: (_t, y, out) => {
      const n = y.length;
      for (let i = 0; i < n; i++)
        out[i] = (y[(i + 1) % n] - y[(i + n - 2) % n]) * y[(i + n - 1) % n] - y[i] + 8;
    },
  });
}

/** The problems on grids of the comparison with SUNDIALS, by their names and at their sizes there. */
export function gridModels(): Record<string, Model> {
  return {
    'brusselator-band': bandModel(1000),
    'brusselator-imex': imexModel(501),
    'brusselator-multirate': multirateModel(201),
    'brusselator-2d': periodicModel(48),
    diurnal: diurnalModel(20),
    'allen-cahn': stencilModel(128),
    'lorenz-96': ringModel(100_000),
  };
}
