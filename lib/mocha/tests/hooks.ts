// Adds the library's own hooks to Mocha's suites, and looks at the user's hooks.

import type { Doubt } from '../../model/doubt-names.js';
import { errorFor, testFailureOf } from '../../runner/failures/failure-message.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { Site } from '../../support/site.js';
import { hooksOf } from '../internals/suite-tree.js';
import type { Runnable, Suite } from '../mocha-types.js';

type HookKind = 'beforeAll' | 'afterAll';

const libraryHooks = new WeakSet<Runnable>();

export function isOwnHook(hook: Runnable): boolean {
  return libraryHooks.has(hook);
}

export function addHook(suite: Suite, kind: HookKind, title: string, action: () => Promise<unknown>): void {
  if (suite.isPending()) return;
  suite[kind](title, action);
  const hook = hooksOf(suite, kind).at(-1);
  if (!hook) return;
  // Each piece of the user's code that the hook runs has a timeout of its own.
  hook.timeout(0);
  libraryHooks.add(hook);
}

/**
 * Adds a hook before all others, since a hook of the user's that throws stops the hooks after it. `action` must not
 * throw itself.
 */
export function addFirstHook(suite: Suite, kind: HookKind, title: string, action: () => Promise<unknown>): void {
  addHook(suite, kind, title, action);
  const hooks = hooksOf(suite, kind);
  const added = hooks.pop();
  if (added) hooks.unshift(added);
}

/**
 * Adds an "after all" hook that fails with what `close` returns. Such a hook is the place for failures that have no
 * test, because its failure drops no test from the totals.
 */
export function addClosingHook(suite: Suite, title: string, close: () => Promise<readonly Failure[]>): void {
  addHook(suite, 'afterAll', title, async () => {
    const failure = testFailureOf(await close());
    if (failure) throw errorFor(failure);
  });
}

/** Returns a function that calls `addClosingHook` when it is first called, and does nothing after that. */
export function closingOnDemand(suite: Suite, title: string, close: () => Promise<readonly Failure[]>): () => void {
  let isAdded = false;
  return () => {
    if (!isAdded) addClosingHook(suite, title, close);
    isAdded = true;
  };
}

/** Whether a hook of the user's runs after the tests of `suite`. */
export function hasLaterHook(suite: Suite | undefined): boolean {
  if (!suite) return false;
  const hooks = [...hooksOf(suite, 'afterEach'), ...hooksOf(suite, 'afterAll')];
  return hooks.some((hook) => !libraryHooks.has(hook)) || hasLaterHook(suite.parent);
}

/** For a test in `suite` that runs many rows. Returns a doubt if a `beforeEach` or `afterEach` applies to that test. */
export function doubtAboutHooks(suite: Suite | undefined, site: Site): Doubt | undefined {
  // The hooks of the root suite are ignored, as other tools add them.
  if (!suite?.parent) return undefined;
  const kinds = ['beforeEach', 'afterEach'] as const;
  const kind = kinds.find((candidate) => hooksOf(suite, candidate).length > 0);
  if (!kind) return doubtAboutHooks(suite.parent, site);
  const message = (): string =>
    `The ${kind} of "${suite.title}" runs once for all of these rows, as they are one test, so they share its state. Move it to ` +
    "a spec's setup or cleanup, which run for each row.";
  return { name: 'hook-for-all-rows', site, message };
}
