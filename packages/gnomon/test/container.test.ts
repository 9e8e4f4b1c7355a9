import fc from 'fast-check';
import {
  createContainer,
  definePlugin,
  getMethod,
  InputError,
  listMethods,
  listParts,
  solve,
  TOKENS,
} from 'gnomon-ode';
import { createMassMatrix, denseSolver } from 'gnomon-ode/linsol';
import { Container, ContainerModule } from 'inversify';
import { describe, expect, it, vi } from 'vitest';

const decay = { y0: [1], tspan: [0, 1], rhs: (_t, y) => [-y[0]] };
const rk4 = getMethod('rk4');
const marked = (name, source) => ({ ...rk4, name, source });

function replacing(token, name, part) {
  const container = createContainer();
  container.bind(token).toConstantValue(part).whenNamed(name);
  return container;
}

describe('named bindings', () => {
  it.each([
    ['methods', 'method'],
    ['controllers', 'controller'],
    ['vectors', 'vectorSpace'],
    ['linearSolvers', 'linearSolver'],
    ['nonlinearSolvers', 'nonlinearSolver'],
    ['preconditioners', 'preconditioner'],
  ])('hold all the built-in %s, beside those of the user', (kind, key) => {
    const container = replacing(TOKENS[key], 'mine', rk4.create);
    for (const name of listParts(kind)) expect(container.get(TOKENS[key], { name })).toBeDefined();
    expect(container.get(TOKENS[key], { name: 'mine' })).toBe(rk4.create);
    expect(listParts(kind, container)).toEqual([...listParts(kind), 'mine']);
  });

  it('let a built-in part be taken out, wrapped and put back', () => {
    const container = createContainer();
    const get = () => container.get(TOKENS.linearSolver, { name: 'dense' });
    expect(get()).toBe(denseSolver);
    const wrapped = vi.fn(get());
    const binding = container.bind(TOKENS.linearSolver).toConstantValue(wrapped).whenNamed('dense');
    expect(get()).toBe(wrapped);
    container.unbind(binding.getIdentifier());
    expect(get()).toBe(denseSolver);
  });

  it('keep the built-in parts for a run after a rebind', () => {
    const container = createContainer();
    container.rebind(TOKENS.method).toConstantValue(marked('mine', 'me')).whenNamed('mine');
    expect(listMethods(container).length).toBe(listMethods().length + 1);
    expect(solve(decay, { container }).final).toEqual(solve(decay).final);
  });

  it('are resolved with their dependencies, once a run and only if they are used', () => {
    const [used, unused] = [vi.fn((order) => ({ ...rk4, name: 'mine', order })), vi.fn()];
    const module = new ContainerModule(({ bind }) => {
      bind('order').toConstantValue(7);
      bind(TOKENS.method).toResolvedValue(used, ['order']).whenNamed('mine');
      bind(TOKENS.method).toResolvedValue(unused).whenNamed('other');
    });
    const container = createContainer(module);
    solve(decay, { container, method: 'mine', fixedStep: 0.1 });
    expect([used.mock.calls, unused.mock.calls]).toEqual([[[7]], []]);
    expect(() => solve(decay, { container, method: 'mien' })).toThrow(/Did you mean "mine"/);
    container.unload(module);
    expect(listParts('methods', container)).toEqual(listParts('methods'));
  });

  it('take a bare stepper factory as a method', () => {
    const container = replacing(TOKENS.method, 'mine', getMethod('tsitouras5').create);
    expect(solve(decay, { container, method: 'mine' }).final[0]).toBeCloseTo(1 / Math.E, 6);
    expect(getMethod('mine', container).name).toBe('mine');
  });
});

