import { expect, it } from 'vitest';
import { build, hasMpi, runNode } from './launch.js';

const FLOW = {
  name: 'parallel-reacting-flow',
  module: 'program',
  args: ['6'],
  report: /6³ cells, [1-9]\d* slow steps/,
};

it.each([
  FLOW,
  ...(hasMpi ? [{ ...FLOW, ranks: 2 }] : []),
  { name: 'parallel-brusselator', module: 'program', args: ['16'], report: /mean of v is \d/ },
  { name: 'parallel-in-time', module: 'program', args: ['2', '256'], report: /^256 steps: \d/ },
  { name: 'parallel-ensemble', module: 'member', args: [], report: /rho = 28: [1-9]\d* switches/ },
])(
  'the example $name runs and reports (case %#)',
  async ({ name, module, args, report, ranks }) => {
    const folder = build(name, [`examples/${name}/main.ts`, `examples/${name}/${module}.ts`]);
    const { status, stdout, stderr } = await runNode([`${folder}/main.js`, ...args], { ranks });
    expect(status, stderr).toBe(0);
    expect(stdout).toMatch(report);
  },
);
