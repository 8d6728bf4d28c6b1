// Node's printer shows an object's own properties. For some objects that is useless: an instance with only private fields
// prints as `Money {}`. So before a value is printed, each such object in it is replaced by one that prints a better text.

import { inspect, types } from '../../support/built-ins.js';
import { isPlainObject } from '../../support/type-guards.js';
import { dataPropertyOf } from '../describing/description.js';
import { instanceText, type Print } from './instance-text.js';
import { responseText } from './responses.js';

/** A printed line shows no more than this, so nothing deeper or later needs to be replaced. */
const MAX_DEPTH = 3;
const MAX_KEYS = 20;

export interface PrintOptions {
  readonly print: Print;
  /** The number of characters that the line has room for. */
  readonly limit: number;
  /** Whether an HTTP response is printed as its status and its body. */
  readonly summarisesResponses: boolean;
}

/** Returns `value` itself if nothing in it needs a better text, and otherwise a copy with the replacements. */
export function withCustomTexts(value: unknown, options: PrintOptions, depth: number = 0): unknown {
  if (typeof value !== 'object' || value === null || types.isProxy(value) || depth > MAX_DEPTH) return value;
  const text = customTextOf(value, options);
  if (text !== undefined) return { [inspect.custom]: () => text };
  if (!Array.isArray(value) && !isPlainObject(value)) return value;

  const replacements = new Map<PropertyKey, unknown>();
  for (const key of printedKeysOf(value)) {
    const item = dataPropertyOf(value, key);
    const replacement = withCustomTexts(item, options, depth + 1);
    if (!Object.is(item, replacement)) replacements.set(key, replacement);
  }
  if (replacements.size === 0) return value;

  const copy = configurableCopyOf(value);
  for (const [key, replacement] of replacements) {
    Object.defineProperty(copy, key, { value: replacement, enumerable: true });
  }
  return copy;
}

function customTextOf(value: object, { print, limit, summarisesResponses }: PrintOptions): string | undefined {
  const summary = summarisesResponses ? responseText(value, print) : undefined;
  return summary ?? instanceText(value, print, limit);
}

function printedKeysOf(value: object): PropertyKey[] {
  if (Array.isArray(value)) return [...value.slice(0, MAX_KEYS).keys()];
  return Object.keys(value).slice(0, MAX_KEYS);
}

/** Returns a shallow copy whose properties can be replaced, even if `value` is frozen. An object's getters are not run. */
function configurableCopyOf(value: object): object {
  if (Array.isArray(value)) return value.slice();
  const copy = {};
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
    Object.defineProperty(copy, key, { ...descriptor, configurable: true });
  }
  return copy;
}
