import type { Method, MethodInfo, Stepper, StepperContext } from '@gnomon-ode/core';
import type { Described, MultirateTable } from '@gnomon-ode/tableaus';
import { readCoupling } from '@gnomon-ode/tableaus/internal';
import type { Plan } from './plan.js';
import { couplingPlan } from './plans/coupling.js';
import { merbPlan, merkPlan } from './plans/exponential.js';
import { extendedMisPlan, relaxedMisPlan } from './plans/mis.js';
import { lieTrotterPlan, strangMarchukPlan } from './plans/splitting.js';
import { Scheme } from './scheme.js';
import { MultirateStepper } from './stepper.js';
import { EXPLICIT_GARK_TABLES } from './tables/explicit-gark.js';
import { EXTMIS54 } from './tables/extended-mis.js';
import { IMEX_GARK_TABLES } from './tables/imex-gark.js';
import { IMEX_SR_TABLES } from './tables/imex-sr.js';
import { IMPLICIT_GARK_TABLES } from './tables/implicit-gark.js';
import { MERB_TABLES } from './tables/merb.js';
import { MERK_TABLES } from './tables/merk.js';
import { MIS_TABLES } from './tables/mis.js';

function planMethod(info: MethodInfo, plan: () => Plan): Method {
  const { name, family, order, embeddedOrder, source } = info;
  const scheme = new Scheme(plan);
  const create = <V>(context: StepperContext<V>): Stepper<V> =>
    new MultirateStepper(context, info, scheme);
  return { name, family, order, embeddedOrder, source, create };
}

function tablePlan(table: MultirateTable): Plan {
  if ('w' in table) return merkPlan(table);
  if ('outer' in table && table.family === 'rmis') return relaxedMisPlan(table.outer);
  return couplingPlan(readCoupling(table));
}

function familyOf(table: MultirateTable): string {
  if (table.family) return table.family;
  if ('outer' in table) return 'mis';
  if ('w' in table) return 'merk';
  return table.omega && table.gamma ? 'imex-mri-gark' : 'mri-gark';
}

/** The method of a well-formed multirate table. */
export function multirateMethod(table: Described<MultirateTable>): Method {
  return { ...planMethod({ ...table, family: familyOf(table) }, () => tablePlan(table)), table };
}

function schemeNamed(name: string): Scheme {
  const tables = [...EXPLICIT_GARK_TABLES, ...MERK_TABLES];
  return new Scheme(() => tablePlan(tables.filter((table) => table.name === name)[0]));
}

/**
 * The default for explicit slow terms. MRI-GARK crosses the step once, but its forcing jumps from
 * stage to stage, and each jump costs a stiff fast term a transient and some of the order. MERK
 * crosses it three times, with a forcing that has no jumps. So MERK takes over once the fast
 * integrator turns implicit.
 */
export function explicitMultirateDefault(): Method {
  const info = {
    name: 'mri-gark-erk45a or merk43',
    family: 'mri-gark',
    order: 4,
    embeddedOrder: 3,
  };
  const [first, stiff] = ['mri-gark-erk45a', 'merk43'].map(schemeNamed);
  return { ...info, create: (context) => new MultirateStepper(context, info, first, stiff) };
}

/** All the built-in multirate methods. */
export function multirateMethods(): Method[] {
  const tables = [
    ...MIS_TABLES,
    ...EXPLICIT_GARK_TABLES,
    ...IMPLICIT_GARK_TABLES,
    ...IMEX_GARK_TABLES,
    ...IMEX_SR_TABLES,
    ...MERK_TABLES,
  ];
  const splitting = {
    family: 'imex-mri-splitting',
    embeddedOrder: null,
    source: 'Chinomona and Reynolds, 2021',
  };
  const extended = { name: 'extmis54', family: 'extmis', order: 4, embeddedOrder: null };
  return [
    ...tables.map(multirateMethod),
    ...MERB_TABLES.map((nodes) => planMethod(nodes, () => merbPlan(nodes))),
    planMethod({ ...extended, source: 'Bauer and Knoth, 2019' }, () => extendedMisPlan(EXTMIS54)),
    planMethod({ ...splitting, name: 'imex-mri-lie-trotter', order: 1 }, lieTrotterPlan),
    planMethod({ ...splitting, name: 'imex-mri-strang-marchuk', order: 2 }, strangMarchukPlan),
  ];
}
