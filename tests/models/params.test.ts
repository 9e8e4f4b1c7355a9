import { createIntegrator, restoreIntegrator, solve, timeSeries } from 'gnomon-ode';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { expectNear, failure, refusal } from '../support/assertions.js';
import { codes, model, quiet, solvers } from '../support/models.js';

const decay = (params) => model([1], [0, 4], (_t, y, p) => [-p.k * y[0]], { params });

describe('params', () => {
  const params = { k: 2 };
  const seen = new Set();
  /** A callback that checks its last argument, and notes that it was called. */
  const spy = (name, count, body = () => undefined) =>
    Object.defineProperty(
      (...args) => {
        expect([args.length, args.at(-1)], name).toEqual([count + 1, params]);
        seen.add(name);
        return body(...args);
      },
      'length',
      { value: count + 1 },
    );
  const slope = (name) => spy(name, 3, (_t, y, ydot, p) => void (ydot[0] = -p.k * y[0]));
  const span = { tspan: [0, 1], params, y0: spy('y0', 0, (p) => [p.k]) };

  it.each([
    [
      'rodas5p',
      {
        rhs: slope('rhs'),
        jacobian: spy('jacobian', 3, (_t, _y, J, p) => J.set(0, 0, -p.k)),
        timeDerivative: spy('timeDerivative', 3),
        mass: spy('mass', 2, (_t, M) => M.set(0, 0, 1)),
      },
    ],
    [
      'rock2',
      {
        diffusion: slope('diffusion'),
        spectralRadius: { diffusion: spy('spectralRadius', 2, () => 2) },
      },
    ],
    ['semi-imex2l', { matrix: spy('matrix', 3, (_t, _y, G, p) => G.set(0, 0, -p.k)) }],
    ['mri-gark-erk45a', { explicit: spy('explicit', 3), fast: { implicit: slope('fast') } }],
  ])('reach every callback of a problem under %s', (method, fields) => {
    seen.clear();
    expectNear(solve({ ...span, ...fields }, { method }).final[0], 2 * Math.exp(-2), 1e-4);
    expect([...seen].sort()).toEqual(['y0', ...Object.keys(fields)].sort());
  });

  it('reach the callbacks of waves, Krylov solvers, events and hooks', () => {
    seen.clear();
    const force = spy('force', 3, (_t, u, out, p) => void (out[0] = -p.k * u[0]));
    const wave = {
      tspan: [0, 1],
      params,
      u0: spy('u0', 0, () => [1]),
      v0: [0],
      force,
      damping: spy('damping', 4),
    };
    const events = [{ when: spy('when', 2, (t) => t - 0.5), apply: spy('apply', 2) }];
    const hooks = {
      onStep: spy('onStep', 2),
      afterStep: spy('afterStep', 2),
      stableStep: spy('stableStep', 2, () => 1),
    };
    expectNear(solve(wave, { events, ...hooks }).final[0], Math.cos(Math.SQRT2), 1e-5);
    const jacobianTimes = spy(
      'jacobianTimes',
      4,
      (_t, _y, v, out, p) => void (out[0] = -p.k * v[0]),
    );
    solve({ ...span, rhs: slope('rhs'), jacobianTimes }, { method: 'bdf', linearSolver: 'gmres' });
    expect(seen.size).toBe(11);
  });

  it('reach the hooks of a nested multirate method', () => {
    seen.clear();
    const problem = {
      ...span,
      explicit: () => [0],
      fast: { explicit: () => [0], fast: slope('fastest') },
    };
    const fast = { beforeFast: spy('beforeFast', 1), afterFast: spy('afterFast', 2) };
    solve(problem, { rtol: 1e-3, fast });
    expect([...seen].sort()).toEqual(['afterFast', 'beforeFast', 'fastest', 'y0']);
  });

  it('add no argument where a problem has none', () => {
    const rhs = (...args) => void (args.at(-1)[0] = args.length);
    expectNear(solve({ y0: [0], tspan: [0, 1], rhs }).final[0], 3, 1e-12);
  });

  it('can still be read through this', () => {
    const problem = {
      y0: [1],
      tspan: [0, 1],
      params: { k: 2 },
      rhs(_t, y) {
        return [-this.params.k * y[0]];
      },
    };
    expectNear(solve(problem).final[0], Math.exp(-2), 1e-6);
  });

  it('may be any value', () => {
    for (const value of [2, [2], new Map([[0, 2]])]) {
      const problem = model([1], [0, 1], (_t, y, p) => [-(p.get?.(0) ?? p[0] ?? p) * y[0]], {
        params: value,
      });
      const integrator = createIntegrator(problem);
      expectNear(
        restoreIntegrator(problem, integrator.checkpoint()).advanceTo(1)[0],
        Math.exp(-2),
        1e-6,
      );
    }
  });

  it('are named in the message of a term that takes them third', () => {
    const problem = { y0: [1], tspan: [0, 1], params, rhs: (_t, y, p) => [-p.k * y[0]] };
    expect(failure(() => solve(problem), 'non-finite').message).toContain('params is the fourth');
  });
});

