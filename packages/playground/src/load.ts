import { mergeOptions, readModule, type ProblemModule } from '@gnomon-ode/study/internal';
import * as gnomon from '@gnomon-ode/gnomon';
import { withInitialValues } from '@gnomon-ode/integrator/internal';
import * as nvector from '@gnomon-ode/nvector';
import { transform } from 'sucrase';
import type { Setup } from './worker.js';

const MODULES: Readonly<Record<string, object>> = {
  'gnomon-ode': gnomon,
  'gnomon-ode/nvector': nvector,
};

function importModule(name: string): object {
  if (Object.hasOwn(MODULES, name)) return MODULES[name];
  const known = Object.keys(MODULES).join(' and ');
  throw new gnomon.InputError('import', `the playground has ${known}, but not ${name}.`);
}

/** Runs the editor's text as a problem file, with the menus' choices on top of its options. */
export function loadProblem({ source, ...chosen }: Setup): ProblemModule {
  const { code } = transform(source, {
    transforms: ['typescript', 'imports'],
    disableESTransforms: true,
  });
  const exports = {};
  new Function('exports', 'require', code)(exports, importModule);
  const module = readModule(exports, 'problem');
  const options = mergeOptions(module.options, chosen);
  // One tolerance is chosen, and the other keeps its ratio to it.
  const { rtol = 1e-6, atol = 1e-9 } = module.options;
  if (chosen.rtol !== undefined && rtol > 0) {
    const factor = chosen.rtol / rtol;
    options.atol = typeof atol === 'number' ? atol * factor : Array.from(atol, (x) => x * factor);
  }
  return { ...module, problem: withInitialValues(module.problem), options };
}
