import { misuse } from '../../model/errors.js';
import type { Subscriber } from '../../model/extension.js';
import { sourceOf } from '../../support/function-source.js';
import { isFunction } from '../../support/type-guards.js';

/**
 * Returns the listeners and extensions outermost first, with each extension only once. They keep the order of their
 * registration, except where `before` and `after` demand another. It throws if these demands form a cycle.
 */
export function orderSubscribers(registered: readonly Subscriber[]): Subscriber[] {
  const subscribers = withoutRepeats(registered);
  const ordered = new Set<Subscriber>();

  /**
   * First adds the subscribers that wrap `subscriber`, and then `subscriber` itself. `waiting` are the subscribers that
   * must come after `subscriber`.
   */
  function add(subscriber: Subscriber, waiting: readonly Subscriber[]): void {
    if (ordered.has(subscriber)) return;
    if (waiting.includes(subscriber)) throw cycleError(subscriber, waiting);
    for (const other of subscribers) {
      if (mustWrap(other, subscriber)) add(other, [...waiting, subscriber]);
    }
    ordered.add(subscriber);
  }

  for (const subscriber of subscribers) add(subscriber, []);
  return [...ordered];
}

function mustWrap(outer: Subscriber, inner: Subscriber): boolean {
  if (inner.name && outer.before?.includes(inner.name)) return true;
  return Boolean(outer.name && inner.after?.includes(outer.name));
}

function cycleError(repeated: Subscriber, waiting: readonly Subscriber[]): Error {
  const cycle = [...waiting.slice(waiting.indexOf(repeated)), repeated];
  const names = cycle.map(({ name }) => `"${name}"`).join(' after ');
  return misuse(`The extensions form a cycle: ${names}. Remove one of those before or after entries.`);
}

/** Keeps the first extension of each name. A listener has no name, and is always kept. */
function withoutRepeats(subscribers: readonly Subscriber[]): Subscriber[] {
  const kept: Subscriber[] = [];
  for (const subscriber of subscribers) {
    const { name } = subscriber;
    const earlier = name === undefined ? undefined : kept.find((other) => other.name === name);
    if (!earlier) {
      kept.push(subscriber);
    } else if (codeOf(earlier) !== codeOf(subscriber)) {
      throw misuse(`Two different extensions are named "${name}". Rename one, since before and after go by name.`);
    }
  }
  return kept;
}

/**
 * The source of an extension's class and functions. Two calls of one factory return two objects with the same source,
 * which count as one extension.
 */
function codeOf(extension: Subscriber): string {
  const members = [extension.constructor, ...Object.values(extension)];
  return members.filter(isFunction).map(sourceOf).join();
}
