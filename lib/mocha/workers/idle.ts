import { callingIteration } from '../../context/current.js';
import { listenTo } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure, divertLateFailures } from '../../runner/failures/late-failures.js';
import { warn } from '../../support/stderr.js';
import { takeLateMessage } from '../run/exit-code.js';
import { briefing } from './briefing.js';
import { askMain } from './link.js';

// Between two files Mocha leaves a worker with no handlers. If it crashes then, the main process ends with success.

const idle = perRun(() => ({ undos: [] as (() => void)[] }));

function onStray(error: unknown): void {
  const run = callingIteration();
  if (run) run.fail(error);
  else addLateFailure(failureOf(error, createActivity('worker', 'code that a spec file left running')));
}

/** Keeps what goes wrong after a file for the next one. With the plugin, the main process is told at once. */
export function beginIdling(): void {
  const { undos } = idle();
  // Mocha takes all handlers away just after the run.
  const start = setImmediate(() => undos.push(listenTo('exception', onStray), listenTo('rejection', onStray)));
  undos.push(
    () => clearImmediate(start),
    () => divertLateFailures(undefined),
  );
  if (!briefing().link) return;
  divertLateFailures(() => {
    const message = takeLateMessage();
    if (message) askMain('failure', message).catch(() => warn(message));
  });
}

export function endIdling(): void {
  for (const undo of idle().undos.splice(0)) undo();
}
