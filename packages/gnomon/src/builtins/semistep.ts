import type { Plugin } from '@gnomon-ode/core';
import { semiImexMethod, semiImexMethods } from '@gnomon-ode/semistep';
import { createTableReader, semiImexKind } from '@gnomon-ode/tableaus';

/** The semi-IMEX methods, and the reader of users' tables for them. */
export const semistepParts: Plugin = {
  get methods() {
    return semiImexMethods();
  },
  tableReaders: { [semiImexKind.name]: createTableReader(semiImexKind, semiImexMethod) },
};
