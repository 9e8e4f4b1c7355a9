import { withInitialValues } from '@gnomon-ode/integrator/internal';
import { mergeOptions, readModule, type ProblemModule } from '@gnomon-ode/study/internal';
import { evaluate } from './evaluate.js';
import { adjusted, parametersOf, type Adjustment, type Parameter } from './parameters.js';

/** The editor's text, and what the sliders and the menus set. */
export interface Setup {
  source: string;
  adjustments: readonly Adjustment[];
  method: string | undefined;
  linearSolver: string | undefined;
  vectors: string | undefined;
  rtol: number | undefined;
}

/** Runs the editor's text as a problem file, with the page's choices on top of its own. */
export async function loadProblem(
  setup: Setup,
): Promise<{ module: ProblemModule; parameters: Parameter[] }> {
  const { source, adjustments, ...chosen } = setup;
  const module = readModule(await evaluate(source), 'problem');
  const options = mergeOptions(module.options, chosen);
  // One tolerance is chosen, and the other keeps its ratio to it.
  const { rtol = 1e-6, atol = 1e-9 } = module.options;
  if (chosen.rtol !== undefined && rtol > 0) {
    const factor = chosen.rtol / rtol;
    options.atol = typeof atol === 'number' ? atol * factor : Array.from(atol, (x) => x * factor);
  }
  const problem = withInitialValues(adjusted(module.problem, adjustments));
  const parameters = parametersOf(module.problem.params);
  return { module: { ...module, problem, options }, parameters };
}
