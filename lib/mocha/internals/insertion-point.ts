// Mocha does not say which `describe` is open. So this file finds out by declaring a dummy test, and then taking that
// out again.

import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { tryOr } from '../../support/functions.js';
import { isFunction } from '../../support/type-guards.js';
import type { Runnable, Suite, Test, TestConstructor, TestFunction } from '../mocha-types.js';
import { keepChildren, markAsOnly, removeLastTest } from './suite-tree.js';

/** The global `it` or `test`. */
type It = ((title: string, fn?: TestFunction) => Test | undefined) & { only(title: string): Test };

const DUMMY_TITLE = 'probe';
const NOT_MOCHA = "The global it() is not Mocha's. blockspec needs Mocha: run this file with mocha.";

/** Where Mocha would put a test that was declared now. */
export interface InsertionPoint {
  readonly parent: Suite;
  readonly file: string | undefined;
  /** Mocha's own class. Importing Mocha to get it could load a second copy. */
  readonly Test: TestConstructor;
}

/** It is looked up each time, as Mocha makes new globals for every file. */
function globalIt(): It {
  const globals = globalThis as { it?: unknown; test?: unknown };
  const it = globals.it ?? globals.test;
  if (isFunction(it)) return it as unknown as It;
  throw misuse(
    "Features need Mocha's it() or test(), and neither is there. Run this file with mocha, with the bdd, tdd or qunit " +
      'interface, and declare features in spec files, not in a --require module.',
  );
}

/** Takes the dummy test out of its suite, and returns where it was. */
function removeDummy(test: Test | undefined): InsertionPoint {
  if (!test?.parent) throw misuse(NOT_MOCHA);
  removeLastTest(test.parent);
  return { parent: test.parent, file: test.file, Test: test.constructor as TestConstructor };
}

/** This works alike in each of Mocha's interfaces. */
export function findInsertionPoint(): InsertionPoint {
  const it = globalIt();
  // Jest's `it` throws for a test with no function.
  const dummy = tryOr(() => it(DUMMY_TITLE), undefined);
  return removeDummy(dummy);
}

/** The suites whose `describe` callback is known to be running. */
export const openSuites = new WeakSet<Suite>();

/** An insertion point, with the facts from which `stillHolds` can tell whether the point is still right. */
interface CachedPoint {
  readonly point: InsertionPoint;
  readonly it: It;
  readonly childSuiteCount: number;
}

const cache = perRun(() => ({ last: undefined as CachedPoint | undefined }));

/**
 * Calls `addSuite` with the insertion point. A dummy test is slow, so the last point is used again for as long as it
 * holds.
 */
export function atInsertionPoint<T>(addSuite: (point: InsertionPoint) => T): T {
  const runCache = cache();
  const { last } = runCache;
  const it = globalIt();
  const point = last && stillHolds(last, it) ? last.point : findInsertionPoint();
  const added = addSuite(point);
  runCache.last = { point, it, childSuiteCount: point.parent.suites.length };
  return added;
}

function stillHolds({ point: { parent }, it, childSuiteCount }: CachedPoint, currentIt: It): boolean {
  // Mocha makes a new `it` for each file.
  const isSameFile = currentIt === it;
  const hasNoSuiteBegun = parent.suites.length === childSuiteCount;
  const isStillOpen = parent.root || openSuites.has(parent);
  return isSameFile && hasNoSuiteBegun && isStillOpen;
}

/**
 * Passes `fn` to the global `it`, and returns the function that reaches Mocha. That is `fn` itself, unless a tool has
 * replaced `it` and wraps each function.
 */
export function functionAfterGlobalIt(fn: TestFunction): TestFunction | undefined {
  const it = globalIt();
  const dummy = it(DUMMY_TITLE, fn);
  removeDummy(dummy);
  return (dummy as { fn?: TestFunction }).fn;
}

/** Marks a suite as `describe.only` would. */
export function markOnly(suite: Suite): void {
  throwIfOnlyIsForbidden();
  markAsOnly(suite);
}

/** Mocha checks --forbid-only and --parallel only inside `it.only`, so this declares a dummy test with `it.only`. */
function throwIfOnlyIsForbidden(): void {
  const { parent } = findInsertionPoint();
  const childrenBefore = new Set<Runnable>([...parent.tests, ...parent.suites]);
  try {
    globalIt().only(DUMMY_TITLE);
  } finally {
    keepChildren(parent, (child) => childrenBefore.has(child));
  }
}

export function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}
