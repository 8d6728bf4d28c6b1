import { checkIterationCounts } from '../interactions/checks.js';
import { dropLedger } from '../interactions/ledger.js';
import type { IterationResult } from '../model/events.js';
import { onBehalfOf, setActiveRun } from '../model/running.js';
import { testTime } from '../support/clock.js';
import { settled, type Steps, toPromise, TURN } from '../support/steps.js';
import { allResults, runBlock } from './block.js';
import { PLAIN } from './bodies.js';
import { emit } from './emit.js';
import { activity, type Failure } from './failure.js';
import type { IterationRun } from './iteration-run.js';
import { WhenRun } from './when.js';

/** Runs one iteration from its first event to its last. `inherited` are the failures of set-up that it shares. */
export function perform(run: IterationRun, inherited: readonly Failure[]): Promise<void> {
  return onBehalfOf(run, () => toPromise(iterate(run, inherited), run.watchdog.nest()));
}

function* iterate(run: IterationRun, inherited: readonly Failure[]): Steps {
  const { plan, timeout } = run.trial;
  const { iterationStarted, iterationFinished } = plan.audience();
  const start = testTime();
  setActiveRun(run);
  run.watchdog.allow(timeout);
  run.failures.push(...inherited);
  try {
    if (iterationStarted.length > 0) yield* emit(run, iterationStarted, 'iterationStarted', run.iteration);
    if (inherited.length === 0) yield* runBlocks(run);
    yield* release(run);
    // Node reports an unhandled rejection only after a turn of the event loop.
    yield TURN;
    if (iterationFinished.length > 0) {
      yield* emit(run, iterationFinished, 'iterationFinished', resultOf(run, testTime() - start));
      yield* release(run);
    }
  } finally {
    run.watchdog.stop();
    run.ended = true;
    setActiveRun(undefined);
  }
}

function* runBlocks(run: IterationRun): Steps {
  const { plan } = run.trial;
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
}

/** Runs what was deferred, and takes back the iteration's stubs. */
function* release(run: IterationRun): Steps {
  const { plan } = run.trial;
  run.phase = 'cleanup';
  for (let action; (action = run.deferred.pop());) {
    run.activity = activity('feature', 'a deferred function', plan.feature.site);
    try {
      yield* settled(action());
    } catch (error) {
      run.fail(error);
    }
  }
  run.activity = plan.activity;
  if (run.pending.length > 0) yield* run.awaitHelpers();
  try {
    dropLedger(run);
    run.sandbox?.restore();
  } catch (error) {
    run.fail(error);
  }
}

export function resultOf(run: IterationRun, duration: number): IterationResult {
  const { iteration, failedBlock, failed, skipped, attachments } = run;
  const status = failed ? 'failed' : skipped ? 'skipped' : 'passed';
  const reason = failed ? undefined : skipped?.reason;
  return {
    iteration,
    status,
    error: iteration.error,
    failedBlock,
    blocks: allResults(run),
    duration,
    reason,
    attachments,
  };
}
