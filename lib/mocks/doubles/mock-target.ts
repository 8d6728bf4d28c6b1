// Creates the target of a mock's Proxy. The target holds the mock's data, and the members that let other code print, convert and
// compare the mock without making a call on it.

import { defineHidden } from '../../support/objects.js';
import type { RegisteredDouble } from '../../values/describing/doubles.js';

/** What a mock is made from. */
export interface MockContents {
  /** This is set for a mock of a class. */
  readonly classPrototype?: object | undefined;
  readonly data?: object;
}

const PRINTING_METHODS = ['toString', 'toJSON', Symbol.for('nodejs.util.inspect.custom'), Symbol.for('chai/inspect')];

let mocksMade = 0;

export function createMockTarget(mock: RegisteredDouble, { classPrototype, data = {} }: MockContents): object {
  // A mock of an interface may stand for a function, and a Proxy can be called only if its target is a function.
  const target = classPrototype ? (Object.create(classPrototype) as object) : createBareFunction();

  const label = (): string => (mock.name === 'mock' ? 'mock' : `mock ${mock.name}`);
  const text = (): string => `[${label()}]`;
  for (const key of PRINTING_METHODS) defineHidden(target, key, text);

  // Two mocks must never be deeply equal, so each gets a number. The number is stored twice, because a loose comparison looks
  // at `Symbol.toStringTag`, and a strict comparison looks at enumerable symbols.
  mocksMade++;
  defineHidden(target, Symbol.toStringTag, `${label()} #${mocksMade}`);
  Reflect.set(target, Symbol.for('blockspec.mock'), mocksMade);

  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(data));
}

/** The function has no properties of its own, because an interface may have its own `name` or `length`. */
function createBareFunction(): object {
  // An ordinary function has a `prototype` property that cannot be deleted. A bound function has none, and still works with `new`.
  // oxlint-disable-next-line no-extra-bind
  const target = function (): void {}.bind(undefined);
  Reflect.deleteProperty(target, 'length');
  Reflect.deleteProperty(target, 'name');
  return target;
}
