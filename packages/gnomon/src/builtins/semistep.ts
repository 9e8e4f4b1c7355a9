import type { Plugin } from '@gnomon-ode/core';
import { semiImexMethod, semiImexMethods } from '@gnomon-ode/semistep';
import { createTableReader } from '@gnomon-ode/tableaus';

/** The semi-IMEX methods, and the reader of users' tables for them. */
export const semistepParts: Plugin = {
  get methods() {
    return semiImexMethods();
  },
  tableReaders: { 'semi-imex': createTableReader('semi-imex', semiImexMethod) },
};
