// Mocha may pass over a suite and emit no event for it. It does so after a failure in a suite with `this.bail(true)`, and
// after some uncaught exceptions. No option shows such an omission, so this file checks that each feature had its turn.

import type { RunContext } from '../../mocha/add-on.js';
import type { Runnable, Runner } from '../../mocha/mocha-types.js';
import { isFeature } from '../../model/feature-model.js';

export function watchForDroppedFeatures(run: RunContext, runner: Runner): void {
  const unstarted = new Set<Runnable>();
  const suitesWithFailedHook = new Set<Runnable | undefined>();

  // Under --delay, the features do not exist until Mocha's `start` event.
  runner.prependListener('start', () => {
    for (const [suite, model] of run.models) {
      if (isFeature(model) && suite.tests.length > 0) unstarted.add(suite);
    }
  });
  runner.prependListener('suite', (suite: Runnable) => unstarted.delete(suite));
  runner.prependListener('fail', ({ type, parent }) => {
    if (type === 'hook') suitesWithFailedHook.add(parent);
  });

  // A failed hook lists the tests that it has held up, so the report does not lack those.
  function isHeldUpByHook(suite: Runnable | undefined): boolean {
    return suite !== undefined && (suitesWithFailedHook.has(suite) || isHeldUpByHook(suite.parent));
  }

  function hasDroppedFeature(): boolean {
    // Mocha may run the same suites again with a new runner, and then this run's omission no longer counts.
    const isCurrentRun = run.progress?.runner === runner;
    return isCurrentRun && [...unstarted].some((suite) => !isHeldUpByHook(suite));
  }

  run.omissions.add({ kind: 'dropped', applies: hasDroppedFeature });
}
