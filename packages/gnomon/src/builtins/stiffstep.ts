import type { Plugin } from '@gnomon-ode/core';
import { stiffMethods } from '@gnomon-ode/stiffstep';

export const stiffstepParts: Plugin = { methods: stiffMethods() };
