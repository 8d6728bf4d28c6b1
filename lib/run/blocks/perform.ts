import { onBehalfOf, setActiveRun } from '../../context/current.js';
import { checkIterationCounts } from '../../interactions/counting/checks.js';
import { closeDeclarations } from '../../interactions/counting/declarations.js';
import type { IterationResult } from '../../model/events.js';
import { now, testTime } from '../../support/clock.js';
import { drive, type Resume, settled, type Steps, TURN } from '../../support/steps.js';
import { fixtureActivity } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import { emit } from '../listeners/emit.js';
import { intercept } from '../listeners/intercept.js';
import { allResults, runBlock } from './block.js';
import { PLAIN } from './bodies.js';
import { checkFakeTimers, fakeClock, noteFakeTimers } from './fake-timers.js';
import { provideShared, runFixture, setUp, stopResources } from './fixtures.js';
import { WhenRun } from './when.js';

/** Runs one iteration from its first event to its last. `conclude` may change the outcome before listeners hear of it. */
export function perform(run: IterationRun, conclude: ((run: IterationRun) => void) | undefined, resume: Resume): void {
  // What comes next belongs to no iteration.
  const finish: Resume = (failed, value) => onBehalfOf(undefined, () => resume(failed, value));
  onBehalfOf(run, () => drive(iterate(run, conclude), run.watchdog.nest(), finish));
}

function* iterate(run: IterationRun, conclude: ((run: IterationRun) => void) | undefined): Steps {
  const { plan, timeout, shared } = run.attempt;
  const { iterationStarted, iterationFinished, aroundIteration, problem } = plan.listeners();
  const start = testTime();
  checkFakeTimers(plan.feature);
  const clockBefore = fakeClock();
  setActiveRun(run);
  run.watchdog.allow(timeout);
  run.failures.push(...shared.failures);
  if (problem) run.fail(problem);
  const canStart = !run.failed;
  try {
    if (iterationStarted.length > 0) yield* emit(run, iterationStarted, 'iterationStarted', run.iteration);
    if (canStart) yield* aroundIteration.length > 0 ? runIntercepted(run) : runStages(run);
    yield* release(run);
    if (noteFakeTimers(clockBefore, run, plan.feature) && !run.attempt.isMoreToCome()) checkFakeTimers();
    conclude?.(run);
    if (iterationFinished.length > 0) {
      yield* emit(run, iterationFinished, 'iterationFinished', resultOf(run, testTime() - start));
      if (run.deferred.length > 0) yield* release(run);
    }
  } finally {
    run.watchdog.stop();
    run.endedAt = now();
    setActiveRun(undefined);
  }
}

function* runIntercepted(run: IterationRun): Steps {
  const { plan } = run.attempt;
  const around = fixtureActivity('feature', 'an extension around the feature', plan.feature.site);
  function* work(): Steps {
    yield* runStages(run);
    yield* release(run);
    run.activity = around;
    if (run.failed) throw run.iteration.error;
  }
  try {
    run.activity = around;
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

function* runStages(run: IterationRun): Steps {
  const { plan, shared } = run.attempt;
  try {
    if (shared.resources.length > 0 || plan.feature.outer) yield* provideShared(run);
  } catch (error) {
    run.fail(error);
  }
  const hasSetUp = !plan.skipsSetup && (plan.feature.outer !== undefined || plan.listeners().aroundSetup.length > 0);
  const isCleanupDue = hasSetUp && (yield* setUp(run));

  let when: WhenRun | undefined;
  for (const step of plan.steps) {
    if (run.stopped) break;
    if ('parts' in step) yield* (when = new WhenRun(step)).run(run);
    else yield* runBlock(run, step, step.clause && when ? when.clauseBehaviour : PLAIN);
  }
  run.activity = plan.activity;
  if (!run.stopped) checkIterationCounts(run);

  run.phase = 'cleanup';
  run.watchdog.allowWindDown();
  for (const block of plan.cleanup) yield* runBlock(run, block, PLAIN);
  if (isCleanupDue) for (const fixture of plan.cleanups) yield* runFixture(run, fixture);
  run.activity = plan.activity;
}

/** Runs what was deferred, lets late calls and errors come, and then takes back the iteration's stubs and resources. */
function* release(run: IterationRun): Steps {
  run.phase = 'cleanup';
  do {
    if (run.deferred.length + run.pending.length > 0) yield* runDeferred(run);
    run.activity = run.attempt.plan.activity;
    // Work that was not awaited meets the limits in this turn, and only after it does Node report a rejection.
    yield TURN;
  } while (run.deferred.length > 0);
  try {
    closeDeclarations(run);
    // Twice, since the sandbox may have replaced a member before a spy did, or after.
    for (const spy of run.spies.toReversed()) spy.restore(false);
    run.sandbox?.restore();
    for (const spy of run.spies.splice(0)) spy.restore(true);
  } catch (error) {
    run.fail(error);
  }
  if (run.pool) yield* stopResources(run, run.pool);
}

function* runDeferred(run: IterationRun): Steps {
  const { plan } = run.attempt;
  for (let action; (action = run.deferred.pop());) {
    run.activity = fixtureActivity('feature', 'a deferred function', plan.feature.site);
    try {
      yield* settled(action());
    } catch (error) {
      run.fail(error);
    }
    run.watchdog.check();
  }
  run.activity = plan.activity;
  yield* run.awaitHelpers();
}

export function resultOf(run: IterationRun, duration: number): IterationResult {
  const { iteration, failedBlock, failed, skipped, attachments, excused } = run;
  const status = failed ? 'failed' : skipped ? 'skipped' : 'passed';
  const reason = failed ? undefined : skipped?.reason;
  return {
    iteration,
    status,
    error: iteration.error ?? excused?.error,
    failedBlock,
    blocks: allResults(run),
    duration,
    reason,
    attachments,
  };
}
