import { checkIterationCounts } from '../interactions/checks.js';
import { dropLedger } from '../interactions/ledger.js';
import type { IterationResult } from '../model/events.js';
import { onBehalfOf, setActiveRun } from '../model/running.js';
import { now, testTime } from '../support/clock.js';
import { drive, type Resume, settled, type Steps, TURN } from '../support/steps.js';
import { allResults, runBlock } from './block.js';
import { PLAIN } from './bodies.js';
import { emit } from './emit.js';
import { fixtureActivity } from './failure.js';
import { checkFakeTimers, fakeClock, noteFakeTimers } from './fake-timers.js';
import { provideShared, runFixture, setUp, stopResources } from './fixtures.js';
import { intercept } from './intercept.js';
import type { IterationRun } from './iteration-run.js';
import { WhenRun } from './when.js';

/** Runs one iteration from its first event to its last. `conclude` may change the outcome before listeners hear of it. */
export function perform(run: IterationRun, conclude: ((run: IterationRun) => void) | undefined, resume: Resume): void {
  // What comes next belongs to no iteration.
  const finish: Resume = (failed, value) => onBehalfOf(undefined, () => resume(failed, value));
  onBehalfOf(run, () => drive(iterate(run, conclude), run.watchdog.nest(), finish));
}

function* iterate(run: IterationRun, conclude: ((run: IterationRun) => void) | undefined): Steps {
  const { plan, timeout, shared } = run.trial;
  const { iterationStarted, iterationFinished, aroundIteration, problem } = plan.audience();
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
    if (run.hasThingsToRelease) yield* release(run);
    else dropLedger(run);
    // Node reports an unhandled rejection only after a turn of the event loop.
    yield TURN;
    if (noteFakeTimers(clockBefore, run, plan.feature) && !run.trial.isMoreToCome()) checkFakeTimers();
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
  const { plan } = run.trial;
  const around = fixtureActivity('feature', 'an extension around the feature', plan.feature.site);
  function* work(): Steps {
    yield* runStages(run);
    yield* release(run);
    yield TURN;
    run.activity = around;
    if (run.failed) throw run.iteration.error;
  }
  try {
    run.activity = around;
    yield* intercept(run, plan.audience().aroundIteration, {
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
  const { plan, shared } = run.trial;
  try {
    if (shared.resources.length > 0 || plan.feature.outer) yield* provideShared(run);
  } catch (error) {
    run.fail(error);
  }
  const hasSetUp = !plan.skipsSetup && (plan.feature.outer !== undefined || plan.audience().aroundSetup.length > 0);
  const isCleanupDue = hasSetUp && (yield* setUp(run));

  let when: WhenRun | undefined;
  for (const step of plan.steps) {
    if (run.stopped) break;
    if ('parts' in step) yield* (when = new WhenRun(step)).run(run);
    else yield* runBlock(run, step, step.clause && when ? when.clauseConduct : PLAIN);
  }
  run.activity = plan.activity;
  if (!run.stopped) checkIterationCounts(run);

  run.phase = 'cleanup';
  run.watchdog.allowWindDown();
  for (const block of plan.cleanup) yield* runBlock(run, block, PLAIN);
  if (isCleanupDue) for (const fixture of plan.cleanups) yield* runFixture(run, fixture);
  run.activity = plan.activity;
}

/** Runs what was deferred, takes back the iteration's stubs, and stops its resources. */
function* release(run: IterationRun): Steps {
  const { plan } = run.trial;
  run.phase = 'cleanup';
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
  if (run.pending.length > 0) yield* run.awaitHelpers();
  try {
    dropLedger(run);
    run.sandbox?.restore();
    for (const finish of run.finishers.splice(0)) finish();
  } catch (error) {
    run.fail(error);
  }
  if (run.pool) yield* stopResources(run, run.pool);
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
