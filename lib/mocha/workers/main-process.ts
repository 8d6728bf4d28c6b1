// The main process of a parallel run with the plugin. It holds the run's resources, calls the listeners of the run's
// events, and answers the workers. Under --watch, it stays open for many runs.

import { atExit } from '../../context/exit.js';
import { onInterruption } from '../../context/interruption.js';
import { missingMemberError } from '../../context/patches.js';
import { listenForSignals } from '../../context/signals.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { Lifetime } from '../../runner/lifetimes/lifetime.js';
import { listenersOf } from '../../runner/listeners/subscriptions.js';
import { noop } from '../../support/functions.js';
import type { RunContext } from '../add-on.js';
import { catchAllStrays } from '../ending/strays.js';
import { isMochaCommand } from '../internals/attach.js';
import { takeMochasSignalListener } from '../internals/signal-listeners.js';
import { observeNextPool } from '../internals/worker-pool.js';
import type { Runner } from '../mocha-types.js';
import { baseCommandOf } from '../run/command-line.js';
import { sendBriefing } from './briefing.js';
import { openLink, pathOfLink, type Requests } from './link.js';
import type { Joining } from './messages.js';
import { WorkerSupervisor } from './pool.js';

/** There is no test whose timeout could apply to a listener of the run's events. */
export const LISTENER_TIMEOUT = 60_000;

let open: { readonly lifetime: Lifetime; readonly close: () => void } | undefined;
/** It is `undefined` if Mocha's pool of workers cannot be observed. */
let supervisor: WorkerSupervisor | undefined;
let latestRun: RunContext | undefined;

export function mainLifetime(): Lifetime | undefined {
  return open?.lifetime;
}

export async function openMainProcess(): Promise<void> {
  const lifetime = new Lifetime({
    kind: 'run',
    info: { parallel: true },
    listeners: listenersOf([]),
    timeout: () => LISTENER_TIMEOUT,
  });
  const stopCatching = catchAllStrays();
  const closeLink = await openLink(handlerFor);
  const close = (): void => {
    closeLink();
    // In a program that runs Mocha itself, a later error is that program's business.
    if (!isMochaCommand()) stopCatching();
  };
  open = { lifetime, close };
  await lifetime.enter();
}

export async function closeMainProcess(): Promise<void> {
  if (!open) return;
  const { lifetime, close } = open;
  open = undefined;
  const failures = await lifetime.close();
  failures.forEach(addLateFailure);
  close();
}

/**
 * Leads the workers of a run to their end, with the plugin or without it. `afterWorkers` is called before Mocha's last event.
 * Returns the function to call after that event.
 */
export function superviseWorkers(runner: Runner, afterWorkers: () => Promise<void>): () => void {
  const created = new WorkerSupervisor(afterWorkers);
  supervisor = observeNextPool(created) ? created : undefined;
  if (!supervisor) return noop;
  const undos = [onInterruption((signal) => void created.interrupt(signal)), atExit(() => created.killWorkers())];
  // Mocha's runner adds its listener for Ctrl-C just before this event.
  runner.prependListener('start', () => {
    undos.push(listenForSignals({ mochasListener: takeMochasSignalListener('parallel') }));
  });
  return () => undos.forEach((undo) => undo());
}

/** This is called with the plugin or without it, before the first file is handed out. */
export function briefWorkers(run: RunContext): void {
  latestRun = run;
  sendBriefing(run.mochaOptions, { link: pathOfLink(), command: baseCommandOf(run) ?? [] });
}

const CORE_REQUESTS: Requests = {
  join(joining: Joining, connection) {
    if (!supervisor) throw missingMemberError('BufferedWorkerPool.create', "stop each worker's resources");
    return supervisor.admit(joining, connection);
  },
};

function handlerFor(name: string): Requests[string] | undefined {
  if (CORE_REQUESTS[name]) return CORE_REQUESTS[name];
  const addOn = latestRun?.hooks.find(({ requests }) => requests?.[name]);
  return addOn?.requests?.[name];
}
