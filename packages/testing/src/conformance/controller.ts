import type { Controller, ControllerFactory } from '@gnomon-ode/core';
import { check, isRecord } from '@gnomon-ode/core/internal';
import { solve, type Options } from '@gnomon-ode/gnomon';
import { knownProblem } from '../known-problems.js';
import { captureContext } from '../probes.js';
import { ensure, ensureClose, ensureRestorable, runLaws } from './laws.js';

/** What `checkController` runs a controller with. */
export interface ControllerCheckOptions {
  /** More options for every run, such as `container`. */
  readonly options?: Options;
}

type Step = readonly [h: number, error: number];

const ORDER: number = 3;
const HISTORY: readonly Step[] = [
  [0.1, 0.3],
  [0.13, 0.9],
  [0.12, 0.5],
  [0.15, 0.7],
];

/** The ratios proposed along a run of accepted steps. */
function replay(controller: Controller, steps: readonly Step[] = HISTORY): number[] {
  return steps.map(([h, error]) => {
    const ratio = controller.propose(h, error, ORDER);
    controller.accept(h, error);
    return ratio;
  });
}

/** The error norm after many steps whose error is h^(order + 1). */
function settledError(controller: Controller, order: number): number {
  let [h, error] = [0.5, NaN];
  for (let i = 0; i < 200; i++) {
    error = h ** (order + 1);
    const ratio = controller.propose(h, error, order);
    if (error <= 1) controller.accept(h, error);
    h *= Math.min(0.9 * ratio, error > 1 ? 0.9 : 10);
  }
  return error;
}

/**
 * Tests a step-size controller against its contract: sound ratios, no hidden state, settling near
 * the tolerance, and checkpoints. Throws an error that names every promise that is broken.
 */
export function checkController(
  controller: string | ControllerFactory,
  settings: ControllerCheckOptions = {},
): void {
  check.fields({ options: check.expecting('an object', isRecord) })(settings, 'options');
  const given = { rtol: 1e-6, atol: 1e-6, ...settings.options, controller };
  const create = (): Controller => captureContext(knownProblem().problem, given).controller;
  const { multirate } = create();
  const { problem, exact } = knownProblem(multirate ? 'multirate' : 'rhs');
  const options = multirate ? given : { method: 'bogacki-shampine3', ...given };

  runLaws('The controller fails to', {
    'propose positive, finite ratios'() {
      const errors = [1e-10, 1e-10, 1, 1e-10, 0.5, 1e30];
      const steps = errors.map((error, i): Step => [10 ** (i % 3), error]);
      for (const ratio of replay(create(), steps)) {
        ensure(ratio > 0 && ratio < Infinity, `it proposes ${ratio}`);
      }
    },
    'shrink the step after a large error, and grow it after a small one'() {
      const [small, large] = [1e-3, 100].map((error) => create().propose(0.1, error, ORDER));
      ensure(small > 1 && large < 1, `errors of 0.001 and 100 give ${small} and ${large}`);
    },
    'propose without changing its state'() {
      const [asked, quiet] = [create(), create()];
      for (const step of HISTORY) {
        asked.propose(0.3, 40, ORDER);
        ensureClose('the ratio', replay(asked, [step]), replay(quiet, [step]));
      }
    },
    'share no state with another controller'() {
      const expected = replay(create());
      const [first, second] = [create(), create()];
      replay(first, [[7, 1e-4]]);
      ensureClose('the ratio', replay(second), expected);
    },
    'treat backward steps alike'() {
      const backward = HISTORY.map(([h, error]): Step => [-h, error]);
      ensureClose('the ratio', replay(create(), backward), replay(create()));
    },
    'forget its history on a reset'() {
      const used = create();
      const expected = replay(used);
      used.reset();
      ensureClose('the ratio', replay(used), expected);
    },
    'settle near the tolerance'() {
      for (const order of [1, 4]) {
        const error = settledError(create(), order);
        ensure(error > 0.01 && error <= 1, `at order ${order} the error norm ends at ${error}`);
      }
    },
    'steer a run': () =>
      ensureClose('the final state', solve(problem, options).final, exact(1), 1e-4),
    'go on from a checkpoint to the same bits': () => ensureRestorable(problem, options),
  });
}
