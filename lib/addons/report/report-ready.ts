// The event `reportReady`, which hands the whole run to listeners in the main process.

import { raiseDoubt } from '../../context/doubts.js';
import { settings } from '../../context/settings.js';
import type { Runner } from '../../mocha/mocha-types.js';
import { reportLeftoversAtExit } from '../../mocha/run/exit-code.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { LISTENER_TIMEOUT } from '../../mocha/workers/main-process.js';
import { misuse } from '../../model/errors.js';
import { errorFor, testFailureOf } from '../../runner/failures/failure-message.js';
import { addLateFailure, peekLateFailures } from '../../runner/failures/late-failures.js';
import { announce } from '../../runner/lifetimes/outside-iteration.js';
import {
  EVENTS,
  listenersOf,
  type Subscription,
  subscriptions,
  wantsReport,
} from '../../runner/listeners/subscriptions.js';
import { isFunction } from '../../support/type-guards.js';
import { recordOf } from './run-record.js';

const HOW_TO_LISTEN = 'Listen in a module that is loaded with --require, and add --require blockspec/plugin.';
const MAIN_EVENTS: readonly string[] = ['runStarted', 'reportReady', 'runFinished'];

/** In the main process, before a parallel run starts. */
export function checkListenersInMain(): void {
  const waiting = subscriptions().find(({ item }) => wantsReport(item));
  if (waiting && !settings.hasPlugin) throw refusal(waiting, 'needs the plugin');
  subscriptions().forEach(doubtIfInBothProcesses);
}

/** In a worker, for what a spec file has subscribed. */
export function checkListenersInWorker(subscribedBeforeFile: readonly Subscription[]): void {
  const added = subscriptions().filter((subscription) => !subscribedBeforeFile.includes(subscription));
  for (const subscription of added) {
    if (wantsReport(subscription.item)) throw refusal(subscription, 'is in a spec file, which only a worker loads');
    doubtIfInBothProcesses(subscription);
  }
}

function refusal({ site }: Subscription, problem: string): Error {
  return misuse(`Under --parallel, the reportReady listener at ${site.toString()} ${problem}. ${HOW_TO_LISTEN}`);
}

function doubtIfInBothProcesses({ item, site }: Subscription): void {
  const hears = (event: string): boolean => isFunction(Reflect.get(item, event));
  const workerEvent = EVENTS.find((event) => hears(event) && !MAIN_EVENTS.includes(event));
  if (!workerEvent || !hears('runFinished')) return;
  const message = (): string =>
    `Under --parallel, this listener gets ${workerEvent} in the workers and runFinished in the main process, which sees nothing ` +
    'that they collected. Use reportReady, which gets the whole run.';
  raiseDoubt({ name: 'listener-in-workers', site, message });
}

/** Starts to record the run, and returns the function to call when it is over. */
export function prepareReportForListeners(runner: Runner): () => Promise<void> {
  briefing().reporter = 'files';
  const record = recordOf(runner);
  reportLeftoversAtExit();
  return async () => {
    const unreported = testFailureOf(peekLateFailures());
    // Each listener gets a copy of its own.
    const json = JSON.stringify(record.report(unreported && errorFor(unreported)));
    for (const listener of listenersOf([])().reportReady) {
      const failures = await announce([listener], 'reportReady', JSON.parse(json), LISTENER_TIMEOUT);
      failures.forEach(addLateFailure);
    }
  };
}
