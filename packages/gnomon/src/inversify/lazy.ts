import { createRequire } from 'node:module';
import type { Inversify } from './eager.js';

/** Its hundreds of files take 200 ms to load, and a run with no container needs none of them. */
export function inversify(): Inversify {
  return createRequire(import.meta.url)('inversify') as Inversify;
}
