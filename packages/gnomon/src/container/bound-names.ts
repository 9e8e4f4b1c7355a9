import type { Container, ContainerModule, ServiceIdentifier } from 'inversify';
import { KINDS, ORIGIN, SINGULAR, TOKENS } from './tokens.js';

/** A container from `createContainer`, and the names in it, which inversify cannot list. */
export interface Origin {
  readonly container: Container;
  readonly names: ReadonlySet<string>;
}

type Bind = Container['bind'];

function isNamedToken(token: ServiceIdentifier): boolean {
  return KINDS.some((kind) => SINGULAR[kind] && TOKENS[SINGULAR[kind]] === token);
}

/** A step of inversify's fluent syntax, which notes the name that a later `whenNamed` is given. */
function watched<T>(syntax: T, names: Set<string>): T {
  if (typeof syntax !== 'object' || syntax === null) return syntax;
  return new Proxy(syntax, {
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]): unknown => {
        if (key === 'whenNamed' && typeof args[0] === 'string') names.add(args[0]);
        return watched(member.apply(target, args), names);
      };
    },
  });
}

/**
 * Makes a container keep the names of its named bindings under `ORIGIN`, so that `listParts`
 * can list them, and an error message can suggest them.
 */
export function recordBoundNames(container: Container): void {
  const names = new Set<string>();
  container.bind<Origin>(ORIGIN).toConstantValue({ container, names });
  const noting =
    (bind: Bind): Bind =>
    (token) =>
      isNamedToken(token) ? watched(bind(token), names) : bind(token);
  const notingModule = (module: ContainerModule): ContainerModule => {
    const load: ContainerModule['load'] = (options) =>
      module.load({ ...options, bind: noting(options.bind), rebind: noting(options.rebind) });
    return { id: module.id, load } as ContainerModule;
  };
  const { bind, rebind, load, loadAsync } = container;
  container.bind = noting(bind.bind(container));
  container.rebind = noting(rebind.bind(container));
  container.load = (...modules) => load.apply(container, modules.map(notingModule));
  container.loadAsync = (...modules) => loadAsync.apply(container, modules.map(notingModule));
}
