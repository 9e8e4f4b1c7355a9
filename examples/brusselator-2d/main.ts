// npm run example -- examples/brusselator-2d/main.ts [size] [picture.svg]
import { writeFileSync } from 'node:fs';
import { InputError, solve } from 'gnomon-ode';
import { brusselator2d, type BrusselatorCase } from './problem.js';

const [sizeText = '100', picture]: string[] = process.argv.slice(2);
const size: number = Number(sizeText);
if (!(Number.isInteger(size) && size > 0)) throw new InputError('size', 'give a positive integer.');

/** Solves one case, and returns the field v at its end. */
function report(name: BrusselatorCase): { title: string; v: Float64Array } {
  const problem = brusselator2d({ size, case: name, patterns: false });
  const { final, stats } = solve(problem, {
    method: 'pirock',
    rtol: 1e-3,
    atol: 1e-3,
    saveAt: 'end',
  });
  const v = final.filter((_, k) => k % 2 === 1);
  const mean = v.reduce((sum, value) => sum + value) / v.length;
  const work = `${stats.steps} steps of up to ${stats.maxStages} stages`;
  console.log(`  ${name.padEnd(10)} mean v ${mean.toFixed(4)}, ${work}`, stats.evaluations);
  return { title: `${name}: v at t = ${problem.tspan[1]}`, v };
}

console.log(`The Brusselator on ${size} × ${size} points, by PIROCK at tolerance 1e-3`);
const cases: BrusselatorCase[] = ['stiff', 'advective', 'combined'];
const results: ReturnType<typeof report>[] = cases.map(report);

if (picture) {
  const { heatMap, plotGrid } = await import('gnomon-ode/cli');
  const panels = results.map(({ title, v }) =>
    heatMap({
      title,
      values: v,
      shape: [size, size],
      x: { label: 'x', domain: [0, 1] },
      y: { label: 'y', domain: [0, 1] },
      width: 340,
      height: 290,
    }),
  );
  writeFileSync(picture, plotGrid(panels, 3));
}
