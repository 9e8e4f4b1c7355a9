import runBrusselator from '../../../examples/parallel-brusselator/program.js';
import runHeat from '../../../examples/parallel-in-time/program.js';
import runFlow from '../../../examples/parallel-reacting-flow/program.js';
import { decisionCases, familyCases, mainCases } from './cases.js';
import { inTime } from './in-time.js';
import { preconditioning, subcycling, trafficOfSteps } from './local-work.js';
import { messages } from './messages.js';
import { unevenWidths } from './rod.js';

const all = (cases, comm) =>
  Object.fromEntries(Object.entries(cases).map(([name, run]) => [name, run(comm)]));

const groups = {
  messages,
  main: (comm) => all(mainCases, comm),
  brusselator: (comm) =>
    runBrusselator(comm, { size: 23, rows: unevenWidths(comm.size), end: 0.03 }),
  flow: (comm) =>
    runFlow(comm, { size: 10, end: 0.03, split: comm.size === 2 ? [[3, 7], 1, 1] : undefined }),
  decisions: (comm) => all(decisionCases, comm),
  families: (comm) => all(familyCases, comm),
  subcycling,
  preconditioning,
  traffic: trafficOfSteps,
  inTime,
  heat: (comm) => [128, 512, 2048].map((steps) => runHeat(comm, { steps, points: 15 })),
};

export default (comm, names) => Object.fromEntries(names.map((name) => [name, groups[name](comm)]));
