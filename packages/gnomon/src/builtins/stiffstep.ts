import type { Plugin } from '@gnomon-ode/core';

export const stiffstepParts: Plugin = {};
