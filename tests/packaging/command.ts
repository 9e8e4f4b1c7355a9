import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { repository } from '../support/doc-blocks.js';
import { run } from './project.js';

/** Its `RetryStep` works only if it is the very class that the command's library knows. */
const PROBLEM = (library: string) => `import { RetryStep, type Problem } from '${library}';
import { rate } from './données du modèle.js';
export const options = { initialStep: 1 };
export default { y0: [1], tspan: [0, 1], names: ['quantité'], rhs(t, y, ydot) {
  if (y[0] < 0) throw new RetryStep();
  ydot[0] = -rate * y[0];
} } satisfies Problem;
`;

/** Runs every command in a project that has installed it, as its user would. */
export function expectCommandWorks(project: string, library = 'gnomon-ode') {
  const command = (...args: string[]) => run(project, 'npx', '--no', '--', 'gnomon-ode', ...args);
  const read = (name: string) => readFileSync(join(project, name), 'utf8');
  const problem = 'mon problème.ts';
  writeFileSync(join(project, problem), PROBLEM(library));
  writeFileSync(join(project, 'données du modèle.ts'), 'export const rate: number = 2;');
  writeFileSync(join(project, 'départ.csv'), '\ufeffquantité\r\n1,5\r\n');
  cpSync(`${repository}examples/problems/heun3.json`, join(project, 'méthode.json'));

  expect(command('--version')).toMatch(/^\d+\.\d+\.\d+/);
  expect(command('methods', '--family', 'rosenbrock')).toMatch(/^rodas5p +rosenbrock +5 +4/m);

  const output = ['--save-every', '0.5', '--out', 'résultat.csv', '--checkpoint', 'état'];
  command('solve', problem, ...output, '--initial', 'départ.csv');
  command('solve', problem, ...output, '--resume', '--tspan', '0,2', '--plot', 'tracé.svg');
  const [header, ...rows] = read('résultat.csv').trim().split('\n');
  expect(header).toBe('t,quantité');
  expect(rows.map((row) => row.split(',').map(Number))).toEqual(
    [0, 0.5, 1, 1.5, 2].map((t) => [t, expect.closeTo(1.5 * Math.exp(-2 * t), 4)]),
  );
  expect(read('tracé.svg')).toContain('>quantité</text>');

  const report = command('check', 'méthode.json', '--json', '--plot', 'région.svg');
  expect(JSON.parse(report)).toMatchObject({ order: 3, embeddedOrder: 2 });
  expect(read('région.svg')).toContain('Re(hλ)');

  const ranking = command(
    'compare',
    problem,
    '--methods',
    'dop853,méthode.json',
    '--time-limit',
    '30',
  );
  expect(ranking.match(/^[12] /gm)).toHaveLength(2);
  expect(read('mon problème-compare.svg')).toContain('>méthode.json</text>');
}
