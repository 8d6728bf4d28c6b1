// What an iteration gets from its specs: shared variables, resources, and the `setup` and `cleanup` fixtures.

import { checkDeclarationsFinished } from '../../mocks/iteration/lifecycle.js';
import type { ResourceModel } from '../../model/resource-model.js';
import type { Fixture } from '../../model/spec-model.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import { activityOf } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import { type Acquire, ResourcePool } from '../lifetimes/resources.js';
import { intercept } from '../listeners/intercept.js';

const RENAME_ADVICE = 'Rename one of them.';

/**
 * Copies the variables of `setupSpec` and of shared resources into the iteration, and starts the resources of the scope
 * `'iteration'`.
 */
export function* provideShared(run: IterationRun): Routine {
  const { values, resources } = run.attempt.shared;
  for (const name of Object.keys(values)) {
    run.variables.define(name, values[name], 'A resource or setupSpec', RENAME_ADVICE);
  }
  for (const resource of resources) {
    if (resource.scope === 'iteration' && !run.outcome.stopped) yield* startResource(run, resource);
  }
}

function* startResource(run: IterationRun, resource: ResourceModel): Routine {
  run.releases.resources ??= new ResourcePool();
  const pool = run.releases.resources;
  const acquire: Acquire = (needed) => {
    if (needed.scope === 'iteration') return pool.get(needed, acquire);
    return run.attempt.acquire(needed);
  };
  // A resource has a timeout of its own.
  const { value, failure } = yield* run.watchdog.untimed(() => acquire(resource));
  if (failure) run.outcome.addFailures([failure]);
  else run.variables.define(resource.name, value, 'A resource', RENAME_ADVICE);
}

/**
 * Runs the `setup` fixtures, and returns whether the `cleanup` fixtures must run. If an extension's `aroundSetup` does
 * not call `proceed()`, neither kind of fixture runs.
 */
export function* setUp(run: IterationRun): Routine<boolean> {
  const { plan } = run.attempt;
  let hasBegun = false;
  function* work(): Routine {
    hasBegun = true;
    for (const fixture of plan.setupFixtures) {
      if (!run.outcome.stopped) yield* runFixture(run, fixture);
    }
    if (run.failed) throw run.outcome.error;
  }
  try {
    run.trail.startActivity(plan.setUpActivity);
    yield* intercept(run, plan.listeners().aroundSetup, {
      method: 'aroundSetup',
      subject: run.iteration,
      work,
      withoutProceed: 'leave out',
    });
  } catch (error) {
    // A fixture's error is on record already, and `fail` does not record it twice. Any other error is an extension's,
    // so the extension gets the blame.
    run.trail.startActivity(plan.setUpActivity);
    run.fail(error);
  }
  return hasBegun || run.failed;
}

export function* runFixture(run: IterationRun, fixture: Fixture): Routine {
  run.trail.startActivity(activityOf(fixture));
  try {
    const value = yield* awaitIfPromise(fixture.body(run.variables.strict, run.iteration));
    if (fixture.kind === 'setup') run.variables.merge(value, 'A setup', RENAME_ADVICE);
  } catch (error) {
    run.fail(error);
  }
  yield* run.helpers.finish(run);
  run.watchdog.check();
  checkDeclarationsFinished(run);
}
