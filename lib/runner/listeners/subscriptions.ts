// Keeps the global listeners, extensions and resources, and works out which subscribers each event goes to.

import { isRunning } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import type { Subscriber } from '../../model/extension.js';
import { isResource, type ResourceModel } from '../../model/resource-model.js';
import type { Site } from '../../support/site.js';
import { isFunction } from '../../support/type-guards.js';
import { orderSubscribers } from './extension-order.js';

export type EventName = keyof Listener;
export type Interceptor = (typeof INTERCEPTORS)[number];

/** These events go to the outermost subscriber first. */
const START_EVENTS = [
  'runStarted',
  'specStarted',
  'featureStarted',
  'iterationStarted',
  'blockEntered',
  'stepEntered',
] as const;
/** These events go to the innermost subscriber first. */
const END_EVENTS = [
  'stepExited',
  'blockExited',
  'iterationFinished',
  'featureFinished',
  'specFinished',
  'reportReady',
  'runFinished',
] as const;
const INTERCEPTORS = ['aroundIteration', 'aroundSetup', 'aroundBlock'] as const;
export const EVENTS: readonly EventName[] = [...START_EVENTS, ...END_EVENTS];
/**
 * These events were added in later releases. An older listener may have a property of the same name that holds data, so
 * it is no mistake if such a property is not a function.
 */
export const NEWER_EVENTS: readonly string[] = ['stepEntered', 'stepExited', 'reportReady'];
/** The methods that only an extension has. */
export const ACTIONS = ['visitFeature', ...INTERCEPTORS] as const;

type Method = EventName | (typeof ACTIONS)[number];

/** For each method, the subscribers that have it, in the order in which they are called. */
export type Listeners = Readonly<Record<Method, readonly Subscriber[]>> & {
  /** The error, if the extensions cannot be put in order. It fails each iteration. */
  readonly problem: unknown;
};

export interface Subscription {
  readonly item: Subscriber | ResourceModel;
  readonly site: Site;
}

/** The array is replaced on each change. So whoever has kept an earlier array can tell that it is out of date. */
let globalSubscriptions: readonly Subscription[] = [];

function subscribersIn(list: readonly Subscription[]): Subscriber[] {
  return list.map(({ item }) => item).filter((item) => !isResource(item));
}

export function subscriptions(): readonly Subscription[] {
  return globalSubscriptions;
}

export function wantsReport(item: Subscription['item']): boolean {
  return 'reportReady' in item && isFunction(item.reportReady);
}

/** Subscribes the items for all features. Returns the function that unsubscribes them. */
export function subscribe(items: readonly Subscription['item'][], site: Site): () => void {
  if (isRunning() && items.some(wantsReport))
    throw misuse(
      'reportReady() was given after the run had begun, too late to collect it. Listen in a module that is loaded with --require.',
    );
  const added = items.map((item) => ({ item, site }));
  const combined = [...globalSubscriptions, ...added];
  // This throws for a cycle or a clash of names, before anything has changed.
  orderSubscribers(subscribersIn(combined));
  globalSubscriptions = combined;
  return () => {
    globalSubscriptions = globalSubscriptions.filter((subscription) => !added.includes(subscription));
  };
}

export function globalResources(): ResourceModel[] {
  return globalSubscriptions.map(({ item }) => item).filter(isResource);
}

/** Returns a function that returns the current listeners: the global subscribers, and then `local`. */
export function listenersOf(local: readonly Subscriber[]): () => Listeners {
  return local.length === 0 ? globalListeners : cachedListeners(local);
}

const globalListeners = cachedListeners([]);

/**
 * Returns a function that returns the listeners. It groups them again only after the global subscriptions have changed.
 */
function cachedListeners(local: readonly Subscriber[]): () => Listeners {
  let cachedFor: readonly Subscription[] | undefined;
  let listeners: Listeners;
  return () => {
    if (cachedFor !== globalSubscriptions) {
      listeners = groupByMethod([...subscribersIn(globalSubscriptions), ...local]);
      cachedFor = globalSubscriptions;
    }
    return listeners;
  };
}

function groupByMethod(registered: readonly Subscriber[]): Listeners {
  let subscribers = registered;
  let problem: unknown;
  try {
    subscribers = orderSubscribers(registered);
  } catch (error) {
    problem = error;
  }
  const subscribersWith = (method: Method): Subscriber[] =>
    subscribers.filter((subscriber) => isFunction(subscriber[method]));
  const outermostFirst = [...START_EVENTS, ...ACTIONS].map((method) => [method, subscribersWith(method)]);
  const innermostFirst = END_EVENTS.map((method) => [method, subscribersWith(method).toReversed()]);
  return Object.fromEntries([...outermostFirst, ...innermostFirst, ['problem', problem]]) as Listeners;
}
