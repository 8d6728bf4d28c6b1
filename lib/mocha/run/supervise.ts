// What happens around Mocha's runner: before its first event, after its last hook, and after its last event.

import { markAsReported, stopKeepingBadTables, unreportedBadTables } from '../../context/bad-tables.js';
import { onBehalfOf, type PlainTest, setActivePlainTest } from '../../context/current.js';
import { isInterrupted } from '../../context/interruption.js';
import { createActivity, type Failure, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure, takeLateError } from '../../runner/failures/late-failures.js';
import { checkFakeTimers } from '../../runner/iteration/fake-timers.js';
import type { RunContext } from '../add-on.js';
import { awaitDeclarations, awaitLeftoverWork, lateDeclarationTimeout } from '../declaring/async-suites.js';
import { abortOnInterruption, runUntilInterrupted } from '../ending/abort.js';
import { reportLeftoversAtExit } from '../ending/exit-code.js';
import { limitTeardown, listenForInterruption } from '../ending/sequence.js';
import { catchStraysOfEarlierFeatures } from '../ending/strays.js';
import { aroundPlainTests } from '../internals/around-tests.js';
import { addLastCheck, failAsHook, recount, runInBatches, skipEmptyHookRounds } from '../internals/runner.js';
import { staleModulesError } from '../loading/stale-modules.js';
import type { Runner } from '../mocha-types.js';
import { runWithMatches } from '../tests/plain-matches.js';
import { checkingMocks, traceTestSpans } from '../tests/plain-test-mocks.js';
import { endsWithReport, OUTSIDE_ANY_TEST, sessions } from '../tests/session.js';
import { briefWorkers, mainLifetime, superviseWorkers } from '../workers/main-process.js';
import { Progress } from './progress.js';

/** A serial run waits for all that its tests left running. A worker can afford only these milliseconds for each file. */
const WAIT_AFTER_FILE = 150;

/** `proceed` is Mocha's own run of the tests. */
export async function superviseRun(run: RunContext, runner: Runner, proceed: () => Promise<unknown>): Promise<unknown> {
  const progress = new Progress(runner, run.mochaOptions);
  run.progress = progress;
  stopKeepingBadTables();
  if (run.role !== 'worker') listenForInterruption();
  const release =
    run.role === 'main' ? superviseWorkers(runner, () => afterLastWorker(run, runner)) : prepareRunner(run, runner);
  for (const hooks of run.hooks) hooks.runStarted?.(runner);
  if (run.role === 'main') briefWorkers(run);
  try {
    const runToTheEnd = (): Promise<unknown> => proceed().finally(() => afterLastEvent(run, runner));
    return await progress.guard(runToTheEnd);
  } finally {
    release();
  }
}

/** For a process that runs tests. Returns the function to call when the runner has ended. */
function prepareRunner(run: RunContext, runner: Runner): () => void {
  // Under --delay, Mocha has counted the tests before they were declared.
  if (run.mochaOptions['delay']) runner.prependListener('start', () => recount(runner));
  if (run.role === 'worker') catchStraysOfEarlierFeatures(runner, run.mochaOptions);
  tracePlainTests(runner);
  runInBatches(runner);
  skipEmptyHookRounds(runner);
  traceTestSpans(runner);
  addLastCheck(runner, OUTSIDE_ANY_TEST, () => afterLastHook(run, runner));
  return abortOnInterruption(runner);
}

/** Lets `callingTest` tell which of Mocha's own tests started some code. */
function tracePlainTests(runner: Runner): void {
  aroundPlainTests(runner, (test, proceed, done) => {
    const attempt: PlainTest = { plainTitle: () => test.fullTitle() };
    setActivePlainTest(attempt);
    // What a hook starts, such as a server, works for whichever test is running. So the hooks after the test are not
    // traced to it.
    const leave = (error: unknown): void => onBehalfOf(undefined, () => done(error));
    const start: typeof proceed = (onEnd) => onBehalfOf(attempt, () => runWithMatches(test, attempt, proceed, onEnd));
    runUntilInterrupted(test, start, checkingMocks(test, attempt, leave));
  });
}

/** Returns the failures that show only now, as one error. */
async function afterLastHook(run: RunContext, runner: Runner): Promise<Error | undefined> {
  const { root } = run;
  reportLeftoversAtExit();
  await awaitDeclarations(root);
  if (run.role === 'worker') {
    // A file that has declared nothing may be about to, from a timer or after reading a file.
    const mayDeclareLate = !sessions.has(root) && root.total() === 0;
    await awaitLeftoverWork(mayDeclareLate ? lateDeclarationTimeout(root) : WAIT_AFTER_FILE);
  }
  checkFakeTimers();
  failUnreportedBadTables();
  if (run.role === 'serial') {
    // Only now is it known which rows the async sources returned.
    if (runner.total === 0) failIfNothingWasSelected(run);
    const stale = staleModulesError(run);
    if (stale) addLateFailure(failureOf(stale, createActivity('watch', 'the loading of files')));
  }
  for (const hooks of run.hooks) hooks.lastFailures?.().forEach(addLateFailure);
  return takeLateError();
}

/** In the main process of a parallel run, this takes the place of the last hooks. */
async function afterLastWorker(run: RunContext, runner: Runner): Promise<void> {
  // A watch keeps the run's resources for the next run, unless a report has to come after they have stopped.
  const keepsResources = run.mochaOptions['watch'] && !endsWithReport(run) && !isInterrupted();
  const failures = keepsResources ? [] : await mainLifetime()?.release();
  failures?.forEach(addLateFailure);
  const error = takeLateError();
  if (error) failAsHook(runner, OUTSIDE_ANY_TEST, error);
}

/** The test that was to report such a table has been filtered out, or its file has no feature. */
function failUnreportedBadTables(): void {
  for (const table of unreportedBadTables()) {
    markAsReported(table);
    const activity = createActivity('where', `${table.maker} at ${table.site.toString()}`);
    addLateFailure(failureOf(table.error, activity));
  }
}

/** For a run in which no test has run. */
export function failIfNothingWasSelected(run: RunContext): void {
  const error = run.omissions.explainEmptyRun();
  if (error) addLateFailure(selectionFailure(error));
}

export function selectionFailure(error: Error): Failure {
  return failureOf(error, createActivity('tags', 'the selection of tests'));
}

/**
 * The report add-on emits `reportReady` from its `runEnded`. That event must come after the run's resources have
 * stopped, and before `runFinished`. So with a report, the two halves of closing the run are on either side of those
 * hooks.
 */
async function afterLastEvent(run: RunContext, runner: Runner): Promise<void> {
  if (run.role !== 'worker') limitTeardown();
  for (const hooks of run.hooks) await hooks.runEnded?.(runner);
  if (endsWithReport(run) && run.role === 'serial') await sessions.get(run.root)?.emitRunFinished();
}
