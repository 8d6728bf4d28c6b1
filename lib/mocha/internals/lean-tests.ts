// This file is only for speed, which the benchmark of many rows shows. Mocha's constructor defines getters on each
// test, which makes it a slow and large object in V8. A lean test is an instance of the same class, but is made by
// copying the fields of a sample, and has those getters on its prototype.

import { tryOr } from '../../support/functions.js';
import type { Test, TestConstructor, TestFunction } from '../mocha-types.js';
import { ID_KEYS, lazyIdGetters } from './lazy-ids.js';
import { NO_TIMEKEEPING } from './running-test.js';

export type MakeTest = (title: string, fn: TestFunction) => Test;

/**
 * Returns a function that makes lean tests. If the tests of this version of Mocha cannot be copied, the function calls
 * Mocha's constructor instead.
 */
export function testMaker(MochaTest: TestConstructor): MakeTest {
  // Our test functions take `done`, and Mocha notes that in the fields of the sample.
  const sample = new MochaTest('', (_done) => {});
  const makeLean = leanTestMaker(MochaTest, sample);
  const canBeLean = canBeCopied(sample) && tryOr(() => makesWorkingTests(makeLean), false);
  return canBeLean ? makeLean : (title, fn) => new MochaTest(title, fn);
}

/** Whether a shallow copy would have all of the sample's state, and share none of it. */
function canBeCopied(sample: Test): boolean {
  const hasKnownTimerMethods = Object.keys(NO_TIMEKEEPING).every((key) => key in sample);
  const fields = Reflect.ownKeys(sample).filter((key) => !ID_KEYS.includes(key));
  return hasKnownTimerMethods && fields.every((key) => canFieldBeCopied(sample, key));
}

function canFieldBeCopied(sample: Test, key: PropertyKey): boolean {
  const { enumerable, value } = Object.getOwnPropertyDescriptor(sample, key) as PropertyDescriptor;
  if (!enumerable) return false;
  const isObject = typeof value === 'object' && value !== null;
  // Each lean test gets a table of listeners of its own.
  return !isObject || key === '_events';
}

/** If Mocha's class had a `#private` field, these calls would throw on a copy. */
function makesWorkingTests(makeTest: MakeTest): boolean {
  const test = makeTest('', () => {});
  test.timeout(5);
  test.retries(1);
  return test.timeout() === 5 && test.retries() === 1;
}

function leanTestMaker(MochaTest: TestConstructor, sample: Test): MakeTest {
  const fields = { ...sample, body: '' };
  function LeanTest(this: Test, title: string, fn: TestFunction): void {
    Object.assign(this, fields, { title, fn, _events: Object.create(null) as object });
  }
  LeanTest.prototype = Object.create(MochaTest.prototype as object, {
    ...lazyIdGetters(),
    // The iteration keeps its own time, so Mocha's timer would be set only to be cleared.
    ...Object.getOwnPropertyDescriptors(NO_TIMEKEEPING),
  }) as object;
  const LeanTestClass = LeanTest as unknown as TestConstructor;
  return (title, fn) => new LeanTestClass(title, fn);
}
