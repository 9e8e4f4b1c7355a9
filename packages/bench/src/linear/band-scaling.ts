import { solve } from 'gnomon-ode';
import { bandBrusselator } from '../peers/problems/diffusive.js';
import { rounded, sideBySide } from '../timing.js';

const SIZES: readonly number[] = [2000, 20_000, 200_000];

/** The time of a BDF step on a band problem, as its size grows tenfold. */
export function measureBandScaling(): object[] {
  const steps: Record<string, number> = {};
  const contenders = SIZES.map((size) => {
    const problem = bandBrusselator(size / 2);
    return [
      size,
      () => (steps[size] = solve(problem, { method: 'bdf', saveAt: 'end' }).stats.steps),
    ];
  });
  const times = sideBySide<string>(Object.fromEntries(contenders), { rounds: 3, batchMs: 150 });
  const perStep = SIZES.map((size) => (1000 * times[size]) / steps[size]);
  return SIZES.map((size, k) => ({
    size,
    steps: steps[size],
    microsecondsPerStep: rounded(perStep[k]),
    ...(k > 0 && { ratio: rounded(perStep[k] / perStep[k - 1]) }),
  }));
}
