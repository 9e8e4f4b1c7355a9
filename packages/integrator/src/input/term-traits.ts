import { InputError, type Problem, type Sparsity, type Term } from '@gnomon-ode/core';
import {
  check,
  describeValue,
  isRecord,
  suggestNames,
  type Check,
} from '@gnomon-ode/core/internal';
import { readSparsity } from './sparsity.js';

type Traits<V> = Pick<
  Term<V>,
  'jacobian' | 'jacobianTimes' | 'spectralRadius' | 'sparsity' | 'linear'
>;

const checkLinear: Check = check.expecting(
  'true, false or "time-dependent"',
  (x) => typeof x === 'boolean' || x === 'time-dependent',
);

function isOneSparsity(value: unknown): boolean {
  return !isRecord(value) || 'band' in value || 'block' in value || 'pattern' in value;
}

function radiusFunction<V>(value: unknown, field: string): Traits<V>['spectralRadius'] {
  if (typeof value !== 'function') {
    check.nonNegative(value, field);
    return () => value as number;
  }
  return (t, y) => {
    const radius: unknown = value(t, y);
    if (typeof radius === 'number' && !(radius < 0)) return radius;
    throw new InputError(field, `returned ${describeValue(radius)}; expected a magnitude.`);
  };
}

/** Reads the fields of a problem that describe its terms one by one. */
export class TermTraits<V> {
  /** The sparsity, if one value serves all terms. */
  private readonly sharedSparsity: Sparsity | undefined = undefined;

  constructor(
    private readonly problem: Problem<V>,
    private readonly names: readonly string[],
    private readonly length: number,
  ) {
    for (const field of ['jacobian', 'jacobianTimes', 'spectralRadius', 'linear'] as const) {
      const value = problem[field];
      if (isRecord(value)) this.checkKeys(value, field, names);
      else if (value !== undefined && value !== false && names.length > 1) {
        const example = `{ ${names.map((name) => `'${name}': ...`).join(', ')} }`;
        throw new InputError(field, `with several terms, say which it is for: ${example}.`);
      }
    }
    const { sparsity } = problem;
    if (isOneSparsity(sparsity)) {
      if (sparsity !== undefined) this.sharedSparsity = readSparsity(sparsity, 'sparsity', length);
    } else this.checkKeys(sparsity as object, 'sparsity', [...names, 'mass']);
  }

  /** A structure given for the terms need not cover M, so only one under its own key counts. */
  massSparsity(): Sparsity | undefined {
    return isOneSparsity(this.problem.sparsity) ? undefined : this.sparsityOf('mass');
  }

  sparsityOf(name: string): Sparsity | undefined {
    const { sparsity } = this.problem;
    if (isOneSparsity(sparsity)) return this.sharedSparsity;
    const own = (sparsity as Record<string, Sparsity | undefined>)[name];
    return own === undefined ? own : readSparsity(own, `sparsity.${name}`, this.length);
  }

  of(name: string): Traits<V> {
    const radius = this.read('spectralRadius', name);
    const linear = this.read('linear', name, checkLinear);
    return {
      jacobian: this.read('jacobian', name, check.callback) as Traits<V>['jacobian'],
      jacobianTimes: this.read('jacobianTimes', name, check.callback) as Traits<V>['jacobianTimes'],
      spectralRadius:
        radius === undefined
          ? undefined
          : radiusFunction(radius, this.path('spectralRadius', name)),
      sparsity: this.sparsityOf(name),
      linear: linear === true ? 'constant' : linear ? 'time-dependent' : undefined,
    };
  }

  private read(field: keyof Traits<V>, name: string, checkValue?: Check): unknown {
    const given = this.problem[field];
    const value = isRecord(given) ? (given as Record<string, unknown>)[name] : given;
    if (value !== undefined) checkValue?.(value, this.path(field, name));
    return value;
  }

  private path(field: string, name: string): string {
    return this.names.length > 1 ? `${field}.${name}` : field;
  }

  private checkKeys(values: object, field: string, valid: readonly string[]): void {
    for (const [key, value] of Object.entries(values)) {
      if (value === undefined || valid.includes(key)) continue;
      const others = field === 'sparsity' ? ['band', 'block', 'pattern'] : [];
      const advice = suggestNames(key, [...valid, ...others]);
      throw new InputError(`${field}.${key}`, `the problem has no such term. ${advice}`);
    }
  }
}
