// Mocha has no public way to take a test out of a suite, or to mark, reorder or look at what is in one.

import { applyPatch, requireMembers } from '../../context/patches.js';
import type { Runnable, Suite, Test } from '../mocha-types.js';
import { isSuite } from '../test-tree.js';

export type HookName = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

/**
 * Mocha keeps what `.only` marked in lists of its own, so a test or suite that is taken out must leave these lists too.
 */
interface OnlyLists {
  _onlyTests: Test[];
  _onlySuites: Suite[];
}

function onlyListsOf(suite: Suite): OnlyLists {
  return requireMembers<OnlyLists>(suite, ['_onlyTests', '_onlySuites'], 'select tests');
}

/** Takes out each test and suite directly in `suite` that is not wanted. */
export function keepChildren(suite: Suite, isWanted: (child: Runnable) => boolean): void {
  const only = onlyListsOf(suite);
  Object.assign(suite, { tests: suite.tests.filter(isWanted), suites: suite.suites.filter(isWanted) });
  only._onlyTests = only._onlyTests.filter(isWanted);
  only._onlySuites = only._onlySuites.filter(isWanted);
}

export function orderChildren(
  suite: Suite,
  order: <Child extends Runnable>(children: readonly Child[]) => Child[],
): void {
  Object.assign(suite, { tests: order(suite.tests), suites: order(suite.suites) });
}

export function hasOnly(suite: Suite): boolean {
  const only = onlyListsOf(suite);
  return only._onlyTests.length > 0 || only._onlySuites.length > 0 || suite.suites.some(hasOnly);
}

/** Mocha reads a suite's tests only after its "before all" hooks, so such a hook may still replace them. */
export function removeTests(suite: Suite): void {
  keepChildren(suite, isSuite);
}

/** Takes back the test that was just declared. */
export function removeLastTest(suite: Suite): void {
  (suite.tests as Test[]).pop();
}

/** Marks a suite that exists already. Mocha's `.only` can mark only what it declares itself. */
export function markAsOnly(suite: Suite): void {
  requireMembers<{ markOnly(): void }>(suite, ['markOnly'], 'honour .only()').markOnly();
}

/** Returns Mocha's own array, so a change to it has effect. Mocha's public API can add a hook, but not read or move one. */
export function hooksOf(suite: Suite, name: HookName): Runnable[] {
  return requireMembers<{ getHooks(name: HookName): Runnable[] }>(suite, ['getHooks'], 'order its hooks').getHooks(
    name,
  );
}

/** Whether anything in `suite` has run, for a run that began before this library could observe it. */
export function hasStarted(suite: Suite): boolean {
  const { ctx } = suite as Suite & { ctx?: { _runnable?: unknown } };
  return ctx?._runnable !== undefined || suite.suites.some(hasStarted);
}

/**
 * Calls `action` whenever Mocha is about to count the tests. Mocha emits no event between loading the last file and
 * counting.
 */
export function beforeCount(root: Suite, action: () => void): void {
  applyPatch<Suite['total']>('count', root, (total) => () => {
    action();
    return total.call(root);
  });
}

/** The tests of `suite` and of all the suites in it, in the order in which they run. */
export function everyTestIn(suite: Suite): Test[] {
  return [...suite.tests, ...suite.suites.flatMap(everyTestIn)];
}
