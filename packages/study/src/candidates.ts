import { InputError, type MethodInfo } from '@gnomon-ode/core';
import { createIntegrator, listMethods } from '@gnomon-ode/gnomon';
import type { ProblemModule } from './problem-module.js';

/** What a comparison needs to know of a problem file. It can be sent between threads. */
export interface Survey {
  /** The registered methods, the file's own too. */
  methods: MethodInfo[];
  /** The names of the methods that suit the problem's terms, the likeliest first. */
  shortlist: string[];
  rtol: number | undefined;
  atol: number | number[] | undefined;
}

/** The methods made for a kind of term, by the field that shows it. */
const SPECIALISTS = {
  fast: 'mri-gark-erk45a merk43 mri-gark-esdirk34a imex-mri-sr32',
  diffusion: 'auto-stabilised pirock rock2 rkc2 irkc',
  reaction: 'auto-stabilised pirock irkc',
  matrix: 'semi-imex2l semi-imex3c',
  force: 'pirk4 mclachlan4 yoshida6',
  parts: 'strang split-yoshida4',
} as const;
const FOR_SPLIT_PROBLEMS: string = 'ark437l2sa ark324l2sa';
const FOR_ANY_PROBLEM: string =
  'auto tsitouras5 dormand-prince5 dop853 verner7 bogacki-shampine3 bdf rodas5p radau-iia5 esdirk436l2sa rock2';

/** @throws What is wrong with the problem or its options, whichever method were to run. */
export function survey({ problem, options }: ProblemModule): Survey {
  try {
    createIntegrator(problem, options).dispose();
  } catch (error) {
    const ownFault = error instanceof InputError && /^(method|fixedStep)/.test(error.field);
    if (!ownFault) throw error;
  }
  const kinds = Object.keys(SPECIALISTS) as (keyof typeof SPECIALISTS)[];
  const split =
    (problem.explicit ?? problem.advection) &&
    (problem.implicit ?? problem.fast ?? problem.diffusion ?? problem.reaction ?? problem.matrix);
  const lists = [
    ...kinds.filter((kind) => problem[kind]).map((kind) => SPECIALISTS[kind]),
    ...(split ? [FOR_SPLIT_PROBLEMS] : []),
    FOR_ANY_PROBLEM,
  ];
  const own = typeof options.method === 'string' ? [options.method] : [];
  const { rtol, atol } = options;
  return {
    methods: listMethods(options.container),
    shortlist: [...new Set([...own, ...lists.join(' ').split(' ')])],
    rtol,
    atol: typeof atol === 'object' ? Array.from(atol) : atol,
  };
}
