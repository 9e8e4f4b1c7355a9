/** Stability functions, measured by one step of the real stepper on many test equations at once. */
import { solve, type Options } from 'gnomon-ode';

type TermName = 'diffusion' | 'advection' | 'reaction';

/** For each term, the real and imaginary part of hλ at point k. */
export type Rates = Partial<Record<TermName, (k: number) => readonly [re: number, im: number]>>;

/** The radius is understated, so that the stepper also takes the steps that are unstable. */
const RADIUS: number = 1;
const ONE_STEP: Options = { fixedStep: 1, saveAt: 'end', onWarning: () => {} };

/** |R| at each of `count` points, where y' is y times the sum of the terms' rates. */
export function amplification(count: number, rates: Rates, options: Options): Float64Array {
  const terms = Object.entries(rates).map(([name, rateAt]) => {
    const lambdas = Array.from({ length: count }, (_, k) => rateAt(k));
    const term = (_t: number, y: Float64Array, out: Float64Array): void => {
      lambdas.forEach(([re, im], k) => {
        out[2 * k] = re * y[2 * k] - im * y[2 * k + 1];
        out[2 * k + 1] = im * y[2 * k] + re * y[2 * k + 1];
      });
    };
    return [name, term] as const;
  });
  const { final } = solve(
    {
      tspan: [0, 1],
      y0: Float64Array.from({ length: 2 * count }, (_, i) => 1 - (i % 2)),
      ...Object.fromEntries(terms),
      ...(rates.reaction && { cellSize: 2 }),
      spectralRadius: Object.fromEntries(
        terms.filter(([name]) => name !== 'reaction').map(([name]) => [name, RADIUS]),
      ),
    },
    { ...ONE_STEP, ...options },
  );
  return Float64Array.from({ length: count }, (_, k) => Math.hypot(final[2 * k], final[2 * k + 1]));
}

/** The length of the stable interval of the negative real axis, to a ten-thousandth of `reach`. */
export function realInterval(reach: number, options: Options, others: Rates = {}): number {
  const count = 10_000;
  const spacing = reach / count;
  const rates: Rates = { ...others, diffusion: (k) => [-(k + 1) * spacing, 0] };
  return spacing * amplification(count, rates, options).findIndex((factor) => factor > 1 + 1e-9);
}

/** The factor by which an error in stage `stage`, from 1, has grown at the end of the step. */
export function errorGrowth(zs: Float64Array, stage: number, options: Options): Float64Array {
  // The solution is zero, but for an error in the slope that leads to that stage.
  const times: number[] = [];
  let error = NaN;
  const diffusion = (t: number, y: Float64Array, out: Float64Array): void => {
    if (t !== times.at(-1)) times.push(t);
    if (times.length === stage + 1) error = y[0];
    zs.forEach((z, k) => (out[k] = z * y[k] + Number(times.length === stage)));
  };
  const problem = { tspan: [0, 1], spectralRadius: RADIUS, y0: zs.map(() => 0), diffusion };
  return solve(problem, { ...ONE_STEP, ...options }).final.map((value) => Math.abs(value / error));
}
