import type { Listener } from '../model/events.js';
import { shared } from '../support/shared.js';

export type EventName = keyof Listener;

const ENTRIES = ['runStarted', 'featureStarted', 'iterationStarted', 'blockEntered'] as const;
const EXITS = ['blockExited', 'iterationFinished', 'featureFinished', 'runFinished'] as const;
export const EVENTS: readonly EventName[] = [...ENTRIES, ...EXITS];

/** For each event, those who listen to it, in the order in which they hear of it. */
export type Audience = Readonly<Record<EventName, readonly Listener[]>>;

/** The list is replaced on each change, so that its identity tells whether an audience is out of date. */
const everywhere = shared('subscriptions', () => ({ list: [] as readonly { readonly listener: Listener }[] }));

export function subscribe(listener: Listener): () => void {
  const subscription = { listener };
  everywhere.list = [...everywhere.list, subscription];
  return () => {
    everywhere.list = everywhere.list.filter((other) => other !== subscription);
  };
}

/** Gives a function for the current audience: the global listeners, and then `local`. */
export function audienceOf(local: readonly Listener[]): () => Audience {
  let seen: unknown;
  let audience: Audience;
  return () => {
    if (seen !== everywhere.list) audience = gather([...everywhere.list.map(({ listener }) => listener), ...local]);
    seen = everywhere.list;
    return audience;
  };
}

function gather(listeners: readonly Listener[]): Audience {
  const audience = {} as Record<EventName, readonly Listener[]>;
  for (const event of ENTRIES) audience[event] = listeners.filter((listener) => listener[event]);
  for (const event of EXITS) audience[event] = listeners.filter((listener) => listener[event]).toReversed();
  return audience;
}
