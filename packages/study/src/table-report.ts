import { InputError } from '@gnomon-ode/core';
import {
  analyseStability,
  checkOrder,
  parseMethodFile,
  stageOrder,
  type OrderReport,
  type StabilityAnalysis,
} from '@gnomon-ode/tableaus';
import { formatNumber, type Fact, type Table } from './text.js';

export interface TableReport {
  order: OrderReport;
  facts: Fact[];
  /** The conditions that the table states and misses. If there are none, its leading error terms. */
  violations: Table;
  /** How many more violations there are than the table lists. */
  unlisted: number;
  hasStability: boolean;
}

const MOST_LISTED: number = 10;

/** An analysis refuses a kind of table for which it has no meaning. */
export function ifItApplies<T>(analysis: () => T): T | undefined {
  try {
    return analysis();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function stabilityFacts(stability: StabilityAnalysis, ofPair: boolean): Fact[] {
  const { aStable, lStable, angle, realLimit, imaginaryLimit, atInfinity } = stability;
  const sector = angle === null ? 'conditional' : `A(${angle.toFixed(2)}°)-stable`;
  const kind = lStable ? 'L-stable' : aStable ? 'A-stable' : sector;
  const limit = (x: number): string => (x === Infinity ? 'none' : formatNumber(x));
  const facts: Fact[] = [
    [ofPair ? 'Stability (implicit half)' : 'Stability', kind],
    ['Real-axis limit', limit(realLimit)],
    ['Imaginary-axis limit', limit(imaginaryLimit)],
  ];
  if (atInfinity < Infinity) facts.push(['|R(∞)|', formatNumber(lStable ? 0 : atInfinity)]);
  return facts;
}

export function reportOn(table: object, tolerance?: number): TableReport {
  const order = checkOrder(table, { tolerance });
  const stability = ifItApplies(() => analyseStability(table));
  const orders = {
    Order: order.order,
    'Embedded order': order.embeddedOrder ?? 'none',
    'Dense-output order': order.denseOrder,
    'Stage order': ifItApplies(() => stageOrder(table)),
  };
  const facts = Object.entries(orders)
    .filter(([, value]) => value !== undefined)
    .map(([label, value]): Fact => [label, `${value}`]);
  if (stability) facts.push(...stabilityFacts(stability, 'implicit' in table));
  // Every table misses the conditions of some order. That is a fault only below the order it states.
  const { order: method, embeddedOrder: embedded } = table as Partial<OrderReport>;
  const stated = { method, embedded, dense: undefined };
  const violated = order.violations.filter((each) => each.order <= (stated[each.part] ?? 0));
  const missed = violated.length > 0 ? violated : order.violations;
  const rows = ['method', 'embedded', 'dense'].flatMap((weights) =>
    missed
      .filter(({ part }) => part === weights)
      .slice(0, MOST_LISTED)
      .map((each) => [weights, `${each.order}`, each.tree, each.residual.toExponential(2)]),
  );
  const heading = violated.length > 0 ? 'violated condition' : 'leading error term';
  const columns = ['weights', 'order', heading, 'residual'];
  return {
    order,
    facts,
    violations: { columns, rows, numeric: [1, 3] },
    unlisted: missed.length - rows.length,
    hasStability: stability !== undefined,
  };
}

/** The table in a method file even if it is wrong, with the reason why a run would refuse it. */
export function readTable(
  data: Uint8Array | string,
  fileName: string,
): { table: { name?: string }; fault?: string } {
  const table = parseMethodFile(data, { fileName, verify: false });
  try {
    parseMethodFile(data, { fileName });
    return { table };
  } catch (error) {
    if (error instanceof InputError) return { table, fault: error.message };
    throw error;
  }
}
