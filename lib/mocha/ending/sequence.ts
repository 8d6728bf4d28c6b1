// How a run ends. There is one sequence, whatever the cause: the last test, --bail, or an interruption by a signal.
//
// 1. Nothing new starts, and the running iterations clean up. An interruption brings that about in abort.ts, and in the main
//    process of a parallel run in ../workers/pool.ts.
// 2. Mocha runs the remaining hooks. In those, the resources of each spec stop.
// 3. The resources of each worker stop, and then those of the run (../run/supervise.ts).
// 4. The failures that belong to no test become a failed hook, and Mocha's reporters write their reports.
// 5. Mocha runs its global teardown, and has its result. This file takes over from there.
// 6. The process exits, and exit-code.ts accounts for whatever has failed since step 4.

import { interruptingSignal, interruptionError, isInterrupted, onInterruption } from '../../context/interruption.js';
import { isRunning } from '../../context/run.js';
import { exitCodeFor, listenForSignals } from '../../context/signals.js';
import { createActivity, failureOf, timeoutError } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { stopLiveResources } from '../../runner/lifetimes/live-resources.js';
import { settlesWithin } from '../../support/clock.js';
import type { RunContext } from '../add-on.js';
import { isMochaCommand } from '../internals/attach.js';
import { takeMochasSignalListener } from '../internals/signal-listeners.js';
import type { RunDone } from '../mocha-types.js';
import { exitWith, reportLeftoversAtExit } from './exit-code.js';
import { endWithLauncher } from './launcher.js';
import { setRunIsOver } from './strays.js';

/** After an interruption, the reporters and the global teardown have this many milliseconds together. */
const TEARDOWN_LIMIT = 60_000;

/** Mocha's watch has a listener for Ctrl-C, which runs the global teardown and exits. It is called as the last step. */
let endWatch: (() => unknown) | undefined;
/** True from the start of a run until Mocha has its result. */
let isRunUnderWay = false;
let isListening = false;

/** Wraps the function to which Mocha passes the result of `run`. It is called as the run starts. */
export function endingOf(run: RunContext, done: RunDone | undefined): RunDone {
  isRunUnderWay = true;
  setRunIsOver(false);
  listenForInterruption();
  return (failures) => {
    isRunUnderWay = false;
    if (isInterrupted()) {
      void exitAfterInterruption();
      return;
    }
    for (const hooks of run.hooks) hooks.runOver?.();
    setRunIsOver(isMochaCommand() && !run.mochaOptions['watch']);
    done?.(failures);
  };
}

/** For a run that could not start, so that Mocha will never have a result. */
export function noteFailedStart(): void {
  isRunUnderWay = false;
}

/** Mocha's listener would exit at once, with no cleanup. So blockspec takes its place, for the whole watch. */
export function takeOverWatch(): void {
  if (endWatch) return;
  endWatch = takeMochasSignalListener('watch');
  if (endWatch) listenForSignals({ signals: ['SIGINT'], mochasListener: endWatch });
  listenForInterruption();
}

/** It is called in each process but a worker, whose end is up to the main process. */
export function listenForInterruption(): void {
  if (isListening) return;
  isListening = true;
  endWithLauncher();
  onInterruption(() => {
    // In a watch, a signal may come while no run is under way.
    if (!isRunUnderWay && !isRunning()) {
      void exitAfterInterruption();
      return;
    }
    addLateFailure(failureOf(interruptionError(), createActivity('signal', 'the run')));
  });
}

/** It is called after Mocha's last event. */
export function limitTeardown(): void {
  onInterruption((signal) => {
    const giveUp = (): void => {
      const error = timeoutError(
        TEARDOWN_LIMIT,
        'the reporters and the global teardown',
        'The process ends without them.',
      );
      addLateFailure(failureOf(error, createActivity('signal', 'the end of the run')));
      process.exit(exitCodeFor(signal));
    };
    setTimeout(giveUp, TEARDOWN_LIMIT).unref();
  });
}

/** The process does not wait for what the tests have left running, as the signal would have ended it too. */
async function exitAfterInterruption(): Promise<void> {
  // A parallel watch keeps its run resources between runs.
  const failures = await stopLiveResources();
  failures.forEach(addLateFailure);
  reportLeftoversAtExit();
  await Promise.all([process.stdout, process.stderr].map(flush));
  if (endWatch) await endWatch();
  exitWith(exitCodeFor(interruptingSignal() ?? 'SIGINT'));
}

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  const written = new Promise((resolve) => stream.write('', resolve));
  // Whoever reads the stream may have been interrupted too.
  return settlesWithin(1000, written);
}
