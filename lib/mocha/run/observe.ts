import { probing, tellTally } from '../../addons/probe/tally.js';
import { checkListenersInMain, checkListenersInWorker, prepareReport } from '../../addons/report/mocha/report-ready.js';
import { noteOrder, noteRoot, noteUnrunTests } from '../../addons/report/mocha/run-facts.js';
import { keepIfNeverRun } from '../../addons/rerun/broken-runs.js';
import { keepsFailures } from '../../addons/rerun/keep-failures.js';
import { arrangementOf, arrangeRun, prepareRecord, warnOfStandingFailures } from '../../addons/select/arrange-run.js';
import { isLastOfEmptyRun } from '../../addons/select/empty-run-tally.js';
import { Selection } from '../../addons/select/selection.js';
import { closeSnapshots, openSnapshots, updatesSnapshots } from '../../addons/snapshots/add-on.js';
import { stopIfEnding, stopResourcesWithWorkers } from '../../addons/worker-resources/worker-scope.js';
import { keepBadTables, markAsTold, untoldBadTables } from '../../context/bad-tables.js';
import { asRun, isLoading, noteLoading, preparingRun } from '../../context/run.js';
import { errorFor, testFailureOf } from '../../runner/failures/failure-message.js';
import { activity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure, takeLateFailures } from '../../runner/failures/late-failures.js';
import { checkFakeTimers } from '../../runner/iteration/fake-timers.js';
import { subscriptions } from '../../runner/listeners/subscriptions.js';
import { tryOr } from '../../support/functions.js';
import { loadedMochas } from '../../support/load.js';
import { awaitDeclarations, awaitLeftoverWork, patienceOf, watchSuiteCallbacks } from '../declaring/async-suites.js';
import { attachTo, isInWorker, isMochaCommand, type MochaObserver } from '../internals/attach.js';
import { findInsertionPoint, rootOf } from '../internals/insertion-point.js';
import { endWith, runInBatches, skipEmptyHookRounds } from '../internals/runner.js';
import { hasStarted } from '../internals/suite-tree.js';
import { addDefaultSpec, removeRepeatedFiles } from '../loading/default-spec.js';
import { loadAndStart } from '../loading/serial-watch.js';
import { staleModulesError } from '../loading/stale-modules.js';
import type { MochaInstance, Options, Runner, Suite } from '../mocha-types.js';
import { OUTSIDE_ANY_TEST, sessions } from '../tests/session.js';
import { briefing, sendBriefing, takeBriefing } from '../workers/briefing.js';
import { beginIdling, endIdling } from '../workers/idle.js';
import { pathOfLink } from '../workers/link.js';
import { wordsOfThisRun } from './command-line.js';
import { failAtExit, reportLeftoversAtExit } from './exit-code.js';
import { thisRun } from './options.js';
import { EXIT_ADVICE, Progress } from './progress.js';
import { stateOf } from './roots.js';

/** A serial run waits for all that its tests left running. A worker can afford only a moment for each file. */
const LAST_WAIT = 150;

const OBSERVER: MochaObserver = {
  created: ({ options }) => addDefaultSpec(options),

  aroundStart(mocha, proceed, done) {
    const start = (): unknown => preparingRun(() => startRun(mocha, proceed));
    const { options } = mocha;
    const isSerialWatch = options['watch'] && isMochaCommand() && !isInWorker(options) && !hasWorkers(options);
    return isSerialWatch ? loadAndStart(mocha, start, done) : start();
  },

  fileStarted(root, file, { options }) {
    Object.assign(stateOf(root), { progress: undefined, subscribed: subscriptions() });
    beginLoading();
    if (keepsFailures(options, undefined) && !isInWorker(options)) keepIfNeverRun(file);
  },

  fileLoaded(root, { options }, file) {
    // A worker's run replaces the list with its one file.
    Object.assign(stateOf(root), { options, allFiles: options['files'] });
    if (isInWorker(options)) {
      takeBriefing(options);
      checkListenersInWorker(stateOf(root).subscribed);
    }
    if (file) noteOrder(root, file);
  },

  aroundRun(runner, options, proceed) {
    const run = asRun(isInWorker(options), () => watchOver(runner, options, proceed));
    return isInWorker(options) ? run.finally(stopIfEnding) : run;
  },

  aroundTeardown(runner, proceed) {
    // Under --watch there is no runner.
    const progress = runner?.suite && stateOf(runner.suite).progress;
    return progress ? guarded(progress, proceed) : proceed();
  },
};

/** Watches over each run of Mocha in this process, so that none ends green by accident. */
export function observeMocha(): void {
  const attached = loadedMochas().filter((Mocha) => attachTo(Mocha, OBSERVER));
  // The first import may also come from a test, when the files have long been loaded.
  if (attached.length > 0 && tryOr(() => !hasStarted(rootOf(findInsertionPoint().parent)), false)) beginLoading();
}

