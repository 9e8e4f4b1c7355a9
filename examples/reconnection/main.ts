// npm run example -- examples/reconnection/main.ts [ny] [nz] [seconds] [picture.svg]
import { writeFileSync } from 'node:fs';
import { solve } from 'gnomon-ode';
import { electronTemperature, largestMagnitude, protonOutflow } from './diagnostics.js';
import { History } from './history.js';
import { reconnection } from './problem.js';

const REPORTS: number = 9;
const [ny = 60, nz = 32, end = 180]: number[] = process.argv.slice(2, 5).map(Number);
const picture: string | undefined = process.argv[5];
const { problem, grid } = reconnection({ ny, nz, end });
const history: History = new History(grid, problem.y0);
let reported: number = 0;

function onStep(t: number, y: Float64Array): void {
  history.record(t, y);
  const due = Math.floor((t / end) * REPORTS);
  if (due === reported) return;
  reported = due;
  const columns = [
    t.toFixed(1),
    largestMagnitude(electronTemperature(grid, y)).toFixed(0),
    largestMagnitude(protonOutflow(grid, y)).toFixed(0),
    ...history.ratios.map((ratios) => ratios[ratios.length - 1].toFixed(4)),
  ];
  console.log(columns.map((text) => text.padStart(12)).join(''));
}

console.log(`Reconnection of H, H⁺, He, He⁺ and electrons on ${ny} × ${nz} cells, by PIROCK`);
console.log('       t (s)  top Te (K)  top uz (m/s)  helium flux ratio at 1.7 and 1.9 Mm');
const { final, stats } = solve(problem, { rtol: 1e-3, atol: 1e-3, saveAt: 'end', onStep });
const work: string = `${stats.steps} steps of up to ${stats.maxStages} stages`;
// At first there is hardly a flow, and friction has yet to drag the helium along.
const settled: number = history.times.findIndex((t) => t >= end / REPORTS);
const ratios: number[] = history.ratios.flatMap((row) => row.slice(settled)).sort((a, b) => a - b);
console.log(`${work}, and ${stats.rejectedSteps} rejected`, stats.evaluations);
console.log(`largest drift of an element's mass: ${history.massDrift.toExponential(1)}`);
console.log(`largest Δy ∇·B / B0: ${history.divergence.toExponential(1)}`);
const range: string = `${ratios[0].toFixed(4)} to ${ratios[ratios.length - 1].toFixed(4)}`;
console.log(`helium flux ratio from ${history.times[settled].toFixed(1)} s on: ${range}`);

if (picture) {
  const { drawReconnection } = await import('./picture.js');
  writeFileSync(picture, drawReconnection(grid, final, history));
}
