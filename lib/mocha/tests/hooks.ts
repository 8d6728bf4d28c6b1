import type { Doubt } from '../../model/doubt-names.js';
import { errorFor, testFailureOf } from '../../runner/failures/failure-message.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { Site } from '../../support/site.js';
import { hooksOf } from '../internals/suite-tree.js';
import type { Runnable, Suite } from '../mocha-types.js';

type AddedHook = 'beforeAll' | 'afterAll';

const ownHooks = new WeakSet<Runnable>();

export function addHook(suite: Suite, name: AddedHook, title: string, action: () => Promise<unknown>): void {
  if (suite.isPending()) return;
  suite[name](title, action);
  for (const hook of hooksOf(suite, name).slice(-1)) {
    // Each piece of work in it keeps its own time.
    hook.timeout(0);
    ownHooks.add(hook);
  }
}

/** Whether a hook of the user's runs after the tests of `suite`. */
export function hasLaterHook(suite: Suite | undefined): boolean {
  if (!suite) return false;
  const hooks = [...hooksOf(suite, 'afterEach'), ...hooksOf(suite, 'afterAll')];
  return hooks.some((hook) => !ownHooks.has(hook)) || hasLaterHook(suite.parent);
}

/** For a hook that must run, since one of the user's that throws stops those after it. It must not throw itself. */
export function addFirstHook(suite: Suite, name: AddedHook, title: string, action: () => Promise<unknown>): void {
  addHook(suite, name, title, action);
  const hooks = hooksOf(suite, name);
  hooks.unshift(...hooks.splice(-1));
}

/** Gives the function that adds a closing hook, on its first call only. */
export function closingOnDemand(...args: Parameters<typeof addClosingHook>): () => void {
  let isAdded = false;
  return () => {
    if (!isAdded) addClosingHook(...args);
    isAdded = true;
  };
}

/** A failing "after all" hook drops no test from the totals, so it is the place for failures that have no test. */
export function addClosingHook(suite: Suite, title: string, close: () => Promise<readonly Failure[]>): void {
  addHook(suite, 'afterAll', title, async () => {
    const failure = testFailureOf(await close());
    if (failure) throw errorFor(failure);
  });
}

/** For a test in `suite` that runs many rows. The hooks of the root suite are left alone, as tools add them. */
export function doubtAboutHooks(suite: Suite | undefined, site: Site): Doubt | undefined {
  if (!suite?.parent) return undefined;
  const hook = (['beforeEach', 'afterEach'] as const).find((name) => hooksOf(suite, name).length > 0);
  const message = (): string =>
    `The ${hook} of "${suite.title}" runs once for all of these rows, as they are one test, so they share its state. Move it to ` +
    "a spec's setup or cleanup, which run for each row.";
  return hook ? { name: 'hook-for-all-rows', site, message } : doubtAboutHooks(suite.parent, site);
}
