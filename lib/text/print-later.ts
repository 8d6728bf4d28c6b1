import { types } from '../support/built-ins.js';
import { type Dictionary, isPlainObject, isReference, put } from '../support/kinds.js';
import { showInFull } from './print.js';

const DEEPEST = 12;
const NOT_PLAIN = Symbol('not plain');

/** Gives a function that prints `value` as it is now. Plain data is copied, which is many times faster than printing it. */
export function printLater(value: unknown): () => string {
  const copy = plainCopy(value, 0);
  const text = copy === NOT_PLAIN ? showInFull(value) : undefined;
  return () => text ?? showInFull(copy);
}

function plainCopy(value: unknown, depth: number): unknown {
  if (!isReference(value)) return value;
  if (depth === DEEPEST || types.isProxy(value)) return NOT_PLAIN;
  if (Object.getPrototypeOf(value) === Array.prototype) {
    const items = (value as unknown[]).slice();
    for (let index = 0; index < items.length; index++)
      if (isReference(items[index]) && (items[index] = plainCopy(items[index], depth + 1)) === NOT_PLAIN)
        return NOT_PLAIN;
    return items;
  }
  if (!isPlainObject(value)) return NOT_PLAIN;
  const copy: Dictionary = {};
  for (const key of Object.keys(value)) {
    const member = Object.getOwnPropertyDescriptor(value, key);
    const item = member && 'value' in member ? plainCopy(member.value, depth + 1) : NOT_PLAIN;
    if (item === NOT_PLAIN) return NOT_PLAIN;
    put(copy, key, item);
  }
  return copy;
}
