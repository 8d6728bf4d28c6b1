import { closeDeclarations } from '../../mocks/iteration/declarations.js';
import { awaitIfPromise, NEXT_TURN, type Routine } from '../../support/routine.js';
import { fixtureActivity } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';

/**
 * The end of an iteration: runs what was deferred, waits for late calls and errors, restores doubles, and stops
 * resources.
 */
export function* release(run: IterationRun): Routine {
  const { trail, releases, helpers, attempt } = run;
  do {
    if (releases.deferred.length > 0) yield* runDeferred(run);
    trail.startActivity(attempt.plan.activity, 'cleanup');
    if (helpers.arePending) yield* helpers.finish(run);
    // In this turn, work that was not awaited can still make a call that breaks an interaction. And Node reports an
    // unhandled rejection only after a turn.
    yield NEXT_TURN;
  } while (releases.deferred.length > 0);
  run.failPostponed();
  try {
    closeDeclarations(run);
    releases.restoreDoubles();
  } catch (error) {
    run.fail(error);
  }
  const { resources } = releases;
  if (resources) {
    // Each resource has a timeout of its own.
    const failures = yield* run.watchdog.untimed(() => resources.stop());
    run.outcome.addFailures(failures);
  }
}

function* runDeferred(run: IterationRun): Routine {
  const { deferred } = run.releases;
  const activity = fixtureActivity('feature', 'a deferred function', run.attempt.plan.feature.site);
  // A deferred function may defer another.
  while (deferred.length > 0) {
    const action = deferred.pop() as () => unknown;
    run.trail.startActivity(activity, 'cleanup');
    try {
      yield* awaitIfPromise(action());
    } catch (error) {
      run.fail(error);
    }
    run.watchdog.check();
  }
}
