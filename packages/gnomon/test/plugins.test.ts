import {
  createContainer,
  definePlugin,
  getMethod,
  InputError,
  listMethods,
  listParts,
  solve,
  TOKENS,
  type Plugin,
} from 'gnomon-ode';
import { denseSolver } from 'gnomon-ode/linsol';
import { newtonSolver } from 'gnomon-ode/nonlinsol';
import { plainSpace } from 'gnomon-ode/nvector';
import { knownProblem } from 'gnomon-ode/testing';
import { Container, ContainerModule } from 'inversify';
import { describe, expect, it, vi } from 'vitest';

const { problem, exact } = knownProblem('imex');
const elementary = () => ({
  propose: (_h: number, error: number, order: number) => error ** (-1 / (order + 1)),
  accept() {},
  reset() {},
});
const alias = (name: string, of: string) => definePlugin({ methods: [{ ...getMethod(of), name }] });
const orderOf = (name: string, container?: Container) => getMethod(name, container).order;

describe.each([
  ['methods', 'method', 'ark437l2sa', getMethod('ark324l2sa').create, {}],
  ['controllers', 'controller', 'i', elementary, {}],
  ['vectors', 'vectors', 'auto', plainSpace, {}],
  ['linearSolvers', 'linearSolver', 'auto', denseSolver, {}],
  ['nonlinearSolvers', 'nonlinearSolver', 'newton', newtonSolver, {}],
  ['preconditioners', 'preconditioner', undefined, denseSolver, { linearSolver: 'gmres' }],
] as const)('a plugin with %s', (kind, option, standard, factory, others) => {
  const install = (name: string) => {
    const create = vi.fn(factory as () => never);
    const parts =
      kind === 'methods' ? [{ ...getMethod('ark324l2sa'), name, create }] : { [name]: create };
    return { create, container: createContainer(definePlugin({ [kind]: parts } as Plugin)) };
  };

  it('adds a name to its own container alone', () => {
    const { create, container } = install('home-made');
    const options = { ...others, [option]: 'home-made' };
    expect(solve(problem, { ...options, container }).final[0]).toBeCloseTo(exact(1)[0], 4);
    expect(create).toHaveBeenCalledOnce();
    expect(listParts(kind, container)).toContain('home-made');
    expect(listParts(kind)).not.toContain('home-made');
    expect(() => solve(problem, options)).toThrow(InputError);
    expect(() => solve(problem, { ...options, container: createContainer() })).toThrow(InputError);
    const misspelt = { ...others, [option]: 'homemade', container };
    expect(() => solve(problem, misspelt)).toThrow(/Did you mean "home-made"/);
  });

  it('replaces a built-in part there, and nowhere else', () => {
    const name = standard ?? listParts(kind)[0];
    const options = standard ? others : { ...others, [option]: name };
    const { create, container } = install(name);
    const before = solve(problem, options).final;
    solve(problem, { ...options, container });
    expect(create).toHaveBeenCalledOnce();
    expect(solve(problem, options).final).toEqual(before);
    expect(create).toHaveBeenCalledOnce();
  });
});

describe('containers', () => {
  it('let a later module win, and a child over its parent', () => {
    const parent = createContainer(alias('mine', 'heun3'), alias('mine', 'rk4'), alias('x', 'rk4'));
    const child = new Container({ parent });
    child.load(alias('mine', 'verner6'));
    expect([orderOf('mine', parent), orderOf('mine', child), orderOf('x', child)]).toEqual([
      4, 6, 4,
    ]);
    expect(listMethods(child).length).toBe(listMethods().length + 2);
  });

  it('follow modules that are loaded and unloaded later', () => {
    const container = createContainer();
    const module = alias('rk4', 'heun3');
    container.load(module);
    expect(orderOf('rk4', container)).toBe(3);
    container.unload(module);
    expect(orderOf('rk4', container)).toBe(4);
  });

  it('take a plain inversify module that binds a token', () => {
    const module = new ContainerModule(({ bind }) => {
      bind(TOKENS.controllers).toDynamicValue(() => ({ elementary }));
    });
    const options = { container: createContainer(module), controller: 'elementary' };
    expect(solve(problem, options).final[0]).toBeCloseTo(exact(1)[0], 4);
  });

  it('take a reader for a new kind of table', () => {
    const read = (table: object) => ('like' in table ? getMethod(String(table.like)) : undefined);
    const container = createContainer(definePlugin({ tableReaders: { like: read } }));
    const { final } = solve(problem, { container, method: { like: 'dop853' } });
    expect(final).toEqual(solve(problem, { method: 'dop853' }).final);
  });

  it('refuse a malformed plugin', () => {
    expect(() => definePlugin({ linearSolver: {} } as Plugin)).toThrow(/"linearSolvers"/);
    expect(() => definePlugin({ controllers: { a: 1 } } as never)).toThrow(/controllers\.a/);
    expect(() => createContainer({ methods: [] } as never)).toThrow(/definePlugin/);
  });
});
