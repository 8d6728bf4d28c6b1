import { raiseDoubt } from '../context/doubts.js';
import { wrap } from '../context/patches.js';
import { sourceOf } from '../support/function-source.js';
import type { AnyFunction } from '../support/type-guards.js';
import { watchedForPromises } from './recording/recording.js';
import { factsOf, PREDICATE } from './source/facts.js';
import { childrenOf, type Node } from './source/parse.js';
import { asWritten } from './source/written.js';

// `ids.every(isKnown)` is true for any ids if `isKnown` is async, and its text does not show that. A recorded condition
// sees what its callbacks give. While any other runs, the array methods that it names look at that.

/** Runs `call`, which calls `condition`, and raises a doubt if a predicate of the condition's gives a promise. */
export function watchingPredicates(condition: object, call: () => unknown): unknown {
  const { calls, isRecorded } = factsOf(condition);
  if (!calls || isRecorded) return call();
  const undos = [...calls].flatMap((name) =>
    PREDICATE.test(name)
      ? wrap<AnyFunction>('predicates', Array.prototype, (method) => watcherOf(name, method, condition), name)
      : [],
  );
  try {
    return call();
  } finally {
    for (const undo of undos) undo();
  }
}

function watcherOf(name: string, method: AnyFunction, condition: object): AnyFunction {
  return new Proxy(method, {
    apply: (_method, receiver, [callback, ...rest]: unknown[]) => {
      const onPromise = (): void => {
        if (isNamedIn(condition, callback as AnyFunction)) doubtPredicate('async-predicate', name);
      };
      return Reflect.apply(method, receiver, [watchedForPromises(callback, onPromise), ...rest]);
    },
  });
}

export function isNamedIn(condition: object, callback: AnyFunction): boolean {
  const body = asWritten(condition)?.node.body;
  const isMentioned = body !== undefined && callback.name !== '' && mentions(body, callback.name);
  return isMentioned || sourceOf(condition).includes(sourceOf(callback));
}

function mentions(node: Node, name: string): boolean {
  return (node.type === 'Identifier' && node.name === name) || childrenOf(node).some((child) => mentions(child, name));
}

export function doubtPredicate(name: 'async-predicate' | 'promise-as-answer', method: string): void {
  const message = (): string =>
    `The callback of .${method}() gave a promise, which is always truthy. Use verifyEach(items, async (item) => ...), or ` +
    'await the answers first. If any promise is meant to count, wrap it in Boolean(...).';
  raiseDoubt({ name, message });
}
