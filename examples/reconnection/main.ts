// npm run example -- examples/reconnection/main.ts [harris | force-free] [ny] [nz] [seconds] [picture.svg]
import { solve } from 'gnomon-ode';
import { reconnection } from './problem.js';
import { readArguments, Report } from './report.js';

const { settings, picture } = readArguments(process.argv.slice(2));
const { problem, options, grid } = reconnection(settings);
const report: Report = new Report(grid, problem.y0, problem.tspan[1]);
const { final, stats } = solve(problem, { ...options, onStep: (t, y) => report.record(t, y) });
await report.finish(final, stats, picture);
