// Wires a stepper with an injected logger and an option of its own, a replacement for the dense
// solver, and a policy that makes the stepper the default.
import {
  createContainer,
  InputError,
  solve,
  TOKENS,
  type LinearSolverFactory,
  type Method,
  type Options,
  type SolverOptions,
  type Stepper,
  type StepperContext,
} from 'gnomon-ode';
import { denseSolver } from 'gnomon-ode/linsol';
import { ContainerModule } from 'inversify';

interface ThetaOptions extends SolverOptions {
  /** The implicit weight of the θ-method, from 1/2 to 1. Default 1/2. */
  theta?: number;
}

class Logger {
  readonly lines: Set<string> = new Set();

  log(line: string): void {
    this.lines.add(line);
  }
}

/** The θ-method, y₁ = y + h ((1 − θ) f(y) + θ f(y₁)), with fixed steps. */
class ThetaMethod implements Method {
  readonly name: string = 'theta';
  readonly family: string = 'theta';
  readonly order: number = 1;
  readonly embeddedOrder: null = null;

  constructor(private readonly logger: Logger) {}

  create<V>(context: StepperContext<V>): Stepper<V> {
    const { space, rhs, terms, options } = context;
    const { theta = 0.5 }: ThetaOptions = options;
    const solver = context.createNonlinearSolver(terms);
    const base = space.create();
    this.logger.log(`stepper with θ = ${theta}`);
    return {
      order: theta === 0.5 ? 2 : 1,
      attempt(t, h, y, yNew) {
        rhs(t, y, base);
        space.linearSum(base, 1, y, (1 - theta) * h, base);
        space.copy(yNew, y);
        return solver.solve(t + h, theta * h, base, yNew, 1) ?? 0;
      },
      restart: (nearby) => void (nearby || solver.reset?.()),
      persist: (archive) => solver.persist?.(archive.section('solver')),
    };
  }
}

function checkTheta(value: unknown, field: string): void {
  if (typeof value === 'number' && value >= 0.5 && value <= 1) return;
  throw new InputError(field, 'it must be a number from 0.5 to 1.');
}

function loggingDenseSolver(logger: Logger): LinearSolverFactory {
  return (context) => {
    logger.log(`dense solver for ${context.space.length} unknowns`);
    return denseSolver(context);
  };
}

const thetaModule: ContainerModule = new ContainerModule(({ bind }) => {
  bind(TOKENS.method)
    .toResolvedValue((logger: Logger) => new ThetaMethod(logger), [Logger])
    .whenNamed('theta');
  bind(TOKENS.option).toConstantValue(checkTheta).whenNamed('theta');
  bind(TOKENS.linearSolver).toResolvedValue(loggingDenseSolver, [Logger]).whenNamed('dense');
  bind(TOKENS.defaultMethod).toConstantValue((_terms, adaptive) =>
    adaptive ? undefined : 'theta',
  );
});

const container = createContainer(thetaModule);
container.bind(Logger).toSelf().inSingletonScope();

const options: Options & ThetaOptions = { container, fixedStep: 0.1, theta: 1 };
// With θ = 1 each step divides y by 1 + h λ, which is 2 and 101 here.
const { final } = solve(
  { y0: [1, 1], tspan: [0, 0.3], rhs: (_t, y) => [-10 * y[0], -1000 * y[1]] },
  options,
);
console.log([...container.get(Logger).lines].sort().join('; '));
console.log(`y[0] = ${final[0].toFixed(6)}`);
