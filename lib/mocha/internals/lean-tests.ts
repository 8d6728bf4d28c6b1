// Only for speed. Mocha's constructor gives each test getters of its own, which makes it a slow and large object in V8.

import { getOrCreate } from '../../support/collections.js';
import { tryOr } from '../../support/functions.js';
import type { Test, TestConstructor, TestFunction } from '../mocha-types.js';
import { NO_TIMEKEEPING } from './running-test.js';

const ID_KEYS: readonly PropertyKey[] = ['id', '__mocha_id__'];

export type MakeTest = (title: string, fn: TestFunction) => Test;

/** Makes real instances with the fields of one that Mocha made, or if a test is more than its fields, plain ones. */
export function testMaker(Base: TestConstructor): MakeTest {
  const sample = new Base('', (_done) => {});
  const lean = leanMaker(Base, sample);
  return isOnlyFields(sample) && tryOr(() => works(lean), false) ? lean : (title, fn) => new Base(title, fn);
}

/** A copy shares no state with the sample, and lacks none. The emitter's table is made anew. */
function isOnlyFields(sample: Test): boolean {
  const isCopied = (key: PropertyKey): boolean => {
    const { enumerable, value } = Object.getOwnPropertyDescriptor(sample, key) as PropertyDescriptor;
    return Boolean(enumerable) && (typeof value !== 'object' || value === null || key === '_events');
  };
  const hasTimekeeping = Object.keys(NO_TIMEKEEPING).every((key) => key in sample);
  return hasTimekeeping && Reflect.ownKeys(sample).every((key) => ID_KEYS.includes(key) || isCopied(key));
}

/** A `#private` field would make these throw. */
function works(make: MakeTest): boolean {
  const test = make('', () => {});
  test.timeout(5);
  test.retries(1);
  return test.timeout() === 5 && test.retries() === 1;
}

function leanMaker(Base: TestConstructor, sample: Test): MakeTest {
  const fields = { ...sample, body: '' };
  const prefix = Math.random().toString(36).slice(2);
  const ids = new WeakMap<object, string>();
  let serial = 0;
  const id = {
    get(this: object): string | undefined {
      return getOrCreate(ids, this, () => `${prefix}-${++serial}`);
    },
  };
  function LeanTest(this: Test, title: string, fn: TestFunction): void {
    Object.assign(this, fields, { title, fn, _events: Object.create(null) as object });
  }
  // Mocha's timer would be set only to be cleared.
  LeanTest.prototype = Object.create(Base.prototype as object, {
    ...Object.fromEntries(ID_KEYS.map((key) => [key, id])),
    ...Object.getOwnPropertyDescriptors(NO_TIMEKEEPING),
  }) as object;
  return (title, fn) => new (LeanTest as unknown as TestConstructor)(title, fn);
}
