import { createRequire } from 'node:module';
import type { Inversify } from './eager.js';

/**
 * The ways to load inversify, as built files, best first.
 * 1. A module that imports it. Unlike `require('inversify')`, this also works while the program's
 *    own static import of it is waiting to be evaluated.
 * 2. The package itself, once a dynamic import that made the first way fail has finished.
 * 3. A private copy, since Node 20 and 22 cannot `require` a module while `import()` is reading
 *    it, and Jest cannot at all. Only its containers' use as the `parent` of another is lost.
 */
const SOURCES: readonly string[] = ['./inversify-eager.js', 'inversify', './inversify-copy.cjs'];

/** Its hundreds of files take 200 ms to load, and a run with no container needs none of them. */
export function inversify(): Inversify {
  const load = createRequire(import.meta.url);
  const failures: unknown[] = [];
  for (const source of SOURCES) {
    try {
      const loaded = load(source) as Inversify & { inversify?: () => Inversify };
      return loaded.inversify?.() ?? loaded;
    } catch (error) {
      failures.push(error);
    }
  }
  throw new AggregateError(failures, 'Gnomon could not load inversify, which containers need.');
}
