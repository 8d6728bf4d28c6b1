// Follows each run of Mocha in this process, from its first file to its end, so that none ends green by accident.

import { startKeepingBadTables } from '../../context/bad-tables.js';
import { asRun, isLoading, isNestedRun, noteLoading, prepareRun } from '../../context/run.js';
import { noop, tryOr } from '../../support/functions.js';
import { loadedMochas } from '../../support/load.js';
import { watchSuiteCallbacks } from '../declaring/async-suites.js';
import { failAtExit } from '../ending/exit-code.js';
import { endingOf, noteFailedStart, takeOverWatch } from '../ending/sequence.js';
import { attachTo, isInWorker, isMochaCommand, type MochaObserver } from '../internals/attach.js';
import { findInsertionPoint, rootOf } from '../internals/insertion-point.js';
import { hasStarted } from '../internals/suite-tree.js';
import { chooseFiles } from '../loading/choose-files.js';
import { addDefaultSpec, removeRepeatedFiles } from '../loading/default-spec.js';
import { loadAndStart } from '../loading/serial-watch.js';
import type { MochaInstance, MochaOptions, RunDone, Suite } from '../mocha-types.js';
import { runFileInWorker } from '../workers/worker-process.js';
import { EXIT_ADVICE } from './progress.js';
import { asksForWorkers, contextOf, existingContextOf } from './run-context.js';
import { announceCommand } from './start.js';
import { superviseRun } from './supervise.js';

const OBSERVER: MochaObserver = {
  created({ options }) {
    announceCommand(options);
    addDefaultSpec(options);
  },

  filesLoading: chooseFiles,

  fileStarted(root, file, { options }) {
    beginLoading();
    const run = contextOf(root, options, file);
    run.loadingFile = file;
    run.progress = undefined;
  },

  fileLoaded(root, { options }, file) {
    const run = contextOf(root, options);
    if (!file) return;
    for (const hooks of run.hooks) hooks.fileLoaded?.(file);
  },

  aroundStart(mocha, proceed, done) {
    const start = (): unknown => prepareRun(() => startRun(mocha, proceed, done));
    if (!isWatch(mocha.options)) return start();
    takeOverWatch();
    return asksForWorkers(mocha.options) ? start() : loadAndStart(mocha, start, done ?? noop);
  },

  aroundRun(runner, options, proceed) {
    const run = contextOf(runner.suite, options);
    const isWorker = run.role === 'worker';
    const runAllTests = (): Promise<unknown> => superviseRun(run, runner, proceed);
    return asRun({ isWorker }, isWorker ? () => runFileInWorker(runAllTests) : runAllTests);
  },

  aroundTeardown(runner, proceed) {
    // Under --watch there is no runner.
    const progress = runner?.suite && existingContextOf(runner.suite)?.progress;
    return progress ? progress.guard(proceed) : proceed();
  },
};

/** Attaches to each copy of Mocha that is loaded. If a spec file is importing this library, its `fileStarted` was missed. */
export function observeMocha(): void {
  let hasAttached = false;
  for (const Mocha of loadedMochas()) {
    if (attachTo(Mocha, OBSERVER)) hasAttached = true;
  }
  if (hasAttached && isSpecFileLoading()) beginLoading();
}

/** For a Mocha that was loaded after this library, or that is part of a bundle. */
export function observeLate(root: Suite, mocha: MochaInstance): void {
  if (attachTo(mocha.constructor, OBSERVER)) OBSERVER.fileLoaded(root, mocha);
}

/** The first import of this library may also come from a `--require` module, or from a test. */
function isSpecFileLoading(): boolean {
  return tryOr(() => !hasStarted(rootOf(findInsertionPoint().parent)), false);
}

function beginLoading(): void {
  noteLoading();
  watchSuiteCallbacks();
  startKeepingBadTables();
  failAtExit(whyNothingRan);
}

function whyNothingRan(): string | undefined {
  // If a file has failed to load, Mocha has printed the error and has set the exit code.
  const endsInSilence = isLoading() && !Number(process.exitCode) && !process.env['MOCHA_WORKER_ID'];
  if (!endsInSilence || !isMochaCommand()) return undefined;
  return `The process ended while the spec files were loading, so no test ran. ${EXIT_ADVICE}`;
}

function isWatch(options: MochaOptions): boolean {
  return Boolean(options['watch']) && isMochaCommand() && !isInWorker(options);
}

function startRun(
  mocha: MochaInstance,
  proceed: (done: RunDone | undefined) => unknown,
  done: RunDone | undefined,
): unknown {
  // The main process of a parallel run loads no file, so its files have not been chosen yet.
  if (asksForWorkers(mocha.options)) chooseFiles(mocha);
  const run = contextOf(mocha.suite, mocha.options);
  if (run.role !== 'worker') removeRepeatedFiles(mocha);
  for (const hooks of run.hooks) hooks.beforeStart?.(mocha);
  // A Mocha that a test runs by itself is part of that test, and a worker's end is up to the main process.
  if (run.role === 'worker' || isNestedRun()) return proceed(done);
  try {
    return proceed(endingOf(run, done));
  } catch (error) {
    noteFailedStart();
    throw error;
  }
}
