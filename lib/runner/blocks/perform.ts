// Takes one iteration through its set-up, its blocks and its cleanup.

import { onBehalfOf, setActiveIteration } from '../../context/current.js';
import { interruptionError, isInterrupted } from '../../context/interruption.js';
import { installedFakeTimers } from '../../context/wait-clock.js';
import { noteIterationEnd, noteIterationStart } from '../../mocks/doubles/history.js';
import { checkIterationCounts } from '../../mocks/iteration/lifecycle.js';
import type { IterationResult } from '../../model/events.js';
import { testTime } from '../../support/clock.js';
import { type Resume, RETURNED, type Routine } from '../../support/routine.js';
import { fixtureActivity } from '../failures/failure.js';
import { checkFakeTimers, noteFakeTimers } from '../iteration/fake-timers.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import { isWhenPlan } from '../iteration/plan.js';
import { emit } from '../listeners/emit.js';
import { intercept } from '../listeners/intercept.js';
import { allResults, runBlock } from './block.js';
import { behaviourOf } from './bodies.js';
import { provideShared, runFixture, setUp } from './fixtures.js';
import { release } from './release.js';
import { WhenRun } from './when.js';

/**
 * Runs one iteration from its first event to its last, and then calls `resume`. `beforeVerdict` may change the outcome
 * before listeners get it.
 */
export function perform(run: IterationRun, beforeVerdict: (() => void) | undefined, resume: Resume): void {
  if (isInterrupted()) {
    run.fail(interruptionError());
    run.end();
    resume(RETURNED, undefined);
    return;
  }
  const finish: Resume = (failed, value) => {
    // The code that comes next must not be traced to this iteration.
    onBehalfOf(undefined, () => resume(failed, value));
  };
  onBehalfOf(run, () => run.drive(runIteration(run, beforeVerdict), finish));
}

function* runIteration(run: IterationRun, beforeVerdict: (() => void) | undefined): Routine {
  const { plan, timeout, shared } = run.attempt;
  const { iterationStarted, iterationFinished, aroundIteration, problem } = plan.listeners();
  const start = testTime();
  checkFakeTimers(plan.feature);
  const clockBefore = installedFakeTimers();
  setActiveIteration(run);
  noteIterationStart(run);
  run.watchdog.startTimeout(timeout);
  run.outcome.addFailures(shared.failures);
  if (problem) run.fail(problem);
  const canStart = !run.failed;
  try {
    if (iterationStarted.length > 0) yield* emit(run, iterationStarted, 'iterationStarted', run.iteration);
    if (canStart && aroundIteration.length > 0) yield* runStagesInsideExtensions(run);
    else if (canStart) yield* runStages(run);
    yield* release(run);

    const hasLeftFakeTimers = noteFakeTimers(clockBefore, run, plan.feature);
    if (hasLeftFakeTimers && !run.attempt.hasLaterCleanup()) checkFakeTimers();
    beforeVerdict?.();
    if (iterationFinished.length > 0) {
      const result = resultOf(run, testTime() - start);
      yield* emit(run, iterationFinished, 'iterationFinished', result);
      // A listener may have deferred more work.
      if (run.releases.deferred.length > 0) yield* release(run);
    }
  } finally {
    run.end();
    noteIterationEnd(run);
    setActiveIteration(undefined);
  }
}

function* runStagesInsideExtensions(run: IterationRun): Routine {
  const { plan } = run.attempt;
  const extensionActivity = fixtureActivity('feature', 'an extension around the feature', plan.feature.site);
  function* work(): Routine {
    yield* runStages(run);
    yield* release(run);
    run.trail.startActivity(extensionActivity);
    if (run.failed) throw run.outcome.error;
  }
  try {
    run.trail.startActivity(extensionActivity);
    yield* intercept(run, plan.listeners().aroundIteration, {
      method: 'aroundIteration',
      subject: run.iteration,
      work,
      withoutProceed: 'fail',
    });
  } catch (error) {
    run.fail(error);
  }
}

function* runStages(run: IterationRun): Routine {
  const { plan, shared } = run.attempt;
  const isInSpec = plan.feature.outer !== undefined;

  // Set-up.
  try {
    if (isInSpec || shared.resources.length > 0) yield* provideShared(run);
  } catch (error) {
    run.fail(error);
  }
  let mustRunCleanupFixtures = false;
  if (!plan.skipsSetup && (isInSpec || plan.listeners().aroundSetup.length > 0)) {
    mustRunCleanupFixtures = yield* setUp(run);
  }

  // The blocks.
  let lastWhen: WhenRun | undefined;
  for (const stage of plan.stages) {
    if (run.outcome.stopped) break;
    if (isWhenPlan(stage)) {
      lastWhen = new WhenRun(stage);
      yield* lastWhen.run(run);
    } else {
      const behaviour = stage.clause && lastWhen ? lastWhen.clauseBehaviour : behaviourOf(run, stage);
      yield* runBlock(run, stage, behaviour);
    }
  }
  run.trail.startActivity(plan.activity);
  if (!run.outcome.stopped) checkIterationCounts(run);

  // Cleanup, which also runs after a failure.
  run.trail.startActivity(plan.activity, 'cleanup');
  run.watchdog.startCleanupTimeout();
  for (const block of plan.cleanupBlocks) yield* runBlock(run, block, behaviourOf(run, block));
  if (mustRunCleanupFixtures) {
    for (const fixture of plan.cleanupFixtures) yield* runFixture(run, fixture);
  }
  run.trail.startActivity(plan.activity);
}

/** What listeners get with `iterationFinished`. */
export function resultOf(run: IterationRun, duration: number): IterationResult {
  const { iteration, outcome, trail, steps } = run;
  return {
    iteration,
    status: outcome.status,
    error: iteration.error ?? outcome.excused?.error,
    failedBlock: trail.failedBlock,
    blocks: allResults(run),
    duration,
    reason: outcome.failed ? undefined : outcome.skip?.reason,
    attachments: outcome.attachments,
    ...(steps && { steps: steps.results }),
  };
}
