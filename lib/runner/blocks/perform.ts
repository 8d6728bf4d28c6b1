import { onBehalfOf, setActiveIteration } from '../../context/current.js';
import { checkIterationCounts } from '../../mocks/counting/checks.js';
import { noteIterationEnd, noteIterationStart } from '../../mocks/doubles/history.js';
import type { IterationResult } from '../../model/events.js';
import { testTime } from '../../support/clock.js';
import type { Resume, Routine } from '../../support/routine.js';
import { fixtureActivity } from '../failures/failure.js';
import { checkFakeTimers, fakeClock, noteFakeTimers } from '../iteration/fake-timers.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import { isInterrupted } from '../lifetimes/interruption.js';
import { emit } from '../listeners/emit.js';
import { intercept } from '../listeners/intercept.js';
import { allResults, runBlock } from './block.js';
import { behaviourOf } from './bodies.js';
import { provideShared, runFixture, setUp } from './fixtures.js';
import { release } from './release.js';
import { WhenRun } from './when.js';

/** Runs one iteration from its first event to its last. `beforeVerdict` may change the outcome before listeners hear of it. */
export function perform(run: IterationRun, beforeVerdict: (() => void) | undefined, resume: Resume): void {
  // After Ctrl-C, Mocha is left waiting while the resources stop.
  if (isInterrupted()) return;
  // What comes next belongs to no iteration.
  const finish: Resume = (failed, value) => isInterrupted() || onBehalfOf(undefined, () => resume(failed, value));
  onBehalfOf(run, () => run.drive(iterate(run, beforeVerdict), finish));
}

function* iterate(run: IterationRun, beforeVerdict: (() => void) | undefined): Routine {
  const { plan, timeout, shared } = run.attempt;
  const { iterationStarted, iterationFinished, aroundIteration, problem } = plan.listeners();
  const start = testTime();
  checkFakeTimers(plan.feature);
  const clockBefore = fakeClock();
  setActiveIteration(run);
  noteIterationStart(run);
  run.watchdog.allow(timeout);
  run.outcome.failedWith(shared.failures);
  if (problem) run.fail(problem);
  const canStart = !run.failed;
  try {
    if (iterationStarted.length > 0) yield* emit(run, iterationStarted, 'iterationStarted', run.iteration);
    if (canStart) yield* aroundIteration.length > 0 ? runIntercepted(run) : runStages(run);
    yield* release(run);
    if (noteFakeTimers(clockBefore, run, plan.feature) && !run.attempt.isMoreToCome()) checkFakeTimers();
    beforeVerdict?.();
    if (iterationFinished.length > 0) {
      yield* emit(run, iterationFinished, 'iterationFinished', resultOf(run, testTime() - start));
      if (run.releases.deferred.length > 0) yield* release(run);
    }
  } finally {
    run.end();
    noteIterationEnd(run);
    setActiveIteration(undefined);
  }
}

function* runIntercepted(run: IterationRun): Routine {
  const { plan } = run.attempt;
  const around = fixtureActivity('feature', 'an extension around the feature', plan.feature.site);
  function* work(): Routine {
    yield* runStages(run);
    yield* release(run);
    run.trail.began(around);
    if (run.failed) throw run.outcome.error;
  }
  try {
    run.trail.began(around);
    yield* intercept(run, plan.listeners().aroundIteration, {
      method: 'aroundIteration',
      subject: run.iteration,
      work,
      omission: 'refused',
    });
  } catch (error) {
    run.fail(error);
  }
}

function* runStages(run: IterationRun): Routine {
  const { plan, shared } = run.attempt;
  try {
    if (shared.resources.length > 0 || plan.feature.outer) yield* provideShared(run);
  } catch (error) {
    run.fail(error);
  }
  const hasSetUp = !plan.skipsSetup && (plan.feature.outer !== undefined || plan.listeners().aroundSetup.length > 0);
  const isCleanupDue = hasSetUp && (yield* setUp(run));

  let when: WhenRun | undefined;
  for (const stage of plan.stages) {
    if (run.outcome.stopped) break;
    if ('parts' in stage) yield* (when = new WhenRun(stage)).run(run);
    else yield* runBlock(run, stage, stage.clause && when ? when.clauseBehaviour : behaviourOf(run, stage));
  }
  run.trail.began(plan.activity);
  if (!run.outcome.stopped) checkIterationCounts(run);

  run.trail.began(plan.activity, 'cleanup');
  run.watchdog.allowWindDown();
  for (const block of plan.cleanup) yield* runBlock(run, block, behaviourOf(run, block));
  if (isCleanupDue) for (const fixture of plan.cleanups) yield* runFixture(run, fixture);
  run.trail.began(plan.activity);
}

export function resultOf(run: IterationRun, duration: number): IterationResult {
  const {
    iteration,
    trail: { failedBlock },
    outcome: { failed, skip, attachments, excused },
  } = run;
  const status = failed ? 'failed' : skip ? 'skipped' : 'passed';
  const reason = failed ? undefined : skip?.reason;
  return {
    iteration,
    status,
    error: iteration.error ?? excused?.error,
    failedBlock,
    blocks: allResults(run),
    duration,
    reason,
    attachments,
    ...(run.steps && { steps: run.steps.results }),
  };
}
