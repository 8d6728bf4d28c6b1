// Node prints each of its own Temporal values as `Temporal.PlainDate {}`. They get the text that a polyfill's values have, such as
// `PlainDate(2024-01-01)`, so that a title is the same with both.

import { isNative } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { isFunction } from '../../support/type-guards.js';
import { hasTemporalClass, prototypeOf } from '../describing/classes.js';
import { dataPropertyOf } from '../describing/description.js';

const NAMESPACE = 'Temporal.';

let isOn = true;
let wasUsed = false;

/** Returns `undefined` unless `value` is one of Node's own Temporal values. */
export function temporalText(value: object): string | undefined {
  if (!isOn || !hasTemporalClass(value)) return undefined;
  const prototype = prototypeOf(value) as object;
  const tag = dataPropertyOf(prototype, Symbol.toStringTag) as string;
  const toString = dataPropertyOf(prototype, 'toString');
  if (!isFunction(toString) || !isNative(toString)) return undefined;
  wasUsed = true;
  return tryOr(() => `${tag.slice(NAMESPACE.length)}(${String(toString.call(value))})`, undefined);
}

/**
 * Snapshot files may have keys with Node's text. This returns what `makeTitles` gives with that text, or `undefined` if no such
 * value has been printed, so that no title can differ.
 */
export function withNodesTemporalText<T>(makeTitles: () => T): T | undefined {
  if (!wasUsed) return undefined;
  isOn = false;
  try {
    return makeTitles();
  } finally {
    isOn = true;
  }
}
