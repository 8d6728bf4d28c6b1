import { checkFinished } from '../../mocks/counting/checks.js';
import type { ResourceModel } from '../../model/resource-model.js';
import type { Fixture } from '../../model/spec-model.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import { activityOf } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import { type Acquire, ResourcePool } from '../lifetimes/resources.js';
import { intercept } from '../listeners/intercept.js';

const RENAME = 'Rename one of them.';

/** Gives the iteration the variables of the specs, and starts its own resources. */
export function* provideShared(run: IterationRun): Routine {
  const { values, resources } = run.attempt.shared;
  for (const name of Object.keys(values)) run.variables.define(name, values[name], 'A resource or setupSpec', RENAME);
  for (const resource of resources)
    if (resource.scope === 'iteration' && !run.outcome.stopped) yield* startResource(run, resource);
}

function* startResource(run: IterationRun, resource: ResourceModel): Routine {
  const pool = (run.releases.resources ??= new ResourcePool());
  const acquire: Acquire = (needed) =>
    needed.scope === 'iteration' ? pool.get(needed, acquire) : run.attempt.acquire(needed);
  const { value, failure } = yield* run.watchdog.untimed(() => acquire(resource));
  if (failure) run.outcome.failedWith([failure]);
  else run.variables.define(resource.name, value, 'A resource', RENAME);
}

/** Runs the `setup` of the specs, and tells whether their `cleanup` is due. */
export function* setUp(run: IterationRun): Routine<boolean> {
  const { plan } = run.attempt;
  let hasBegun = false;
  function* work(): Routine {
    hasBegun = true;
    for (const fixture of plan.setups) if (!run.outcome.stopped) yield* runFixture(run, fixture);
    if (run.failed) throw run.outcome.error;
  }
  try {
    run.trail.began(plan.setUpActivity);
    yield* intercept(run, plan.listeners().aroundSetup, {
      method: 'aroundSetup',
      subject: run.iteration,
      work,
      omission: 'allowed',
    });
  } catch (error) {
    run.trail.began(plan.setUpActivity);
    run.fail(error);
  }
  return hasBegun || run.failed;
}

export function* runFixture(run: IterationRun, fixture: Fixture): Routine {
  run.trail.began(activityOf(fixture));
  try {
    const given = yield* awaitIfPromise(fixture.body(run.variables.strict, run.iteration));
    if (fixture.kind === 'setup') run.variables.merge(given, 'A setup', RENAME);
  } catch (error) {
    run.fail(error);
  }
  yield* run.helpers.finish(run);
  run.watchdog.check();
  checkFinished(run);
}
