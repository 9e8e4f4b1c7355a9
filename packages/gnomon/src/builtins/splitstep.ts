import type { Plugin } from '@gnomon-ode/core';
import { splittingMethod, splittingMethods } from '@gnomon-ode/splitstep';
import { createTableReader } from '@gnomon-ode/tableaus';

export const splitstepParts: Plugin = {
  get methods() {
    return splittingMethods();
  },
  tableReaders: { splitting: createTableReader('splitting', splittingMethod) },
};
