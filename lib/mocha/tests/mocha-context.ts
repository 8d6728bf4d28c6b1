// `iteration.context` is Mocha's `this`, so that a feature can use what the hooks of its `describe` have set.

import { recordMisuse } from '../../context/current.js';
import { type AnyFunction, type Dictionary, isFunction } from '../../support/type-guards.js';
import type { Suite } from '../mocha-types.js';

/** Mocha's ways to do these things would not reach the iteration, which keeps its own time and runs its own cleanup. */
const REPLACEMENTS: Record<string, string> = {
  skip: 'Call iteration.skip(reason), or put .skipIf(condition) on the feature.',
  timeout: 'Put .timeout(ms) on the feature or its spec.',
  retries: 'Put .retry(times) on the feature or its spec.',
};

/** `isOwnSuite` is true for the suite of a feature or a spec. */
export function contextOfFeature(suite: Suite, isOwnSuite: (suite: Suite) => boolean): Dictionary {
  let describeSuite = suite;
  while (describeSuite.parent && isOwnSuite(describeSuite)) describeSuite = describeSuite.parent;

  return new Proxy(suite.ctx, {
    get(context, key) {
      const member: unknown = Reflect.get(context, key);
      const isRestricted = typeof key === 'string' && Object.hasOwn(REPLACEMENTS, key) && isFunction(member);
      return isRestricted ? restricted(key, () => member.call(context)) : member;
    },
    // A plain test shares its `this` with the hooks of its `describe`, so an `afterEach` sees what the test has set.
    set: (_context, key, value) => Reflect.set(describeSuite.ctx, key, value),
  });
}

/** With no argument, `timeout` and `retries` only read their value. */
function restricted(name: string, read: () => unknown): AnyFunction {
  return (...args) => {
    if (name !== 'skip' && args.length === 0) return read();
    throw recordMisuse(`Mocha's this.${name}() cannot be used in a feature. ${REPLACEMENTS[name]}`);
  };
}
