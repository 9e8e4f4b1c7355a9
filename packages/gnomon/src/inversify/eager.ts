import { Container, ContainerModule } from 'inversify';

/** The classes that we use. */
export interface Inversify {
  readonly Container: typeof Container;
  readonly ContainerModule: typeof ContainerModule;
}

/** For bundlers, and for a Node that cannot `require` a module. */
export function inversify(): Inversify {
  return { Container, ContainerModule };
}
