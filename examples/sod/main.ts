// npm run example -- examples/sod/main.ts [cells] [picture.svg]
import { writeFileSync } from 'node:fs';
import { InputError, solve } from 'gnomon-ode';
import { gasProfile, sod, type GasState } from './problem.js';
import { riemannSolution } from './riemann.js';

const [cellsText = '256', picture]: string[] = process.argv.slice(2);
const cells: number = Number(cellsText);
if (!(Number.isInteger(cells) && cells > 0))
  throw new InputError('cells', 'give a positive integer.');

/** The initial jump is spread over 2.56 cells, as in the paper. */
const smoothing: number = 2.56 / cells;
const { final, stats } = solve(sod(cells, smoothing), {
  method: 'pirock',
  rtol: 1e-3,
  atol: 1e-3,
  saveAt: 'end',
});
const x: number[] = Array.from({ length: cells }, (_, i) => (i + 0.5) / cells);
const computed: GasState[] = gasProfile(final);
const exact: GasState[] = x.map(riemannSolution(0.2).at);
const fields: (keyof GasState)[] = ['density', 'velocity', 'pressure'];

console.log(`Sod's shock tube on ${cells} cells, by PIROCK at tolerance 1e-3`);
console.log(`  ${stats.steps} steps of up to ${stats.maxStages} stages`, stats.evaluations);
for (const field of fields) {
  const total = computed.reduce((sum, gas, i) => sum + Math.abs(gas[field] - exact[i][field]), 0);
  console.log(`  mean distance from the exact ${field}: ${(total / cells).toExponential(2)}`);
}

if (picture) {
  const { linePlot, plotGrid } = await import('gnomon-ode/cli');
  const panels = fields.map((field) =>
    linePlot({
      title: `${field} at t = 0.2`,
      x: { label: 'x', domain: [0, 1] },
      width: 380,
      height: 280,
      series: [
        { name: 'PIROCK', x, y: computed.map((gas) => gas[field]) },
        { name: 'exact', x, y: exact.map((gas) => gas[field]), line: 'dashed' },
      ],
    }),
  );
  writeFileSync(picture, plotGrid(panels, 3));
}
