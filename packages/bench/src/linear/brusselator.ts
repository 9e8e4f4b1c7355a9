import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Statistics } from 'gnomon-ode';
import { rounded } from '../timing.js';

interface Run {
  seconds: number;
  peakMiB: number;
  stats: Statistics;
  final: number[];
}

const CHOICES: readonly string[] = ['sparse', 'gmres ilu0'];

function runAlone(size: number, choice: string): Run {
  const program = fileURLToPath(new URL('./brusselator-program.js', import.meta.url));
  const args = [program, String(size), ...choice.split(' ')];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28 }));
}

/** The stiff Brusselator on `size` x `size` cells, by sparse LU and by preconditioned GMRES. */
export function measureBrusselator(size: number): object[] {
  const runs = CHOICES.map((choice) => runAlone(size, choice));
  const direct = runs[0].final;
  return runs.map(({ seconds, peakMiB, stats, final }, k) => ({
    solver: CHOICES[k],
    cpuSeconds: rounded(seconds),
    peakMiB: rounded(peakMiB),
    steps: stats.steps,
    factorizations: stats.factorizations,
    linearIterations: stats.linearIterations,
    relativeDifference: rounded(
      final.reduce((most, x, i) => Math.max(most, Math.abs(x / direct[i] - 1)), 0),
    ),
  }));
}
