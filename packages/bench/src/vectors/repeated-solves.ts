import { solve } from 'gnomon-ode';
import { settledUsage } from '../memory.js';
import { rounded } from '../timing.js';

/** How memory changed over many SIMD solves in a row. */
export interface GrowthFigures {
  solves: number;
  heapGrowthMB: number;
  residentGrowthMB: number;
}

/** Each solve uses about 100 kB of vectors, so that keeping them would show as a gigabyte. */
export function measureRepeatedSolves(solves: number = 10_000): GrowthFigures {
  const y0 = new Float64Array(1000).fill(1);
  const rhs = (_t: number, y: Float64Array, ydot: Float64Array): void => {
    for (let i = 0; i < y.length; i++) ydot[i] = -y[i];
  };
  const run = (count: number): void => {
    for (let i = 0; i < count; i++) {
      solve(
        { y0, tspan: [0, 0.1], rhs },
        { method: 'dormand-prince5', vectors: 'simd', saveAt: 'end' },
      );
    }
  };
  // Compiled code and the collector's own spaces reach their size first.
  run(2 * solves);
  const before = settledUsage();
  run(solves);
  const after = settledUsage();
  return {
    solves,
    heapGrowthMB: rounded((after.heapUsed - before.heapUsed) / 1e6),
    residentGrowthMB: rounded((after.rss - before.rss) / 1e6),
  };
}
