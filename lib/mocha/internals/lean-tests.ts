// Costs of Mocha's that a large table need not pay. They lean on its internals, so each version is tested.

import { ignore } from '../../support/kinds.js';
import type { Test, TestConstructor, TestFunction } from '../mocha-types.js';

export type MakeTest = (title: string, fn: TestFunction) => Test;

/**
 * Mocha's constructor gives each test getters of its own, which makes it a slow and large object in V8. These are real
 * instances with the same fields, taken from one that Mocha made, and with those getters on their prototype.
 */
export function leanTests(Base: TestConstructor): MakeTest {
  const fields = { ...new Base('', (_done) => {}), body: '' };
  const prefix = Math.random().toString(36).slice(2);
  const ids = new WeakMap<object, string>();
  let serial = 0;
  const id = {
    get(this: object): string | undefined {
      if (!ids.has(this)) ids.set(this, `${prefix}-${++serial}`);
      return ids.get(this);
    },
  };
  function LeanTest(this: Test, title: string, fn: TestFunction): void {
    Object.assign(this, fields, { title, fn, _events: Object.create(null) as object });
  }
  // An iteration keeps its own time, so Mocha's timer would be set only to be cleared.
  LeanTest.prototype = Object.create(Base.prototype as object, {
    id,
    __mocha_id__: id,
    resetTimeout: { value: ignore, writable: true },
    _timeoutError: { value: ignore, writable: true },
  }) as object;
  return (title, fn) => new (LeanTest as unknown as TestConstructor)(title, fn);
}

/** Stops Mocha's timer, and its own look at the duration, while the test's timeout stays for a retry or a further run. */
export function leaveTimeToIteration(test: Test): void {
  const internals = test as Test & { clearTimeout(): void; _timeoutError: unknown };
  if (internals._timeoutError === ignore) return;
  internals.clearTimeout();
  Object.assign(test, { resetTimeout: ignore, _timeoutError: ignore });
}
