// A worker's part in a parallel run, between its files and at its end. Mocha would end a worker with no warning, and leaves it
// with no listener for stray errors between two files.

import { onBehalfOf } from '../../context/current.js';
import { interrupt, onInterruption } from '../../context/interruption.js';
import { addLateFailure, setLateFailureListener, takeLateMessage } from '../../runner/failures/late-failures.js';
import { stopLiveResources } from '../../runner/lifetimes/live-resources.js';
import { nextTurn } from '../../support/clock.js';
import { noop } from '../../support/functions.js';
import { catchAllStrays } from '../ending/strays.js';
import { briefing } from './briefing.js';
import { askAndHold, type Connection, requireLink } from './link.js';
import type { Joined, Joining, MessageToMain, MessageToWorker } from './messages.js';

const ALIVE_INTERVAL = 1000;

let joining: Promise<Joined> | undefined;
let connection: Connection | undefined;
/** Settles when the latest file has ended. */
let fileEnd: Promise<unknown> = Promise.resolve();
let stopIdling = noop;

/** Runs the tests of one file with `runAllTests`. */
export function runFileInWorker(runAllTests: () => Promise<unknown>): Promise<unknown> {
  const start = (): Promise<unknown> => {
    stopIdling();
    return runAllTests();
  };
  const isFirstFile = briefing().link !== undefined && !joining;
  // A worker that cannot join still runs its tests. Only a resource of the scope 'worker' then fails.
  const running = isFirstFile ? joinMainProcess().then(start, start) : start();
  const ended = running.finally(beginIdling);
  fileEnd = ended.catch(noop);
  return ended;
}

/** Rejects unless the main process can have this worker's resources stopped. */
export async function workerNumber(): Promise<number> {
  requireLink("a resource of the scope 'worker'");
  const joined = await joinMainProcess();
  return joined.workerNumber;
}

function joinMainProcess(): Promise<Joined> {
  joining ??= onBehalfOf(undefined, async () => {
    const [joined, opened] = await askAndHold('join', { pid: process.pid } satisfies Joining);
    connection = opened;
    opened.unref();
    onInterruption((signal) => send({ type: 'interrupted', signal }));
    void obey(opened);
    return joined as Joined;
  });
  return joining;
}

function send(message: MessageToMain): void {
  connection?.send(message);
}

async function obey(opened: Connection): Promise<void> {
  for await (const message of opened.messages<MessageToWorker>()) {
    if (message.type === 'interrupt') interrupt(message.signal);
    else void stopResources();
  }
}

async function stopResources(): Promise<void> {
  const timer = setInterval(() => send({ type: 'alive' }), ALIVE_INTERVAL);
  await fileEnd;
  // This lets `beginIdling` put its listeners in place.
  await nextTurn();
  const failures = await stopLiveResources();
  failures.forEach(addLateFailure);
  clearInterval(timer);
  sendLateFailures();
  send({ type: 'stopped' });
}

/** With the plugin, the main process gets each failure at once. Without it, the worker's next file reports the failure. */
function beginIdling(): void {
  let stopCatching = noop;
  // Mocha removes all listeners for stray errors just after the run.
  const immediate = setImmediate(() => {
    stopCatching = catchAllStrays();
  });
  if (connection) setLateFailureListener(sendLateFailures);
  stopIdling = () => {
    clearImmediate(immediate);
    stopCatching();
    setLateFailureListener(undefined);
  };
}

function sendLateFailures(): void {
  const message = takeLateMessage();
  if (message) send({ type: 'failure', message });
}
