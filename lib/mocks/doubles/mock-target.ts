import { defineHidden } from '../../support/objects.js';
import type { Named } from '../../values/describing/doubles.js';

let mocksMade = 0;

/** What stands behind a mock: it holds the data, and prints, converts and compares as itself, without a call on it. */
export function targetFor(mock: Named, prototype: object | undefined, data: object): object {
  const target = prototype ? (Object.create(prototype) as object) : bareFunction();
  const description = (): string => (mock.name === 'mock' ? 'mock' : `mock ${mock.name}`);
  const text = (): string => `[${description()}]`;
  for (const key of ['toString', 'toJSON', Symbol.for('nodejs.util.inspect.custom'), Symbol.for('chai/inspect')])
    defineHidden(target, key, text);
  // Loose deep comparisons look at the tag, and strict ones at enumerable symbols.
  defineHidden(target, Symbol.toStringTag, `${description()} #${++mocksMade}`);
  Reflect.set(target, Symbol.for('blockspec.mock'), mocksMade);
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(data));
}

/** A function with no properties of its own, as an interface may have its own `name` and `length`. */
function bareFunction(): object {
  // Bound, so that it can be used with new, and still has no prototype.
  // oxlint-disable-next-line no-extra-bind
  const target = function (): void {}.bind(undefined);
  Reflect.deleteProperty(target, 'length');
  Reflect.deleteProperty(target, 'name');
  return target;
}
