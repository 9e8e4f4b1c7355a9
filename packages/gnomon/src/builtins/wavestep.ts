import type { Plugin } from '@gnomon-ode/core';
import { createTableReader } from '@gnomon-ode/tableaus';
import { pirkMethod, symplecticMethod, waveMethods } from '@gnomon-ode/wavestep';

/** The PIRK and symplectic methods, and the readers of users' tables for them. */
export const wavestepParts: Plugin = {
  get methods() {
    return waveMethods();
  },
  tableReaders: {
    pirk: createTableReader('pirk', pirkMethod),
    symplectic: createTableReader('symplectic', symplecticMethod),
  },
};
