import type { Method } from '@gnomon-ode/core';
import type { Described, SplittingTable } from '@gnomon-ode/tableaus';
import { parallelTable, suzukiFractal, tripleJump } from './families.js';
import { readParts } from './parts.js';
import { forcingSchedule, tableSchedule, type Schedule } from './schedule.js';
import { SplittingStepper } from './stepper.js';
import { publishedTables } from './tables.js';

function scheduledMethod(
  { name, order, source }: Pick<Described<SplittingTable>, 'name' | 'order' | 'source'>,
  scheduleFor: (parts: number) => Schedule,
): Method {
  const schedules: Schedule[] = [];
  return {
    name,
    family: 'splitting',
    order,
    embeddedOrder: null,
    source,
    create(context) {
      const parts = readParts(context, name);
      const schedule = (schedules[parts.length] ??= scheduleFor(parts.length));
      return new SplittingStepper(context, order, parts, schedule);
    },
  };
}

/** The method of a table, unchecked. A table for two parts serves for any number. */
export function splittingMethod(table: Described<SplittingTable>): Method {
  return { ...scheduledMethod(table, (parts) => tableSchedule(table, parts)), table };
}

function parallelMethod(): Method {
  const table = parallelTable(2);
  const method = scheduledMethod(table, (parts) => tableSchedule(parallelTable(parts), parts));
  return { ...method, table };
}

/** Every built-in splitting method. */
export function splittingMethods(): Method[] {
  const tables = [...publishedTables(), tripleJump(4), tripleJump(6), suzukiFractal(4)];
  return [
    ...tables.map(splittingMethod),
    parallelMethod(),
    scheduledMethod({ name: 'forcing', order: 1 }, forcingSchedule),
  ];
}
