import type { AdditiveTable, Described, RungeKuttaTable } from '@gnomon-ode/tableaus';
import {
  ars111,
  ark2,
  ars222,
  imexSsp2_222,
  ark324l2sa,
  ars443,
  imexSsp3_433,
} from './additive-low-order.js';
import { ark436l2sa, ark437l2sa, ark548l2sa, ark548l2sab } from './additive-high-order.js';
import {
  backwardEuler,
  sdirk212,
  billington2,
  trbdf2,
  implicitMidpoint,
  trapezoidal,
  kvaerno3,
  esdirk324l2sa,
  esdirk325l2sa,
  esdirk32i5l2sa,
} from './dirk-low-order.js';
import {
  cash524,
  cash534,
  sdirk4,
  kvaerno4,
  esdirk436l2sa,
  esdirk43i6l2sa,
  qesdirk436l2sa,
  esdirk437l2sa,
  kvaerno5,
  esdirk547l2sa,
  esdirk547l2sa2,
} from './dirk-high-order.js';

/** The built-in diagonally implicit tables that are not half of a pair. */
export const implicitTables: readonly Described<RungeKuttaTable>[] = [
  backwardEuler,
  sdirk212,
  billington2,
  trbdf2,
  implicitMidpoint,
  trapezoidal,
  kvaerno3,
  esdirk324l2sa,
  esdirk325l2sa,
  esdirk32i5l2sa,
  cash524,
  cash534,
  sdirk4,
  kvaerno4,
  esdirk436l2sa,
  esdirk43i6l2sa,
  qesdirk436l2sa,
  esdirk437l2sa,
  kvaerno5,
  esdirk547l2sa,
  esdirk547l2sa2,
];

/** Every built-in ImEx pair. */
export const additiveTables: readonly Described<AdditiveTable>[] = [
  ars111,
  ark2,
  ars222,
  imexSsp2_222,
  ark324l2sa,
  ars443,
  imexSsp3_433,
  ark436l2sa,
  ark437l2sa,
  ark548l2sa,
  ark548l2sab,
];
