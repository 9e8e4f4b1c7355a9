import { createIntegrator, restoreIntegrator, RetryStep, solve, timeSeries } from 'gnomon-ode';
import { compile } from 'gnomon-ode/compile';
import { simdSpace } from 'gnomon-ode/nvector';
import { describe, expect, it } from 'vitest';
import { compiledTermOf } from '../src/internal.js';
import { compiled, expectClose, output, wave } from './support.js';

const TIGHT = { rtol: 1e-9, atol: 1e-11 };

/** y' = −k y for each component. */
function decay(n: number) {
  const rhs = (_t, y, out, p) => {
    for (let i = 0; i < y.length; i++) out[i] = -p.k * y[i];
  };
  return { y0: wave(n), tspan: [0, 1], params: { k: 1 }, rhs };
}

describe.each([3, 200])('with %i unknowns', (n) => {
  const decayed = (exponent: number) => wave(n).map((x) => x * Math.exp(-exponent));

  it.each(['tsitouras5', 'verner8', 'rodas5p', 'bdf', 'radau-iia5'])(
    '%s takes other params with no compiling',
    (method) => {
      const fast = compile(decay(n));
      expectClose(
        solve({ ...fast, params: { k: 2 } }, { ...TIGHT, method }).final,
        decayed(2),
        1e-7,
      );
      const term = compiledTermOf(fast.rhs);
      expect(term.codeFor(0, wave(n), { k: 3 })).toBe(term.first.code);
    },
  );

  it('an event may change params and y', () => {
    const apply = (_t, y, p) => {
      p.k = 3;
      for (let i = 0; i < y.length; i++) y[i] *= Math.E;
    };
    const events = [{ when: (t) => t - 0.5, apply }];
    expectClose(solve(compile(decay(n)), { ...TIGHT, events }).final, decayed(0.5 + 1.5 - 1), 1e-7);
  });

  it.each(['verner8', 'rodas5p'])(
    'a checkpoint of %s resumes to the same bits after compiling anew',
    (method) => {
      const whole = createIntegrator(compile(decay(n)), { ...TIGHT, method });
      for (let k = 0; k < 3; k++) whole.step();
      const resumed = restoreIntegrator(compile(decay(n)), whole.checkpoint(), {
        ...TIGHT,
        method,
      });
      for (const integrator of [whole, resumed]) while (integrator.t < 1) integrator.step();
      expect([...resumed.y]).toEqual([...whole.y]);
      expect(resumed.stats).toEqual(whole.stats);
    },
  );

  it('a throw reaches the solver as what was thrown', () => {
    let problem = { ...decay(n), params: { k: 40 } };
    const rhs = (t, y, out, p) => {
      if (y[0] < 0) throw new RetryStep('negative');
      if (t > 2) throw new RangeError('too late');
      for (let i = 0; i < y.length; i++) out[i] = -p.k * y[i];
    };
    problem = compile({ ...problem, rhs });
    const options = { method: 'tsitouras5', initialStep: 0.5 };
    expect(solve(problem, options).final[0]).toBeLessThan(1e-5);
    expect(() => solve({ ...problem, tspan: [0, 3] }, options)).toThrow(new RangeError('too late'));
  });

  it('an index that leaves its range later is an error', () => {
    const fast = compiled((t, _y, out) => void (out[Math.floor(t * t * out.length)] = 1), { n });
    expect(() => solve({ ...fast, tspan: [0, 2] }, { method: 'tsitouras5' })).toThrow(
      /`out\[Math.floor.*out of range/,
    );
  });
});

describe('a variable that changes behind a compiled term is an error', () => {
  function tank() {
    let inflow = 1;
    const rhs = (_t, y) => [inflow - y[0]];
    return {
      problem: compile({ y0: [0], tspan: [0, 1], rhs }, { scope: { inflow } }),
      shut: () => void (inflow = 0),
    };
  }
  const message = /seems to have changed. Put what changes in params/;

  it('between two solves', () => {
    const { problem, shut } = tank();
    solve(problem);
    shut();
    expect(() => solve(problem)).toThrow(message);
  });

  it('in an event', () => {
    const { problem, shut } = tank();
    expect(() => solve(problem, { events: [{ at: [0.9], apply: shut }] })).toThrow(message);
  });

  it('in onStep', () => {
    const { problem, shut } = tank();
    const onStep = (t) => void (t > 0.3 && shut());
    expect(() => solve(problem, { onStep })).toThrow(message);
  });

  it('between two calls of an integrator', () => {
    const { problem, shut } = tank();
    const integrator = createIntegrator(problem);
    integrator.advanceTo(0.5);
    shut();
    expect(() => integrator.advanceTo(1)).toThrow(message);
  });
});

it('checks a term against its function only now and then', () => {
  const calls = [];
  const counting = Object.defineProperty({}, 'k', { get: () => calls.push(0) && 1 });
  const problem = compile(
    { y0: [1], tspan: [0, 1], rhs: (_t, y) => [-counting.k * y[0]] },
    { scope: { counting } },
  );
  const { stats } = solve(problem, {
    method: 'tsitouras5',
    maxStep: 1e-3,
    onStep: () => undefined,
  });
  expect(calls.length).toBeLessThan(stats.steps / 10);
});

it('never touches the vectors beside its own', () => {
  const space = simdSpace(41);
  const [before, y, out, after] = [0, 1, 2, 3].map(() => space.create().fill(5));
  const rhs = (t, y, out) => {
    for (let i = 0; i < y.length; i++) out[i + Math.trunc(t)] = y[i] + 1;
  };
  const fast = compiled(rhs, { n: 41, backEnd: 'wasm' });
  for (const t of [-50, -1, 1, 50, 2 ** 29, 2 ** 32, NaN])
    expect(() => fast.rhs(t, y, out)).toThrow(/out of range/);
  expect(() => fast.rhs(0, y, out.subarray(1))).toThrow(/length 40, and needs 41/);
  expect([...before, ...y, ...after].every((x) => x === 5)).toBe(true);
  fast.rhs(0, y, out);
  expect(out.every((x) => x === 6)).toBe(true);
  space.dispose();
});

it('compiles again for params of another shape, unless the sparsity would not hold', () => {
  const rhs = (t, y, out, p) => void (out[0] = p.drive(t) * y[p.at]);
  const params = { at: 1, drive: timeSeries([0, 1], [0, 2]) };
  const fast = compiled(rhs, { params });
  const y = wave(4);
  expect(output(fast.rhs, 0.5, y, { at: 1, drive: timeSeries([0, 1], [0, 4]) })[0]).toBe(2 * y[1]);
  expect(output(fast.rhs, 0.5, y, { at: 1, drive: (t) => 8 * t })[0]).toBe(4 * y[1]);
  expect(() => output(fast.rhs, 0.5, y, { ...params, at: 2 })).toThrow(
    /params.at has changed which unknowns/,
  );
  expect(output(fast.rhs, 0.5, y)[0]).toBe(y[1]);
});

describe('every kind of term', () => {
  const part = (_t, y, _out, p) => y.map((x) => -p.k * x);
  const start = { y0: (p) => [p.k, 2], tspan: [0, 1], params: { k: 0.5 } };

  it.each([
    ['ark436l2sa', 2, { explicit: part, implicit: part }],
    [
      'imex-mri-sr32',
      4,
      { explicit: part, implicit: part, fast: { explicit: part, implicit: part } },
    ],
    ['pirock', 3, { diffusion: part, advection: part, reaction: part, cellSize: 1 }],
    ['rodas5p', 3, { parts: [part, { explicit: part, implicit: part }] }],
    ['rodas5p', 2, { explicit: part, operator: (_t, _y, v, _out, p) => v.map((x) => -p.k * x) }],
    [
      'rodas5p',
      2,
      { explicit: part, matrix: (_t, _y, G, p) => [0, 1].forEach((i) => G.set(i, i, -p.k)) },
    ],
    [
      'radau-iia5',
      0.5,
      {
        rhs: part,
        mass: [
          [2, 0],
          [0, 2],
        ],
      },
    ],
  ])('solves with %s (%#)', (method, count, terms) => {
    const { final } = solve(compile(compile({ ...start, ...terms })), {
      method,
      rtol: 1e-7,
      atol: 1e-9,
    });
    expectClose(
      final,
      [0.5, 2].map((x) => x * Math.exp(-0.5 * count)),
      1e-5,
    );
  });

  it.each([{}, { drift: (_t, _u, v) => v }])('solves a damped oscillator', (drift) => {
    const problem = compile({
      ...{ u0: [1], v0: [-1], tspan: [0, 1], params: { k: 5 }, ...drift },
      force: (_t, u, out, p) => void (out[0] = -p.k * u[0]),
      damping: (_t, _u, v) => [-2 * v[0]],
    });
    expect(problem.sparsity).toEqual({
      drift: { pattern: [[1], []] },
      force: { pattern: [[], [0]] },
      damping: { pattern: [[], [1]] },
    });
    for (const method of [undefined, 'rodas5p']) {
      expect(solve(problem, { ...TIGHT, method }).final[0]).toBeCloseTo(Math.cos(2) / Math.E, 6);
    }
  });
});