/** For a Mocha that was loaded after this library, or that is part of a bundle. */
export function observeLate(root: Suite, mocha: MochaInstance): void {
  if (attachTo(mocha.constructor, OBSERVER)) OBSERVER.fileLoaded(root, mocha);
}

function hasWorkers(options: Options): boolean {
  return Boolean(options['parallel']) && Number(options['jobs'] ?? 2) > 1;
}

function startRun(mocha: MochaInstance, proceed: () => unknown): unknown {
  const { options, suite } = mocha;
  thisRun().options = options;
  if (!isInWorker(options)) removeRepeatedFiles(mocha);
  prepareRecord(mocha);
  // A bad value stops the run before it starts.
  arrangementOf(suite, options);
  updatesSnapshots(options);
  probing(options);
  if (hasWorkers(options)) checkListenersInMain();
  return proceed();
}

function beginLoading(): void {
  noteLoading();
  watchSuiteCallbacks();
  keepBadTables(true);
  failAtExit(whyNothingRan);
}

function whyNothingRan(): string | undefined {
  // A file that failed to load has said why.
  return isLoading() && !Number(process.exitCode) && !process.env['MOCHA_WORKER_ID'] && isMochaCommand()
    ? `The process ended while the spec files were loading, so no test ran. ${EXIT_ADVICE}`
    : undefined;
}

async function watchOver(runner: Runner, options: Options, proceed: () => Promise<unknown>): Promise<unknown> {
  const root = runner.suite;
  const progress = new Progress(runner, options);
  Object.assign(stateOf(root), { options, progress });
  keepBadTables(false);
  if (isInWorker(options)) {
    endIdling();
    noteRoot(root, options);
  }
  const deliverReport = prepareReport(runner, options);
  arrangeRun(runner, options);
  if (runner.isParallelMode()) {
    if (pathOfLink()) stopResourcesWithWorkers();
    sendBriefing(options, {
      link: pathOfLink(),
      command: wordsOfThisRun(options) ?? [],
      order: arrangementOf(root)?.agreed,
    });
  } else {
    if (briefing().reporter) noteUnrunTests(runner);
    openSnapshots(progress);
    runInBatches(runner);
    skipEmptyHookRounds(runner);
    endWith(runner, OUTSIDE_ANY_TEST, () => finishRun(root, options));
  }
  try {
    return await guarded(progress, () =>
      proceed()
        .finally(deliverReport)
        .finally(() => tellTally(runner, options)),
    );
  } finally {
    if (isInWorker(options)) beginIdling();
    else warnOfStandingFailures(runner);
  }
}

/** Once Mocha has given its result, the exit code is up to whoever got it. */
async function guarded(progress: Progress, work: () => Promise<unknown>): Promise<unknown> {
  const withdraw = failAtExit(progress.whyUnfinished);
  try {
    return await work();
  } finally {
    withdraw();
  }
}

/** The failures that show only after the last hook. */
async function finishRun(root: Suite, options: Options): Promise<Error | undefined> {
  reportLeftoversAtExit();
  await awaitDeclarations(root);
  if (isInWorker(options))
    await awaitLeftoverWork(!sessions.get(root) && root.total() === 0 ? patienceOf(root) : LAST_WAIT);
  checkFakeTimers();
  // Its test was filtered out, or its file has no feature.
  for (const bad of untoldBadTables()) {
    markAsTold(bad);
    addLateFailure(failureOf(bad.error, activity('where', `${bad.maker} at ${bad.site.toString()}`)));
  }
  const error = emptyRunError(root, options);
  if (error) addLateFailure(failureOf(error, activity('tags', 'the selection of tests')));
  const stale = staleModulesError(options);
  if (stale) addLateFailure(failureOf(stale, activity('watch', 'the loading of files')));

  const late = takeLateFailures();
  const failure = testFailureOf([...late, ...closeSnapshots(root, options, late.length > 0)]);
  return failure && errorFor(failure);
}

/** Only now is it known which rows async sources gave, and what other workers found. */
function emptyRunError(root: Suite, options: Options): Error | undefined {
  const session = sessions.get(root);
  if (!isInWorker(options)) {
    const isEmpty = stateOf(root).progress?.runner.total === 0 && !new Selection(options).isSharded;
    return (
      (isEmpty && arrangementOf(root)?.emptyRunError()) ||
      (root.total() === 0 ? session?.selection.emptyRunError() : undefined)
    );
  }
  // With the plugin, the main process decides.
  if (briefing().link) return undefined;
  const selection = session?.selection ?? new Selection(options);
  const error = selection.emptyRunError();
  if (!error) return undefined;
  const [file = ''] = options['files'] as string[];
  const untaggedRun = selection.selects([]);
  const isEmpty = root.total() === 0 || (!session && !untaggedRun);
  return isLastOfEmptyRun(file, isEmpty, stateOf(root).allFiles ?? [], untaggedRun) ? error : undefined;
}
