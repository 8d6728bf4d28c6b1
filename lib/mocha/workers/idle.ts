// Between two files Mocha leaves a worker with no handlers. If it crashes then, the main process ends with success.

import { callingRun } from '../../context/current.js';
import { describeFailure, testFailureOf } from '../../run/failures/failure-message.js';
import { activity, failureOf } from '../../run/failures/failure.js';
import { addLateFailure, divertLateFailures, takeLateFailures } from '../../run/failures/late-failures.js';
import { processWide } from '../../support/process-wide.js';
import { reportToHost } from './client.js';
import { HOST_VARIABLE } from './protocol.js';

const EVENTS = ['uncaughtException', 'unhandledRejection'] as const;

const idle = processWide('idleWorker', () => ({
  start: undefined as NodeJS.Immediate | undefined,
  onStray(error: unknown): void {
    const run = callingRun();
    if (run) run.fail(error);
    else addLateFailure(failureOf(error, activity('worker', 'code that a spec file left running')));
  },
}));

/** Keeps what goes wrong after a file for the next one. With the plugin, the main process is told at once. */
export function beginIdling(): void {
  // Mocha takes all handlers away just after the run.
  idle.start = setImmediate(() => EVENTS.forEach((event) => process.on(event, idle.onStray)));
  if (!process.env[HOST_VARIABLE]) return;
  divertLateFailures(() => {
    const failure = testFailureOf(takeLateFailures());
    if (failure) reportToHost(describeFailure(failure));
  });
}

export function endIdling(): void {
  clearImmediate(idle.start);
  for (const event of EVENTS) process.off(event, idle.onStray);
  divertLateFailures(undefined);
}
