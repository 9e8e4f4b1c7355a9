import {
  InputError,
  type Interpolant,
  type Method,
  type MethodChoice,
  type Stepper,
  type StepperContext,
} from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import { SampledInterpolant } from './sampled-interpolant.js';
import { createBaseStepper, describeChoice, Substeps } from './substeps.js';
import { isKnownAsymmetric } from './symmetry.js';

/** The options of `symmetricComposition`. */
export interface CompositionOptions {
  /** The order to reach: even, above the method's, and at most 12. Default two above. */
  readonly order?: number;
  /**
   * How each two orders are gained. `suzuki` (the default) takes five substeps, which stay inside
   * the step. `triple-jump` takes three longer ones, which reach outside it and err far more.
   */
  readonly scheme?: 'suzuki' | 'triple-jump';
}

const MAX_ORDER: number = 12;

/** Equal steps round a backward one, sized so that the leading errors cancel. */
function compositionShares(from: number, to: number, forward: number): number[] {
  let shares = [1];
  for (let order = from; order < to; order += 2) {
    const outer = 1 / (forward - forward ** (1 / (order + 1)));
    const side = Array.from({ length: forward / 2 }, () => outer);
    const inner = shares;
    shares = [...side, 1 - forward * outer, ...side].flatMap((share) =>
      inner.map((part) => share * part),
    );
  }
  return shares;
}

class CompositionStepper<V> extends Substeps<V> {
  readonly interpolant: Interpolant<V>;

  constructor(
    context: StepperContext<V>,
    method: Method,
    { order: wanted, scheme }: CompositionOptions,
  ) {
    const base = createBaseStepper(context, method);
    if (base.order % 2 !== 0 || isKnownAsymmetric(method)) {
      throw new InputError(
        'method',
        `symmetricComposition needs a symmetric method, and ${method.name} is not. ` +
          'Try implicit-midpoint, trapezoidal, strang or leapfrog.',
      );
    }
    const order = wanted ?? base.order + 2;
    if (order <= base.order) {
      throw new InputError('order', `${method.name} has order ${base.order} already.`);
    }
    const shares = compositionShares(base.order, order, scheme === 'triple-jump' ? 2 : 4);
    super(context, base, shares, order);
    const createStepper = (): Stepper<V> =>
      new Substeps(context, createBaseStepper(context, method), shares);
    this.interpolant = new SampledInterpolant(context, order - 1, createStepper);
  }
}

/**
 * Raises the order of a symmetric method by taking substeps of it, some of them backwards. The
 * result is symmetric, and symplectic if the method is. It takes fixed steps; wrap it in
 * `stepDoubling` for adaptive ones.
 */
export function symmetricComposition(
  method: MethodChoice,
  options: CompositionOptions = {},
): Method {
  check.fields({
    order: check.number(
      `an even order from 4 to ${MAX_ORDER}`,
      (order) => order % 2 === 0 && order >= 4 && order <= MAX_ORDER,
    ),
    scheme: check.oneOf('suzuki', 'triple-jump'),
  })(options, 'options');
  const { order, scheme = 'suzuki' } = options;
  const base = describeChoice(method);
  return {
    name: `symmetricComposition(${base.name}, ${scheme}${order ? `, ${order}` : ''})`,
    family: 'combinator',
    order: order ?? base.order + 2,
    embeddedOrder: null,
    source: scheme === 'suzuki' ? 'Suzuki, 1990' : 'Yoshida, 1990',
    create: (context) =>
      new CompositionStepper(context, context.resolveMethod(method, context.terms), {
        order,
        scheme,
      }),
  };
}
