// This file is only for speed, which the benchmark of many features shows. Mocha's constructor gives each suite a class for its
// context and two getters of its own, so that no two suites have the same shape in V8. A lean suite is an instance of the
// same class, but is made from the fields of a sample, and has those getters on its prototype.

import { getOrCreate } from '../../support/collections.js';
import { tryOr } from '../../support/functions.js';
import { defineHidden } from '../../support/objects.js';
import { type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import type { Suite, SuiteConstructor } from '../mocha-types.js';
import { ID_KEYS, lazyIdGetters } from './lazy-ids.js';

type MakeSuite = (parent: Suite, title: string) => Suite;
type SuiteClass = SuiteConstructor & (new (title: string, parentContext: object) => Suite);

interface SampleFields {
  readonly _maxListeners: unknown;
  readonly _timeout: number;
  readonly _slow: number;
}

const makers = new WeakMap<object, MakeSuite>();

/** Adds a suite for a feature to `parent`. */
export function createFeatureSuite(parent: Suite, title: string): Suite {
  const MochaSuite = parent.constructor as unknown as SuiteClass;
  const makeSuite = getOrCreate(makers, MochaSuite, () => suiteMaker(MochaSuite));
  return makeSuite(parent, title);
}

function suiteMaker(MochaSuite: SuiteClass): MakeSuite {
  const sample = new MochaSuite('', {});
  const makeLean = leanSuiteMaker(MochaSuite, sample);
  const compareSuites = (): boolean => {
    const emptyParent = new MochaSuite('', {});
    const leanSuite = makeLean(emptyParent, '');
    const mochasSuite = MochaSuite.create(sample, '');
    return isLikeMochas(leanSuite, mochasSuite);
  };
  const canBeLean = tryOr(compareSuites, false);
  return canBeLean ? makeLean : (parent, title) => MochaSuite.create(parent, title);
}

/**
 * A lean suite has the fields of Mocha 10 to 12, so any other field or value rules it out. If Mocha's class had a `#private`
 * field, the lean suite would have thrown as it was added to its parent.
 */
function isLikeMochas(lean: Suite, real: Suite): boolean {
  const keys = Reflect.ownKeys(real).filter((key) => !ID_KEYS.includes(key) && key !== 'parent');
  return keys.every((key) => {
    const leanValue: unknown = Reflect.get(lean, key);
    const realValue: unknown = Reflect.get(real, key);
    if (!isObject(realValue)) return leanValue === realValue;
    const isEmpty = Object.keys(realValue).length === 0;
    return isEmpty && isObject(leanValue) && Array.isArray(leanValue) === Array.isArray(realValue);
  });
}

function leanSuiteMaker(MochaSuite: SuiteClass, sample: Suite): MakeSuite {
  const defaults = sample as Suite & SampleFields;
  // Each field is written out, because V8 is much slower at adding fields by a computed name.
  function LeanSuite(this: Dictionary, parent: Suite, title: string): void {
    this['_events'] = Object.create(null);
    this['_eventsCount'] = 0;
    this['_maxListeners'] = defaults._maxListeners;
    this['title'] = title;
    this['ctx'] = Object.create(parent.ctx);
    this['suites'] = [];
    this['tests'] = [];
    this['root'] = false;
    this['pending'] = false;
    this['_retries'] = -1;
    this['_beforeEach'] = [];
    this['_beforeAll'] = [];
    this['_afterEach'] = [];
    this['_afterAll'] = [];
    this['_timeout'] = defaults._timeout;
    this['_slow'] = defaults._slow;
    this['_bail'] = false;
    this['_onlyTests'] = [];
    this['_onlySuites'] = [];
    this['delayed'] = false;
    this['parent'] = parent;
    this['file'] = undefined;
  }
  const prototype = Object.create(MochaSuite.prototype as object, lazyIdGetters()) as object;
  // Node's emitters keep some defaults under symbols.
  for (const symbol of Object.getOwnPropertySymbols(sample))
    Reflect.set(prototype, symbol, Reflect.get(sample, symbol));
  releaseWithoutDelete(prototype);
  LeanSuite.prototype = prototype;

  const LeanSuiteClass = LeanSuite as unknown as new (parent: Suite, title: string) => Suite;
  return (parent, title) => {
    const suite = new LeanSuiteClass(parent, title);
    (parent as Suite & { addSuite(child: Suite): void }).addSuite(suite);
    return suite;
  };
}

/**
 * When a suite has run, Mocha lets go of each test's function with `delete`. V8 would then turn each lean test into a table that
 * is several times as large. So a lean suite assigns `undefined`, and leaves only its hooks to Mocha.
 */
function releaseWithoutDelete(prototype: object): void {
  const cleanReferences: unknown = Reflect.get(prototype, 'cleanReferences');
  if (!isFunction(cleanReferences)) return;
  defineHidden(prototype, 'cleanReferences', function (this: { tests: { fn?: unknown }[] }) {
    const { tests } = this;
    for (const test of tests) test.fn = undefined;
    this.tests = [];
    cleanReferences.call(this);
    this.tests = tests;
  });
}
