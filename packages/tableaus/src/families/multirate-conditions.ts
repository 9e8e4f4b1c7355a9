import { InputError } from '@gnomon-ode/core';
import { apply, dot, sum } from '../arithmetic.js';
import {
  attainedOrder,
  DEFAULT_TOLERANCE,
  type Conditions,
  type OrderReport,
} from '../order/conditions.js';
import { ElementaryWeights } from '../order/elementary-weights.js';
import type { Rows, RungeKuttaTable } from '../tables.js';
import { embeddedCoupling, readCoupling, type Coupling } from './multirate-coupling.js';
import { HIGHEST_ORDER, type MultirateTable } from './multirate-tables.js';

type Vector = readonly number[];
type Side = 'omega' | 'gamma';
/** A condition's order, name and residual. */
type Condition = readonly [order: number, name: string, residual: number];

const mean = (k: number): number => 1 / (k + 1);
const zeta = (k: number): number => 1 / ((k + 1) * (k + 2));
const beta = (k: number): number => 1 / ((k + 1) * (k + 3));
const xi = (k: number): number => 1 / ((k + 1) * (k + 2) * (k + 3));

/** Σₖ weight(k) Xᵏ. */
function moment({ c, rows }: Coupling, side: Side, weight: (k: number) => number): number[][] {
  return rows.map((row) => c.map((_, j) => sum(row[side].map((power, k) => weight(k) * power[j]))));
}

function times(a: Vector, b: Vector): number[] {
  return a.map((entry, i) => entry * b[i]);
}

function plus(a: Rows, scale: number, b: Rows): number[][] {
  return a.map((row, i) => row.map((entry, j) => entry + scale * (b[i]?.[j] ?? 0)));
}

/** What the coefficients of power 0 must sum to in each row. Those of other powers sum to zero. */
function rowTotals({ c, restarts }: Coupling, side: Side): number[] {
  if (restarts) return c.map((time) => (side === 'omega' ? time : 0));
  return c.map((time, i) => time - (c[i - 1] ?? 0));
}

function sidesOf({ slow }: Coupling): Side[] {
  return slow === 'imex' ? ['omega', 'gamma'] : [slow === 'explicit' ? 'omega' : 'gamma'];
}

function consistency(coupling: Coupling): Condition[] {
  return sidesOf(coupling).flatMap((side) => {
    const totals = rowTotals(coupling, side);
    return coupling.rows.flatMap((row, i) =>
      row[side].map((power, k): Condition => {
        const residual = sum(power) - (k === 0 ? totals[i] : 0);
        return [2, `the sum of ${side}[${k}][${i}]`, residual];
      }),
    );
  });
}

/** The Runge-Kutta tables that the method becomes without a fast term, one for each side. */
function baseTables(coupling: Coupling): Rows[] {
  const means = sidesOf(coupling).map((side) => moment(coupling, side, mean));
  if (coupling.restarts) return means.map((A, side) => (side === 0 ? A : plus(A, 1, means[0])));
  return means.map((rows) =>
    rows.map((row, i) => row.map((_, j) => sum(rows.slice(0, i + 1).map((r) => r[j])))),
  );
}

/** The coupling conditions of Sandu (2019), and of Chinomona and Reynolds (2021). */
function garkConditions(coupling: Coupling, bases: readonly Rows[]): Condition[] {
  const { c } = coupling;
  const delta = rowTotals(coupling, 'omega');
  const deltaSquared = times(delta, delta);
  const before = c.map((time, i) => time - delta[i]);
  const after = c.map((time) => 1 - time);
  const sides = sidesOf(coupling);
  return sides.flatMap((side, s): Condition[] => {
    const shifted = [[], ...bases[s]];
    const Z = plus(moment(coupling, side, zeta), 1, shifted);
    const Zc = apply(Z, c);
    const Bc = apply(plus(moment(coupling, side, beta), 1 / 2, shifted), c);
    const Yc = apply(plus(moment(coupling, side, xi), 1 / 2, shifted), c);
    const mixed = sides.flatMap((other, o): Condition[] => {
      const b = bases[o][c.length - 1];
      const tails = c.map((_, i) => sum(b.slice(i)));
      return [
        [4, `fast(${side}(${other}(f)))`, dot(delta, apply(Z, apply(bases[o], c))) - 1 / 24],
        [4, `${other}(fast(${side}(f)))`, dot(times(delta, tails), Zc) - 1 / 24],
      ];
    });
    return [
      [3, `fast(${side}(f))`, dot(delta, Zc) - 1 / 6],
      [4, `fast(f,${side}(f))`, dot(times(delta, before), Zc) + dot(deltaSquared, Bc) - 1 / 8],
      [4, `fast(fast(${side}(f)))`, dot(times(delta, after), Zc) + dot(deltaSquared, Yc) - 1 / 24],
      [4, `fast(${side}(f,f))`, dot(delta, apply(Z, times(c, c))) - 1 / 12],
      ...mixed,
    ];
  });
}

