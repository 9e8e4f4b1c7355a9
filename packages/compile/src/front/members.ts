import { isConstant } from '@gnomon-ode/kernels/internal';
import { checkedIndex, getEntry, lengthOf, setEntry } from './arrays.js';
import { choose, dispatch, mapChoice } from './choices.js';
import type { Machine } from './machine.js';
import { toNumber, toText } from './operators.js';
import { describe, is, isArray, isNumber, type Thing } from './things.js';

/** The key as an index, if it is a number, or may be one, or is the text of one. */
function asIndex(m: Machine, key: Thing): Thing {
  if (typeof key === 'string')
    return /^(0|[1-9]\d{0,8})$/.test(key) ? m.b.int(Number(key)) : undefined;
  return isNumber(key) || (is(key, 'choice') && key.options.some(isNumber))
    ? toNumber(m, key)
    : undefined;
}

export function getMember(m: Machine, object: Thing, key: Thing): Thing {
  if (isArray(object)) {
    const index = asIndex(m, key);
    if (isNumber(index)) return getEntry(m, object, index);
    if (key === 'length') return lengthOf(m, object);
    if (key === undefined) m.refuse('its index is undefined. Check the spelling of what it reads.');
    return m.refuse(
      `an array has no field ${toText(m, key)} that can be compiled. Use its length and entries.`,
    );
  }
  if (is(object, 'choice')) {
    if (object.options.every((x) => is(x, 'host') || is(x, 'struct'))) {
      return mapChoice(m, object, (option) => getMember(m, option, key));
    }
    // Where the object is missing, the function itself throws.
    return dispatch(m, object, (option) => (option ? getMember(m, option, key) : m.stop()));
  }
  if (!is(object, 'struct') && !is(object, 'host')) {
    return m.refuse(`it reads from ${describe(object)}. Check that this is an array or an object.`);
  }
  if (is(key, 'choice')) return mapChoice(m, key, (option) => getMember(m, object, option));
  if (isNumber(key) && !isConstant(key)) {
    const names = keysOf(m, object);
    if (names.some((name, k) => name !== String(k)))
      m.refuse('its key is not a constant. Use an array.', true);
    const index = checkedIndex(m, key, m.b.int(names.length));
    return choose(
      m,
      index,
      names.map((name) => getMember(m, object, name)),
    );
  }
  const name = toText(m, key);
  return is(object, 'host')
    ? m.imports.member(object.reading, name)
    : object.fields.get(name)?.content;
}

export function setMember(m: Machine, object: Thing, key: Thing, thing: Thing): void {
  if (is(object, 'choice'))
    return void dispatch(m, object, (option) => void setMember(m, option, key, thing));
  const index = asIndex(m, key);
  if (isArray(object) && isNumber(index)) return setEntry(m, object, index, thing);
  if (is(object, 'host')) {
    m.refuse(
      `it changes ${object.reading.path}, but a term must be a function of t, y and params alone. Use a local variable.`,
    );
  }
  if (!is(object, 'struct'))
    m.refuse(`it sets a field of ${describe(object)}. Use a local variable.`);
  const name = toText(m, key);
  const cell = object.fields.get(name) ?? { content: undefined, born: object.born };
  object.grown ||= !object.fields.has(name);
  object.fields.set(name, cell);
  m.write(cell, thing);
}

export function structOf(m: Machine, fields: Iterable<readonly [string, Thing]>): Thing {
  const born = m.cellCount++;
  const cells = new Map([...fields].map(([name, thing]) => [name, m.cell(thing)]));
  return { kind: 'struct', fields: cells, born, grown: false };
}

/** What `Object.keys` gives. */
export function keysOf(m: Machine, object: Thing): string[] {
  if (is(object, 'host')) return m.imports.keys(object.reading);
  if (is(object, 'struct') && !object.grown) return Object.keys(Object.fromEntries(object.fields));
  return m.refuse(
    'only the fields of an object that is made in one piece can be listed. Use an array.',
    true,
  );
}
