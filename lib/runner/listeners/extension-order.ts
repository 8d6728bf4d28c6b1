import { misuse } from '../../model/errors.js';
import type { Subscriber } from '../../model/extension.js';
import { isFunction } from '../../support/type-guards.js';

/** Two calls of one factory give two objects, with the same code. */
function codeOf(extension: Subscriber): string {
  return [extension.constructor, ...Object.values(extension)].filter(isFunction).join();
}

function withoutRepeats(subscribers: readonly Subscriber[]): Subscriber[] {
  return subscribers.filter((subscriber, position) => {
    const first =
      subscriber.name === undefined
        ? undefined
        : subscribers.slice(0, position).find(({ name }) => name === subscriber.name);
    if (!first || codeOf(first) === codeOf(subscriber)) return !first;
    throw misuse(
      `Two different extensions are named "${subscriber.name}". Rename one, since before and after go by name.`,
    );
  });
}

/** Each extension once, in the order of registration, except as `before` and `after` demand. */
export function inOrder(registered: readonly Subscriber[]): Subscriber[] {
  const subscribers = withoutRepeats(registered);
  const ordered = new Set<Subscriber>();
  const wraps = (outer: Subscriber, inner: Subscriber): boolean =>
    Boolean((inner.name && outer.before?.includes(inner.name)) || (outer.name && inner.after?.includes(outer.name)));
  const place = (subscriber: Subscriber, waiting: readonly Subscriber[]): void => {
    if (ordered.has(subscriber)) return;
    if (waiting.includes(subscriber)) {
      const cycle = [...waiting.slice(waiting.indexOf(subscriber)), subscriber].map(({ name }) => `"${name}"`);
      throw misuse(
        `The extensions form a cycle: ${cycle.join(' after ')}. Remove one of those before or after entries.`,
      );
    }
    for (const outer of subscribers) if (wraps(outer, subscriber)) place(outer, [...waiting, subscriber]);
    ordered.add(subscriber);
  };
  for (const subscriber of subscribers) place(subscriber, []);
  return [...ordered];
}
