import { isRunning } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import type { Subscriber } from '../../model/extension.js';
import { isResource, type ResourceModel } from '../../model/resource-model.js';
import type { Site } from '../../support/site.js';
import { isFunction } from '../../support/type-guards.js';
import { inOrder } from './extension-order.js';

export type EventName = keyof Listener;
export type Interceptor = (typeof INTERCEPTORS)[number];

const ENTRIES = [
  'runStarted',
  'specStarted',
  'featureStarted',
  'iterationStarted',
  'blockEntered',
  'stepEntered',
] as const;
const EXITS = [
  'stepExited',
  'blockExited',
  'iterationFinished',
  'featureFinished',
  'specFinished',
  'reportReady',
  'runFinished',
] as const;
const INTERCEPTORS = ['aroundIteration', 'aroundSetup', 'aroundBlock'] as const;
export const EVENTS: readonly EventName[] = [...ENTRIES, ...EXITS];
/** A listener from before these may have data under their names. */
export const NEWER_EVENTS: readonly string[] = ['stepEntered', 'stepExited', 'reportReady'];
export const ACTIONS = ['visitFeature', ...INTERCEPTORS] as const;

/** For each method, those who have it, in the order in which they are called. */
export type Listeners = Readonly<Record<EventName | (typeof ACTIONS)[number], readonly Subscriber[]>> & {
  /** Why the extensions cannot be put in order, if that is so. */
  readonly problem: unknown;
};

export type Subscription = { readonly item: Subscriber | ResourceModel; readonly site: Site };

/** The list is replaced on each change, so that its identity tells whether what was gathered from it is out of date. */
let everywhere: readonly Subscription[] = [];

function subscribersIn(list: readonly Subscription[]): Subscriber[] {
  return list.flatMap(({ item }) => (isResource(item) ? [] : item));
}

export function subscriptions(): readonly Subscription[] {
  return everywhere;
}

export function wantsReport(item: Subscription['item']): boolean {
  return 'reportReady' in item && isFunction(item.reportReady);
}

export function subscribe(items: readonly Subscription['item'][], site: Site): () => void {
  if (isRunning() && items.some(wantsReport))
    throw misuse(
      'reportReady() was given after the run had begun, too late to collect it. Listen in a module that is loaded with --require.',
    );
  const added = items.map((item) => ({ item, site }));
  inOrder(subscribersIn([...everywhere, ...added]));
  everywhere = [...everywhere, ...added];
  return () => {
    everywhere = everywhere.filter((subscription) => !added.includes(subscription));
  };
}

export function globalResources(): ResourceModel[] {
  return everywhere.map(({ item }) => item).filter(isResource);
}

/** Gives a function for the current listeners: the global subscribers, and then `local`. */
export function listenersOf(local: readonly Subscriber[]): () => Listeners {
  return local.length === 0 ? globalListeners : watchListeners(local);
}

const globalListeners = watchListeners([]);

function watchListeners(local: readonly Subscriber[]): () => Listeners {
  let seen: unknown;
  let listeners: Listeners;
  return () => {
    if (seen !== everywhere) listeners = gather([...subscribersIn(everywhere), ...local]);
    seen = everywhere;
    return listeners;
  };
}

function gather(registered: readonly Subscriber[]): Listeners {
  let subscribers = registered;
  let problem: unknown;
  try {
    subscribers = inOrder(registered);
  } catch (error) {
    problem = error;
  }
  const having = (method: keyof Subscriber): Subscriber[] =>
    subscribers.filter((subscriber) => isFunction(subscriber[method]));
  return Object.fromEntries([
    ...[...ENTRIES, ...ACTIONS].map((method) => [method, having(method)]),
    ...EXITS.map((method) => [method, having(method).toReversed()]),
    ['problem', problem],
  ]) as Listeners;
}