/** The coupling conditions of Fish, Reynolds and Roberts (2024). */
function restartedConditions(coupling: Coupling): Condition[] {
  const { c } = coupling;
  const m = c.length - 1;
  const Z = moment(coupling, 'omega', zeta);
  const omega = moment(coupling, 'omega', mean);
  const gamma = moment(coupling, 'gamma', mean);
  const cZc = times(c, apply(Z, c));
  return [
    [3, 'fast(omega(f))', dot(Z[m], c) - 1 / 6],
    [4, 'fast(f,omega(f))', dot(moment(coupling, 'omega', beta)[m], c) - 1 / 8],
    [4, 'fast(omega(f,f))', dot(Z[m], times(c, c)) - 1 / 12],
    [4, 'omega(fast(omega(f)))', dot(omega[m], cZc) - 1 / 24],
    [4, 'gamma(fast(omega(f)))', dot(gamma[m], cZc)],
    [4, 'fast(omega(omega(f)))', dot(Z[m], apply(omega, c)) - 1 / 24],
    [4, 'fast(omega(gamma(f)))', dot(Z[m], apply(gamma, c))],
  ];
}

function together(base: Conditions, further: readonly Condition[]): Conditions {
  return (order, report) => {
    base(order, report);
    for (const [own, name, residual] of further) if (own === order) report(residual, () => name);
  };
}

function couplingConditions(coupling: Coupling, tolerance: number): Conditions {
  const { c } = coupling;
  const bases = baseTables(coupling);
  const weights = new ElementaryWeights(
    bases.map((A) => ({ A, c })),
    tolerance,
  );
  const b = bases.map((A) => A[c.length - 1]);
  const coupled = coupling.restarts
    ? restartedConditions(coupling)
    : garkConditions(coupling, bases);
  const labels = bases.length > 1 ? ['E', 'I'] : ['f'];
  return together(weights.conditions(b, labels), [...consistency(coupling), ...coupled]);
}

/** RMIS has the conditions of its outer table, and one more (Sexton and Reynolds, 2019). */
function relaxedConditions({ A, b, c }: RungeKuttaTable, tolerance: number): Conditions {
  const v = c.map((time, i) =>
    i === 0 ? 0 : b[i] * (time - c[i - 1]) + ((c[i + 1] ?? 1) - c[i - 1]) * sum(b.slice(i + 1)),
  );
  const outer = new ElementaryWeights([{ A, c }], tolerance).conditions([b], ['f']);
  return together(outer, [[4, 'f(fast(slow(f)))', dot(v, apply(A, c)) - 1 / 12]]);
}

/** The orders that a table attains with exact fast solves, up to 4. */
export function multirateOrder(table: MultirateTable, tolerance: number): OrderReport {
  const search = { tolerance, limit: HIGHEST_ORDER };
  const outer = 'outer' in table && table.family === 'rmis' ? table.outer : undefined;
  const coupling = readCoupling(outer ? { outer: { ...outer, bEmbedded: null } } : table);
  const method = attainedOrder(
    outer ? relaxedConditions(outer, tolerance) : couplingConditions(coupling, tolerance),
    { ...search, part: 'method', stated: table.order },
  );
  const lower = outer ? coupling : embeddedCoupling(coupling);
  const embedded =
    lower &&
    attainedOrder(couplingConditions(lower, tolerance), {
      ...search,
      part: 'embedded',
      stated: table.embeddedOrder,
    });
  // The MIS solution is an embedding of RMIS only if its order is lower.
  if (!embedded || (outer && embedded.order >= method.order))
    return { ...method, embeddedOrder: null };
  const violations = [...method.violations, ...embedded.violations];
  return { order: method.order, embeddedOrder: embedded.order, violations };
}

function checkStages(coupling: Coupling, field: string, lastOnly: boolean): void {
  const { c, rows, restarts } = coupling;
  const stage = (i: number): string => (lastOnly ? 'the embedding' : `stage ${i}`);
  for (let i = lastOnly ? c.length - 1 : 1; i < c.length; i++) {
    if (!restarts && c[i] > c[i - 1] && rows[i].gamma.some((power) => power[i] !== 0)) {
      const reason = `${stage(i)} is implicit and also has a fast solve. Only solve-decoupled tables can be run`;
      throw new InputError(field, `${reason}: an implicit stage must repeat the c before it.`);
    }
    for (const side of sidesOf(coupling)) {
      const total = sum(rows[i][side].map((power, k) => mean(k) * sum(power)));
      const wanted = rowTotals(coupling, side)[i];
      if (Math.abs(total - wanted) <= DEFAULT_TOLERANCE) continue;
      throw new InputError(
        field,
        `the ${side} of ${stage(i)} integrates to ${total}, but c calls for ${wanted}.`,
      );
    }
  }
}

/** Refuses a table whose rows do not fit its abscissae, or that is not solve-decoupled. */
export function checkCoupling(table: MultirateTable, field: string): void {
  const coupling = readCoupling(table);
  const embedded = embeddedCoupling(coupling);
  checkStages(coupling, field, false);
  if (embedded) checkStages(embedded, field, true);
}
