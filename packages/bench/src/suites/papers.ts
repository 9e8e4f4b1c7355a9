import { solve } from 'gnomon-ode';
import { Channel } from '../../../../examples/channel-flow/problem.js';
import {
  CAHN_HILLIARD_STEPS,
  cahnHilliardErrors,
  PUBLISHED_ERRORS,
} from '../papers/cahn-hilliard-errors.js';
import { largestCfl, PUBLISHED_CFL } from '../papers/cfl-limits.js';
import { keplerEnergyErrors } from '../papers/kepler-energy.js';
import {
  cahnHilliardRelaxation,
  diffusionRelaxation,
  largestStableStep,
  REFERENCE_STEPS,
} from '../papers/stable-steps.js';
import { adaptiveErrors, TOLERANCES } from '../papers/tolerances.js';
import { rounded } from '../timing.js';

/** A reproduction prints its table, and says whether it agrees with its source. */
type Part = () => { agrees: boolean } & Record<string, unknown>;

function printRow(label: string, cells: readonly string[]): void {
  console.log(`  ${label.padEnd(21)}${cells.map((cell) => cell.padEnd(21)).join('')}`.trimEnd());
}

const cahnHilliard: Part = () => {
  console.log("\nCahn-Hilliard: relative errors at t = 1, with Ding's (2025) in brackets");
  printRow('steps', CAHN_HILLIARD_STEPS.map(String));
  const measure = cahnHilliardErrors();
  let [sameDigits, largestDeviation] = [0, 0];
  for (const [method, published] of Object.entries(PUBLISHED_ERRORS)) {
    const cells = CAHN_HILLIARD_STEPS.map((steps, k) => {
      const error = measure(method, steps);
      sameDigits += Number(rounded(error) === published[k]);
      largestDeviation = Math.max(largestDeviation, Math.abs(error / published[k] - 1));
      return `${error.toExponential(2)} (${published[k].toExponential(2)})`;
    });
    printRow(method, cells);
  }
  return { agrees: largestDeviation < 0.005, sameDigits, largestDeviation };
};

const stableSteps: Part = () => {
  console.log("\nLargest stable steps, with an independent program's in brackets");
  printRow('', ['diffusion, κ = 0.25', 'κ = 1', 'κ = 4', 'Cahn-Hilliard, ε = 1', 'ε = 0.5']);
  const cases = [...[0.25, 1, 4].map(diffusionRelaxation), ...[1, 0.5].map(cahnHilliardRelaxation)];
  let largestFactor = 1;
  for (const [method, reference] of Object.entries(REFERENCE_STEPS)) {
    const cells = cases.map((relaxation, k) => {
      const step = largestStableStep(relaxation, method);
      largestFactor = Math.max(largestFactor, step / reference[k], reference[k] / step);
      return `${Number.isInteger(step) ? step : rounded(step)} (${reference[k]})`;
    });
    printRow(method, cells);
  }
  return { agrees: largestFactor <= 2, largestFactor };
};

const channelFlow: Part = () => {
  console.log('\nChannel flow to t = 10: the largest divergence at the steps and between them');
  const channel = new Channel(40, 16);
  let largest = 0;
  for (const linearSolver of ['sparse', 'gmres']) {
    const { t, at } = solve(
      { ...channel.problem(), tspan: [0, 10] },
      { linearSolver, rtol: 1e-3, atol: 1e-3, dense: true },
    );
    const times = Array.from(t).flatMap((time, k) => [time, (time + (t[k + 1] ?? time)) / 2]);
    const divergence = Math.max(...times.map((time) => channel.divergence(at(time))));
    largest = Math.max(largest, divergence);
    printRow(linearSolver, [divergence.toExponential(1)]);
  }
  return { agrees: largest < 1e-11, largest };
};

const cfl: Part = () => {
  console.log('\nNonlinear wave: largest CFL numbers (Cordero-Carrión and Cerdá-Durán, Table 6)');
  printRow('', ['100 points', '500 points', 'paper']);
  let agrees = true;
  for (const [method, published] of Object.entries(PUBLISHED_CFL)) {
    const limits = [largestCfl(method, 100), largestCfl(method, 500), published];
    agrees &&= limits.every((limit) => limit === published);
    printRow(
      method,
      limits.map((limit) => (limit === 0 ? 'none' : limit.toFixed(1))),
    );
  }
  return { agrees };
};

const kepler: Part = () => {
  console.log('\nKepler, eccentricity 0.6, h = 0.02: the largest energy error of 10,000 orbits');
  printRow('', ['first 100 orbits', 'last 100 orbits', 'all']);
  let agrees = true;
  for (const method of ['leapfrog', 'mclachlan4', 'yoshida6', 'pirk4']) {
    const { first, last, all } = keplerEnergyErrors(method, 10_000, 0.02);
    // pirk4 is not symplectic, and shows what drift looks like.
    if (method !== 'pirk4') agrees &&= all < 1.1 * first;
    printRow(
      method,
      [first, last, all].map((error) => error.toExponential(2)),
    );
  }
  return { agrees };
};

const tolerances: Part = () => {
  console.log('\nThe default methods: the final error over the tolerance');
  const line = (cells: string[]): string[] => [cells.map((cell) => cell.padEnd(7)).join('')];
  printRow('', line(TOLERANCES.map((tolerance) => tolerance.toExponential())));
  const rows = Object.entries(adaptiveErrors());
  for (const [name, ratios] of rows) printRow(name, line(ratios.map((ratio) => ratio.toFixed(2))));
  const largest = Math.max(...rows.flatMap(([, ratios]) => ratios));
  return { agrees: largest <= 20, largest };
};

const PARTS: Readonly<Record<string, Part>> = {
  'cahn-hilliard': cahnHilliard,
  'stable-steps': stableSteps,
  channel: channelFlow,
  cfl,
  kepler,
  tolerances,
};

/** The long reproductions of the semi-IMEX and PIRK papers: those that are named, or all. */
export default function papers(names: string[]): object {
  const known = Object.keys(PARTS);
  if (!names.every((name) => known.includes(name))) {
    console.error(`Usage: npm run bench -- papers [${known.join(' | ')}]...`);
    process.exitCode = 2;
    return {};
  }
  const figures = (names.length > 0 ? names : known).map((name) => [name, PARTS[name]()] as const);
  const misses = figures.filter(([, { agrees }]) => !agrees).map(([name]) => name);
  console.log(misses.length === 0 ? '\nAll agree.' : `\nThese disagree: ${misses.join(', ')}.`);
  if (misses.length > 0) process.exitCode = 1;
  return Object.fromEntries(figures);
}
