import { closeDeclarations } from '../../mocks/counting/declarations.js';
import { awaitIfPromise, type Routine, TURN } from '../../support/routine.js';
import { fixtureActivity } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';

/** Runs what was deferred, lets late calls and errors come, and then takes back the iteration's stubs and resources. */
export function* release(run: IterationRun): Routine {
  const { trail, releases, helpers, attempt } = run;
  do {
    if (releases.deferred.length > 0) yield* runDeferred(run);
    trail.began(attempt.plan.activity, 'cleanup');
    if (helpers.arePending) yield* helpers.finish(run);
    // Work that was not awaited meets the limits in this turn, and only after it does Node report a rejection.
    yield TURN;
  } while (releases.deferred.length > 0);
  run.failPostponed();
  try {
    closeDeclarations(run);
    releases.restoreDoubles();
  } catch (error) {
    run.fail(error);
  }
  const { resources } = releases;
  if (resources) run.outcome.failedWith(yield* run.watchdog.untimed(() => resources.stop()));
}

function* runDeferred(run: IterationRun): Routine {
  for (let action; (action = run.releases.deferred.pop());) {
    run.trail.began(fixtureActivity('feature', 'a deferred function', run.attempt.plan.feature.site), 'cleanup');
    try {
      yield* awaitIfPromise(action());
    } catch (error) {
      run.fail(error);
    }
    run.watchdog.check();
  }
}
