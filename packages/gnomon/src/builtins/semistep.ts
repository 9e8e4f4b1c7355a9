import type { Plugin } from '@gnomon-ode/core';

export const semistepParts: Plugin = {};
