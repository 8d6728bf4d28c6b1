// The main process of a parallel run with the plugin. It holds the run's resources, calls the listeners of the run's
// events, and answers the workers. Under --watch, it stays open for many runs.

import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { Lifetime } from '../../runner/lifetimes/lifetime.js';
import { listenersOf } from '../../runner/listeners/subscriptions.js';
import type { RunContext } from '../add-on.js';
import { baseCommandOf } from '../run/command-line.js';
import { catchRejections } from '../run/strays.js';
import { sendBriefing } from './briefing.js';
import { openLink, pathOfLink, type Requests } from './link.js';

/** There is no test whose timeout could apply to a listener of the run's events. */
export const LISTENER_TIMEOUT = 60_000;

let open: { readonly lifetime: Lifetime; readonly closeLink: () => void } | undefined;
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
  catchRejections();
  const closeLink = await openLink(handlerFor);
  open = { lifetime, closeLink };
  await lifetime.enter();
}

export async function closeMainProcess(): Promise<void> {
  if (!open) return;
  const { lifetime, closeLink } = open;
  open = undefined;
  closeLink();
  const failures = await lifetime.close();
  failures.forEach(addLateFailure);
}

/** This is called with the plugin or without it, before the first file is handed out. */
export function briefWorkers(run: RunContext): void {
  latestRun = run;
  sendBriefing(run.mochaOptions, { link: pathOfLink(), command: baseCommandOf(run) ?? [] });
}

const CORE_REQUESTS: Requests = {
  failure(message: string) {
    const activity = createActivity('worker', 'a worker, after its last file');
    addLateFailure(failureOf(new Error(message), activity));
  },
};

function handlerFor(name: string): Requests[string] | undefined {
  if (CORE_REQUESTS[name]) return CORE_REQUESTS[name];
  const addOn = latestRun?.hooks.find(({ requests }) => requests?.[name]);
  return addOn?.requests?.[name];
}
