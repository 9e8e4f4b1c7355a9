import { InputError } from '@gnomon-ode/core';
import { isRecord } from '@gnomon-ode/core/internal';
import { parseRecord } from '../input/entries.js';
import type { TableKind } from '../input/kind.js';
import { pirkOscillator, symplecticOscillator } from './wave-oscillator.js';
import type { OscillatorStability } from './wave-oscillator.js';
import { pirkKind } from './wave-pirk.js';
import { symplecticKind } from './wave-symplectic.js';

export type { OscillatorStability } from './wave-oscillator.js';
export { pirkKind, type PirkTable } from './wave-pirk.js';
export { symplecticKind, type SymplecticTable } from './wave-symplectic.js';

/** The kinds of wave table. */
export const waveTableKinds: readonly TableKind[] = [pirkKind, symplecticKind];

/** How a PIRK or symplectic table, or a method that has one, treats u'' = −ω²u. */
export function oscillatorStability(table: object): OscillatorStability {
  const given = parseRecord(table, 'table');
  const raw = isRecord(given.table) ? given.table : given;
  if (pirkKind.recognises(raw)) return pirkOscillator(pirkKind.parse(raw, 'table'));
  if (symplecticKind.recognises(raw)) {
    return symplecticOscillator(symplecticKind.parse(raw, 'table'));
  }
  const reason = 'expected a PIRK table { a, aTilde, c } or a symplectic one { a, aHat }.';
  throw new InputError('table', reason);
}
