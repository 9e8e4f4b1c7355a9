import { expect, it } from 'vitest';
import { csvRows, workspace } from './command.js';

const { run } = workspace({
  'decay.ts': `const rates: number[] = [1, 2];
    function loss(i: number, x: number): number { return rates[i] * x; }
    const model = (gain: number) => ({ y0: [1, 1], tspan: [0, 1], params: { k: 1 },
      rhs: (t, y, out, p) => y.map((x, i) => -gain * p.k * loss(i, x)) });
    export const scope = { gain: 0.5 };
    export default model(scope.gain);`,
  'random.mjs': 'export default { y0: [1], tspan: [0, 1], rhs: () => [Math.random()] };',
});

it('--compile finds the names at the top of a file, and those of its export scope', async () => {
  const { status, stdout } = await run(
    'solve decay.ts --compile --param k=2 -m rodas5p --rtol 1e-9',
  );
  expect(status).toBe(0);
  const [, ...final] = csvRows(stdout).at(-1);
  final.forEach((y, i) => expect(y).toBeCloseTo(Math.exp(-1 - i), 7));
});

it('--compile quotes what it cannot compile', async () => {
  const { status, stderr } = await run('solve random.mjs --compile');
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/rhs: cannot compile `Math.random\(\)`/);
});
