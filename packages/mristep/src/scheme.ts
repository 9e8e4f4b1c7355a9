import type { Plan, SlowTreatment, ValueKind } from './plan.js';
import { compile, type Program } from './program.js';

/** A plan, built when it is first needed and compiled once for each kind of problem. */
export class Scheme {
  private built: Plan | undefined = undefined;
  private readonly programs: (Program | undefined)[] = [];

  constructor(private readonly build: () => Plan) {}

  get slow(): SlowTreatment {
    return this.plan.slow;
  }

  private get plan(): Plan {
    return (this.built ??= this.build());
  }

  program(explicit: boolean, implicit: boolean, errorOrder: number | undefined): Program {
    const absent: ValueKind[] = [];
    if (!explicit) absent.push('explicit');
    if (!implicit) absent.push('implicit');
    const key = Number(explicit) + 2 * Number(implicit) + 4 * Number(errorOrder !== undefined);
    return (this.programs[key] ??= compile(this.plan, absent, errorOrder));
  }
}