describe.each(solvers)('changed params, under $name', ({ pose, method }) => {
  it('survive checkpoints, whether setParams or an event changed them', () => {
    const fresh = () =>
      pose(
        model([1], [0, 4], (t, y, p) => [p.feed(t) - p.k * p.on[0] * y[0]], {
          params: { k: 1, on: [1], feed: timeSeries([0], [0]) },
        }),
      );
    const options = { method, events: [{ at: 2, apply: (_t, _y, p) => void (p.on[0] = 0) }] };
    const first = createIntegrator(fresh(), options);
    first.advanceTo(1);
    first.setParams({ k: 0.5, feed: timeSeries([3, 3.001, 3.002], [0, 1000, 0]) });
    first.advanceTo(2.5);
    const second = restoreIntegrator(fresh(), first.checkpoint(), options);
    const third = restoreIntegrator(fresh(), second.checkpoint(), options);
    expect(third.advanceTo(4)).toEqual(first.advanceTo(4));
    expectNear(third.y[0], Math.exp(-1.5) + 1, 1e-4);
  });
});

describe('setParams', () => {
  it('renews a constant Jacobian and mass matrix', () => {
    const problem = {
      ...decay({ k: 1, m: 1 }),
      linear: true,
      constantMass: true,
      mass: (_t, M, p) => M.set(0, 0, p.m),
    };
    const integrator = createIntegrator(problem, { method: 'esdirk436l2sa' });
    integrator.advanceTo(1);
    integrator.setParams({ k: 8, m: 4 });
    expectNear(integrator.advanceTo(2)[0], Math.exp(-3), 1e-5);
  });

  it('refuses an unknown name or NaN, and changes nothing', () => {
    const integrator = createIntegrator(decay({ k: 1 }));
    expect(refusal(() => integrator.setParams({ K: 2 }), 'params.K').message).toContain('"k"');
    refusal(() => integrator.setParams({ k: NaN }), 'params.k');
    expectNear(integrator.advanceTo(1)[0], Math.exp(-1), 1e-6);
  });

  it('notices a threshold that it moves past the state', () => {
    for (const cascade of [undefined, true]) {
      const events = [{ when: (_t, y, p) => y[0] - p.level, terminal: true, cascade }];
      const integrator = createIntegrator(decay({ k: 1, level: 0.01 }), { ...quiet, events });
      integrator.advanceTo(1);
      integrator.setParams({ level: 0.9 });
      expect([integrator.done, codes(integrator)]).toEqual(
        cascade ? [true, []] : [false, ['missed-event']],
      );
    }
  });

  it('is no excuse for a checkpoint under other params', () => {
    const integrator = createIntegrator(decay({ k: 1 }));
    integrator.advanceTo(1);
    refusal(() => restoreIntegrator(decay({ k: 2 }), integrator.checkpoint()), 'checkpoint');
  });
});

describe.each([
  undefined,
  'dop853',
  'bdf',
  'radau-iia5',
  'rodas5p',
  'esdirk436l2sa',
  'rock2',
  'merb4',
])('slips in a term, under %s', (method) => {
  const warningsOf = (fields) =>
    solve({ y0: [1], tspan: [0, 3], ...fields }, { ...quiet, method }).warnings;
  const warning = (code, text) => [
    { code, t: expect.any(Number), message: expect.stringContaining(text) },
  ];

  it('names an output array that is replaced', () => {
    const rhs = new Function('t', 'y', 'd', 'd = [-y[0]];');
    expect(warningsOf({ rhs })).toEqual(warning('term-replaces-output', 'rhs'));
    expect(warningsOf({ rhs: (t, _y, d) => void (t > 1 && (d[0] = 1)) })).toEqual([]);
  });

  it('names a term that writes to y, even if it does so late', () => {
    const rhs = (_t, y, ydot) => {
      if (y[0] < 0.5) y[0] = 0.5;
      ydot[0] = 0.4 - y[0];
    };
    try {
      expect(warningsOf({ rhs })).toEqual(warning('term-changes-state', 'rhs'));
    } catch (error) {
      // Newton's iteration cannot converge on such a term.
      expect([error.code, error.message]).toEqual([
        'nonlinear-solver',
        expect.stringContaining('changed its argument y'),
      ]);
    }
  });

  it('names fields that other libraries read', () => {
    const rhs = (_t, y, k) => [-k * y[0]];
    expect(warningsOf({ rhs, args: [2] })).toEqual(warning('ignored-field', 'params'));
    expect(warningsOf({ rhs, options: { rtol: 1 } })).toEqual(
      warning('ignored-field', 'second argument'),
    );
    expect(warningsOf({ rhs, saveEvery: 1 })).toEqual(warning('ignored-field', 'saveEvery'));
  });
});

describe('warnings', () => {
  afterEach(() => vi.restoreAllMocks());
  const warning = (code) => (context) => {
    context.warn(code, 'Look out.');
    return context.createStepper('tsitouras5');
  };

  it('are printed once a process, unless onWarning takes them', () => {
    const printed = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
    const taken = [];
    solve(decay({ k: 1 }), { method: warning('taken'), onWarning: (each) => taken.push(each) });
    expect(taken).toEqual([{ code: 'taken', t: 0, message: 'Look out.' }]);
    for (let k = 0; k < 2; k++)
      expect(codes(solve(decay({ k: 1 }), { method: warning('printed') }))).toEqual(['printed']);
    expect(printed.mock.calls).toEqual([[expect.stringContaining('Look out.')]]);
  });

  it('survive a checkpoint', () => {
    const problem = { ...decay({ k: 1 }), args: [] };
    const bytes = createIntegrator(problem, quiet).checkpoint();
    expect(codes(restoreIntegrator(decay({ k: 1 }), bytes))).toEqual(['ignored-field']);
  });
});
