import { raiseDoubt } from '../../../context/doubts.js';
import { perRun } from '../../../context/run.js';
import { settings } from '../../../context/settings.js';
import { isInWorker } from '../../../mocha/internals/attach.js';
import type { Options, Runner } from '../../../mocha/mocha-types.js';
import { reportLeftoversAtExit } from '../../../mocha/run/exit-code.js';
import { misuse } from '../../../model/errors.js';
import type { Report } from '../../../model/report.js';
import type { Failure } from '../../../runner/failures/failure.js';
import { addLateFailure } from '../../../runner/failures/late-failures.js';
import { announce } from '../../../runner/lifetimes/outside-iteration.js';
import {
  EVENTS,
  listenersOf,
  type Subscription,
  subscriptions,
  wantsReport,
} from '../../../runner/listeners/subscriptions.js';
import { isFunction } from '../../../support/type-guards.js';

// Hands the whole run to the listeners that ask for it, in the main process.

/** There is no test whose timeout could apply. */
export const LISTENER_TIMEOUT = 60_000;

const IN_MAIN = 'Listen in a module that is loaded with --require, and add --require blockspec/plugin.';
const MAIN_EVENTS: readonly string[] = ['runStarted', 'reportReady', 'runFinished'];

/** Starts to record a run, and gives the function for its report. */
type Recorder = (runner: Runner, options: Options) => () => Report;
let record: Recorder | undefined;

export function recordRunsWith(recorder: Recorder): void {
  record = recorder;
}

/** What must come just before `reportReady`, and just after it. */
export const aroundReport = perRun(
  () => ({ isDue: false }) as { isDue: boolean; before?: () => Promise<Failure[]>; after?: () => Promise<Failure[]> },
);

/** In the main process, before a parallel run starts. */
export function checkListenersInMain(): void {
  const waiting = subscriptions().find(({ item }) => wantsReport(item));
  if (waiting && !settings.hasPlugin) throw refusal(waiting, 'needs the plugin');
  subscriptions().forEach(doubtSplit);
}

/** In a worker, for what a spec file has subscribed. */
export function checkListenersInWorker(earlier: readonly Subscription[] = []): void {
  for (const added of subscriptions().filter((one) => !earlier.includes(one))) {
    if (wantsReport(added.item)) throw refusal(added, 'is in a spec file, which only a worker loads');
    doubtSplit(added);
  }
}

function refusal({ site }: Subscription, problem: string): Error {
  return misuse(`Under --parallel, the reportReady listener at ${site.toString()} ${problem}. ${IN_MAIN}`);
}

function doubtSplit({ item, site }: Subscription): void {
  const has = (event: string): boolean => isFunction(Reflect.get(item, event));
  const event = has('runFinished') && EVENTS.find((one) => has(one) && !MAIN_EVENTS.includes(one));
  const message = (): string =>
    `Under --parallel, this listener gets ${event} in the workers and runFinished in the main process, which sees nothing that they ` +
    'collected. Use reportReady, which gets the whole run.';
  if (event) raiseDoubt({ name: 'listener-in-workers', site, message });
}

/** Gives the function to call when the run is over, if a listener wants its report. */
export function prepareReport(runner: Runner, options: Options): (() => Promise<void>) | undefined {
  const listeners = listenersOf([]);
  const report = isInWorker(options) || listeners().reportReady.length === 0 ? undefined : record?.(runner, options);
  if (!report) return undefined;
  const around = Object.assign(aroundReport(), { isDue: true });
  reportLeftoversAtExit();
  return async () => {
    (await around.before?.())?.forEach(addLateFailure);
    const text = JSON.stringify(report());
    for (const listener of listeners().reportReady)
      (await announce([listener], 'reportReady', JSON.parse(text), LISTENER_TIMEOUT)).forEach(addLateFailure);
    (await around.after?.())?.forEach(addLateFailure);
  };
}
