import type { Method, Plugin } from '@gnomon-ode/core';
import { semiImexMethod, semiImexMethods } from '@gnomon-ode/semistep';
import { semiImexDefault } from '@gnomon-ode/semistep/internal';
import { createTableReader } from '@gnomon-ode/tableaus';

/** The semi-IMEX methods, and the reader of users' tables for them. */
export const semistepParts: Plugin = {
  get methods() {
    return semiImexMethods();
  },
  tableReaders: { 'semi-imex': createTableReader('semi-imex', semiImexMethod) },
};

/** The method for a problem with a `matrix` term. */
export const defaultSemiImexMethod: Method = semiImexDefault();
