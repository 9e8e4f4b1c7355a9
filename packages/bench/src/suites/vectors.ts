import { measureCompiledTerm } from '../vectors/compiled-term.js';
import { measureCrossover } from '../vectors/crossover.js';
import { measureLargeStep } from '../vectors/large-step.js';
import { measureRepeatedSolves } from '../vectors/repeated-solves.js';

function show<T extends object>(title: string, figures: T): T {
  console.log(`\n${title}`);
  console.table(Array.isArray(figures) ? figures : [figures]);
  return figures;
}

export default function vectors(): object {
  return {
    growth: show('SIMD solves in a row', measureRepeatedSolves()),
    crossover: show('The vector work of an implicit stage', measureCrossover()),
    compiledTerm: show(
      'Advection at n = 4,000, by the language of its term',
      measureCompiledTerm(),
    ),
    largeStep: show(
      "The integrator's share of a Dormand-Prince step at n = 1,000,000",
      measureLargeStep(),
    ),
  };
}
