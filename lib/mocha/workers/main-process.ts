// The main process of a parallel run with the plugin. It holds the run's resources, tells listeners of the run's events, and
// answers the workers. Under --watch, it stays open for many runs.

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
  open = { lifetime, closeLink: await openLink(handlerFor) };
  await lifetime.enter();
}

export async function closeMainProcess(): Promise<void> {
  if (!open) return;
  const { lifetime, closeLink } = open;
  open = undefined;
  closeLink();
  (await lifetime.close()).forEach(addLateFailure);
}

/** This is called with the plugin or without it, before the first file is handed out. */
export function briefWorkers(run: RunContext): void {
  latestRun = run;
  sendBriefing(run.mochaOptions, { link: pathOfLink(), command: baseCommandOf(run) ?? [] });
}

const OWN_REQUESTS: Requests = {
  failure(message: string) {
    addLateFailure(failureOf(new Error(message), createActivity('worker', 'a worker, after its last file')));
  },
};

function handlerFor(name: string): Requests[string] | undefined {
  const tables = [OWN_REQUESTS, ...(latestRun?.hooks.map(({ requests }) => requests) ?? [])];
  return tables.find((requests) => requests?.[name])?.[name];
}
