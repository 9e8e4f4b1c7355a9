import type { Problem } from 'gnomon-ode';
import { beam } from '../../../../examples/classic/beam.js';
import { hires } from '../../../../examples/classic/hires.js';
import { oregonator, vanDerPol } from '../../../../examples/classic/oscillators.js';
import { pollution } from '../../../../examples/classic/pollution.js';
import { robertson } from '../../../../examples/robertson/problem.js';
import { beckerDoring } from '../linear/becker-doring.js';
import { pleiades } from '../peers/problems/non-stiff.js';
import { ringModulator, transistorAmplifier } from './circuits.js';
import { brusselator, cusp, plate } from './grids.js';
import { chemicalAkzoNobel, e5 } from './kinetics.js';
import { REFERENCES } from './references.js';

/** A problem of the Bari or the Geneva test set. */
export interface TestSetCase {
  /** Its name among the references and in the C driver. */
  readonly name: string;
  /** With no Jacobian and no sparsity. */
  readonly problem: Problem;
  readonly atol: (rtol: number) => number;
  /** The peer's family and linear solver, as the C driver names them. */
  readonly peer: string;
  /** The component that the published value number k is of. */
  readonly component: (k: number) => number;
}

function entry(name: string, given: Problem, own: Partial<TestSetCase> = {}): TestSetCase {
  const problem = { ...given };
  delete problem.jacobian;
  const peer = problem.mass ? 'ida - dense' : 'bdf - dense';
  return { name, problem, peer, atol: (rtol) => rtol, component: (k) => k, ...own };
}

/** The absolute tolerances are those of Hairer's drivers, and otherwise equal to `rtol`. */
export function testSet(): TestSetCase[] {
  return [
    entry('hires', hires(), { atol: (rtol) => 1e-4 * rtol }),
    entry('pollution', pollution()),
    entry('robertson', robertson(), { atol: (rtol) => 1e-6 * rtol }),
    entry('e5', e5(), { atol: () => 1.7e-24 }),
    entry('oregonator', oregonator(), { atol: (rtol) => 1e-6 * rtol }),
    entry('van-der-pol', vanDerPol()),
    entry('pleiades', pleiades(), { peer: 'adams - -' }),
    entry('ring-modulator', ringModulator()),
    entry('akzo-nobel', chemicalAkzoNobel()),
    entry('amplifier', transistorAmplifier()),
    entry('plate', plate(), { atol: (rtol) => 1e-3 * rtol }),
    entry('beam', beam()),
    entry('cusp', cusp()),
    entry('bruss', brusselator(), { peer: 'bdf - band', component: (k) => 7 * k }),
    entry('becker-doring', beckerDoring(5000, 1e14), {
      atol: (rtol) => 1e-3 * rtol,
      peer: 'bdf - klu',
      component: (k) => [0, 1, 1001, 2001, 3001, 4001, 4999][k],
    }),
  ];
}

/** The test set's "mixed significant digits": −log₁₀ of the largest |error| / (|y| + atol / rtol). */
export function correctDigits(
  { name, atol, component }: TestSetCase,
  final: ArrayLike<number>,
  rtol: number,
): number {
  const errors = REFERENCES[name].map(
    (value, k) => Math.abs(final[component(k)] - value) / (Math.abs(value) + atol(rtol) / rtol),
  );
  return -Math.log10(Math.max(...errors));
}
