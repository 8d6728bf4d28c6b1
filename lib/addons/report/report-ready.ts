// The event `reportReady` passes the report of the whole run to listeners. Under --parallel, the event comes only in
// the main process. This file delivers the event, and checks the listeners of a parallel run for two mistakes: a
// `reportReady` listener that could never be called, and a `runFinished` listener that expects data from the workers.

import { raiseDoubt } from '../../context/doubts.js';
import { settings } from '../../context/settings.js';
import { reportLeftoversAtExit } from '../../mocha/ending/exit-code.js';
import type { Runner } from '../../mocha/mocha-types.js';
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
import { setReportMode } from './report-mode.js';
import { recordOf, type RunRecord } from './run-record.js';

const HOW_TO_LISTEN = 'Listen in a module that is loaded with --require, and add --require blockspec/plugin.';
const EVENTS_OF_MAIN_PROCESS: readonly string[] = ['runStarted', 'reportReady', 'runFinished'];

/** Starts to record the run, and returns the function to call when the run is over. */
export function prepareReportForListeners(runner: Runner): () => Promise<void> {
  setReportMode('full');
  const record = recordOf(runner);
  // If a listener fails, that is after Mocha's last event, so only the exit code can show the failure.
  reportLeftoversAtExit();
  return () => deliverReport(record);
}

async function deliverReport(record: RunRecord): Promise<void> {
  const lateFailure = testFailureOf(peekLateFailures());
  const lateError = lateFailure ? errorFor(lateFailure) : undefined;
  const json = JSON.stringify(record.report(lateError));
  const getGlobalListeners = listenersOf([]);
  for (const listener of getGlobalListeners().reportReady) {
    // Each listener gets a copy, so that it cannot change what the next one sees.
    const copy = JSON.parse(json);
    const failures = await announce([listener], 'reportReady', copy, LISTENER_TIMEOUT);
    for (const failure of failures) addLateFailure(failure);
  }
}

/** Runs in the main process, before a parallel run starts. */
export function checkListenersInMain(): void {
  const reportSubscription = subscriptions().find(({ item }) => wantsReport(item));
  if (reportSubscription && !settings.hasPlugin) throw unreachableListenerError(reportSubscription, 'needs the plugin');
  for (const subscription of subscriptions()) doubtIfSplitAcrossProcesses(subscription);
}

/** Runs in a worker, and checks the listeners that the spec file has added. */
export function checkListenersInWorker(subscribedBeforeFile: readonly Subscription[]): void {
  const added = subscriptions().filter((subscription) => !subscribedBeforeFile.includes(subscription));
  for (const subscription of added) {
    if (wantsReport(subscription.item)) {
      throw unreachableListenerError(subscription, 'is in a spec file, which only a worker loads');
    }
    doubtIfSplitAcrossProcesses(subscription);
  }
}

function unreachableListenerError({ site }: Subscription, problem: string): Error {
  return misuse(`Under --parallel, the reportReady listener at ${site.toString()} ${problem}. ${HOW_TO_LISTEN}`);
}

/** Raises a doubt for a listener that has both `runFinished` and an event that comes in the workers. */
function doubtIfSplitAcrossProcesses({ item: listener, site }: Subscription): void {
  const hears = (event: string): boolean => isFunction(Reflect.get(listener, event));
  const workerEvent = EVENTS.find((event) => hears(event) && !EVENTS_OF_MAIN_PROCESS.includes(event));
  if (!workerEvent || !hears('runFinished')) return;
  const message = (): string =>
    `Under --parallel, this listener gets ${workerEvent} in the workers and runFinished in the main process, which sees nothing ` +
    'that they collected. Use reportReady, which gets the whole run.';
  raiseDoubt({ name: 'listener-in-workers', site, message });
}
