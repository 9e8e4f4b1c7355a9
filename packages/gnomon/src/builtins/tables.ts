import type { Plugin } from '@gnomon-ode/core';

/** The readers of users' Runge-Kutta tables and additive pairs. */
export const tableParts: Plugin = {};