describe('over a chain of containers', () => {
  const NAMES = ['rk4', 'mine', 'other'];
  const ways = {
    named: (container, part) =>
      container.bind(TOKENS.method).toConstantValue(part).whenNamed(part.name),
    plugin: (container, part) => container.load(definePlugin({ methods: [part] })),
    record: (container, part) =>
      container.bind(TOKENS.methods).toConstantValue({ [part.name]: part }),
  };
  const actions = (...allowed) =>
    fc.array(
      fc.record({
        level: fc.nat(3),
        name: fc.constantFrom(...NAMES),
        way: fc.constantFrom(...allowed),
      }),
      { maxLength: 10, size: 'max' },
    );

  /** Makes the bindings one by one, and after each compares every container with a model. */
  function followsModel(list, length = 4) {
    const chain = [createContainer()];
    while (chain.length < length) chain.push(new Container({ parent: chain.at(-1) }));
    const model = chain.map(() => ({}));
    list.forEach(({ level, name, way }, k) => {
      // Within a container, a user's named binding is the last word on its name.
      if (model[level][name]?.way === 'named') return;
      model[level][name] = { way, source: `binding ${k}` };
      ways[way](chain[level], marked(name, `binding ${k}`));
      chain.forEach((container, depth) => {
        const nearest = model.slice(0, depth + 1).findLast((own) => own[name])?.[name];
        const source = nearest?.source ?? (name === 'rk4' ? rk4.source : undefined);
        if (source === undefined) expect(() => getMethod(name, container)).toThrow(InputError);
        else expect(getMethod(name, container).source).toBe(source);
      });
      if (way === 'record') return;
      expect(chain[level].get(TOKENS.method, { name }).source).toBe(`binding ${k}`);
    });
  }

  it('the nearest binding wins, in whatever order they are made', () => {
    fc.assert(fc.property(actions('named', 'plugin'), followsModel), { seed: 1, numRuns: 60 });
  });

  it('records under the plural tokens take part, in any order over three containers', () => {
    const short = actions('named', 'plugin', 'record').map((list) =>
      list.filter((a) => a.level < 3),
    );
    const property = fc.property(short, (list) => followsModel(list, 3));
    fc.assert(property, { seed: 3, numRuns: 60 });
  });

  it('records take part in a longer chain that is filled from its root', () => {
    const fromRoot = actions('named', 'plugin', 'record').map((list) =>
      list.toSorted((a, b) => a.level - b.level),
    );
    fc.assert(fc.property(fromRoot, followsModel), { seed: 2, numRuns: 40 });
  });
});

describe('a binding of the wrong shape', () => {
  const stiff = { ...decay, mass: [[2]] };
  it.each([
    [(c) => c.bind(TOKENS.linearSolvers).toConstantValue(denseSolver), /TOKENS.linearSolver with/],
    [(c) => c.bind(TOKENS.methods).toConstantValue(rk4), /gives one method/],
    [(c) => c.bind(TOKENS.methods).toConstantValue([rk4]), /gives an array/],
    [(c) => c.bind(TOKENS.controllers).toConstantValue({ i: 3 }), /named "i" must give a function/],
    [(c) => c.bind(TOKENS.linearSolver).toConstantValue(denseSolver), /has no name/],
    [(c) => c.bind(TOKENS.linearSolver).toConstantValue({}).whenNamed('auto'), /gives an object/],
    [(c) => c.bind(TOKENS.method).toConstantValue({}).whenNamed('bdf'), /method with create/],
    [
      (c) =>
        c
          .bind(TOKENS.method)
          .toResolvedValue(() => rk4, ['log'])
          .whenNamed('bdf'),
      /log/,
    ],
    [
      (c) =>
        c
          .bind(TOKENS.method)
          .toDynamicValue(async () => rk4)
          .whenNamed('bdf'),
      /asynchronous/,
    ],
    [(c) => [1, 2].map(() => c.bind(TOKENS.method).toConstantValue(rk4).whenNamed('bdf')), /Ambig/],
    [(c) => c.bind(TOKENS.massMatrix).toConstantValue(() => ({})), /massMatrix must return/],
  ])('is refused with its cause %#', (bind, message) => {
    const container = createContainer();
    bind(container);
    expect(() => solve(stiff, { container, method: 'bdf' })).toThrow(InputError);
    expect(() => solve(stiff, { container, method: 'bdf' })).toThrow(message);
  });

  it.each(['bdf', () => 3])('is refused as the default policy %#', (policy) => {
    const container = createContainer();
    container.bind(TOKENS.defaultMethod).toConstantValue(policy);
    expect(() => solve(decay, { container })).toThrow(/TOKENS.defaultMethod/);
  });
});

describe('rebinding', () => {
  it('the default policy picks the method, or leaves it to the built-in one', () => {
    const container = createContainer();
    const policy = (_terms, adaptive) => (adaptive ? 'bdf' : undefined);
    container.rebind(TOKENS.defaultMethod).toConstantValue(policy);
    expect(solve(decay, { container }).final).toEqual(solve(decay, { method: 'bdf' }).final);
    const fixed = { fixedStep: 0.1 };
    expect(solve(decay, { container, ...fixed }).final).toEqual(solve(decay, fixed).final);
    expect(createContainer().get(TOKENS.defaultMethod)).not.toBe(policy);
  });

  it('the mass matrix changes the one that a run uses', () => {
    const container = createContainer();
    const fourTimes = (space) => createMassMatrix(space, (_t, M) => M.set(0, 0, 4), true);
    container.rebind(TOKENS.massMatrix).toConstantValue(fourTimes);
    const { final } = solve({ ...decay, mass: [[2]] }, { container });
    expect(final[0]).toBeCloseTo(Math.exp(-1 / 4), 5);
  });
});
