import fc from 'fast-check';
import { solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { RKC1, RKC2, RKL2 } from '../src/chebyshev/recurrences.js';
import { rock2Coefficients, rockScheme } from '../src/rock/coefficients.js';
import published from './data/rock2.json' with { type: 'json' };
import { amplification, distance, sampleInterval } from './support.js';

const from = (least: number) => Array.from({ length: 201 - least }, (_, i) => least + i);
const FAMILIES = [
  {
    method: 'rock2',
    variant: 'plain',
    least: 3,
    interval: (s: number) => rockScheme(s, false).interval,
    share: 0.68,
  },
  {
    method: 'rock2',
    variant: 'damped',
    least: 3,
    interval: (s: number) => rockScheme(s, true).interval,
    share: 0.432,
  },
  { method: 'rkc2', least: 2, interval: RKC2.interval, share: 0.48 },
  { method: 'rkl2', least: 2, interval: RKL2.interval, share: 0.5 },
  { method: 'rkc1', least: 1, interval: RKC1.interval, share: 1.93 },
];

it.each(Object.entries(published.byStages))(
  'generates the published ROCK2 of %s stages',
  (s, table) => {
    const { mu, kappa, c, sigma, tau } = rock2Coefficients(Number(s));
    const damped = rockScheme(Number(s), true);
    const ours = [
      ...mu.slice(1),
      ...kappa.slice(1),
      ...c,
      sigma,
      tau,
      damped.alpha,
      damped.sigma,
      damped.tau,
    ];
    const { alpha, sigmaAlpha, tauAlpha } = table;
    const theirs = [
      ...table.mu,
      ...table.kappa,
      ...table.c,
      table.sigma,
      table.tau,
      alpha,
      sigmaAlpha,
      tauAlpha,
    ];
    expect(distance(ours, theirs)).toBeLessThan(1e-11);
  },
);

describe.each(FAMILIES)(
  '$method $variant, for every stage count',
  ({ method, variant, least, interval, share }) => {
    it('meets the order conditions', () => {
      // The components are the elementary weights of the two trees, and the quadrature of t.
      const conditions = method === 'rkc1' ? [1] : [1, 1 / 2, 1 / 2];
      for (const stages of from(least)) {
        const { final } = solve(
          { y0: [0, 0, 0], tspan: [0, 1], rhs: (t, y) => [1, y[0], t], spectralRadius: 0 },
          { method, fixedStep: 1, stabilised: { stages, variant: variant as 'plain' } },
        );
        expect(distance(conditions, final), `${stages} stages`).toBeLessThan(1e-11);
      }
    });

    it('is stable on its interval, with bounded stages', () => {
      for (const stages of from(least)) {
        const zs = sampleInterval(interval(stages), 3 * stages + 7);
        const { largest, largestStage } = amplification(method, zs, { stages, variant });
        expect(interval(stages), `${stages} stages`).toBeGreaterThanOrEqual(share * stages ** 2);
        expect(largest, `${stages} stages`).toBeLessThan(1 + 1e-9);
        expect(largestStage, `${stages} stages`).toBeLessThan(1 + 1e-9);
      }
    });
  },
);

describe('super-time-stepping', () => {
  it('has the polynomial of the recurrence', () => {
    for (let stages = 1; stages <= 10; stages++) {
      const zs = sampleInterval(RKC1.interval(stages), 50);
      const [product, recurrence] = ['super-time-stepping', 'rkc1'].map(
        (method) => amplification(method, zs, { stages }).final,
      );
      expect(distance(product, recurrence)).toBeLessThan(1e-12);
    }
  });

  it('loses to round-off where the recurrence does not', () => {
    // An eigenvector of the Laplacian: all of the other modes come from rounding.
    const [n, stages] = [50, 40];
    const y0 = Array.from({ length: n }, (_, i) => Math.sin((2 * Math.PI * i) / n));
    const h = RKC1.interval(stages) / 4.1;
    const z = -4 * h * Math.sin(Math.PI / n) ** 2;
    const w0 = 1 + 0.05 / stages ** 2;
    const angle = Math.acosh(w0);
    const w1 = Math.sinh(angle) / (stages * Math.tanh(stages * angle));
    const factor = Math.cos(stages * Math.acos(w0 + w1 * z)) / Math.cosh(stages * angle);
    const error = (method: string) => {
      const rhs = (_t: number, y: Float64Array) =>
        y.map((u, i) => y[(i + 1) % n] - 2 * u + y[(i + n - 1) % n]);
      const { final } = solve(
        { y0, tspan: [0, h], rhs, spectralRadius: 4 },
        { method, fixedStep: h, stabilised: { stages } },
      );
      return distance(
        final,
        y0.map((u) => factor * u),
      );
    };
    expect(error('rkc1')).toBeLessThan(1e-11);
    expect(error('super-time-stepping')).toBeGreaterThan(1);
  });
});

it("pirock is stable on y' = (p + iq + r) y, with the stages that it chooses", () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const uniform = fc.noBias(fc.integer({ min: 0, max: 1000 })).map((k) => k / 1000);
  const property = fc.property(
    uniform,
    uniform,
    uniform,
    share,
    fc.boolean(),
    (a, b, c, inside, reacts) => {
      const radius = 0.1 * 10 ** (5 * a * a);
      const [p, q, r] = [
        -radius * (1 - inside),
        Math.sqrt(3) * b,
        reacts ? -(10 ** (10 * c - 1)) : 0,
      ];
      const { final } = solve(
        {
          y0: [1, 0],
          tspan: [0, 1],
          cellSize: 1,
          diffusion: (_t, y) => [p * y[0], p * y[1]],
          advection: (_t, y) => [-q * y[1], q * y[0]],
          reaction: (_t, y) => [r * y[0], r * y[1]],
          spectralRadius: { diffusion: radius, advection: q },
        },
        { fixedStep: 1 },
      );
      expect(Math.hypot(...final)).toBeLessThan(1 + 1e-6);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 1500 });
});
