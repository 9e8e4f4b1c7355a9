import type { Plugin } from '@gnomon-ode/core';
import { stabilisedMethods } from '@gnomon-ode/pirock';

export const pirockParts: Plugin = { methods: stabilisedMethods };
