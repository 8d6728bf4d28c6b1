// If `isKnown` is async, `ids.every(isKnown)` is always true, and the condition's source does not show the mistake. So
// while a condition runs, the array methods that it calls are patched to check whether a callback returns a promise. A
// condition that the plugin has instrumented needs no patch, because its recording makes the same check.

import { raiseDoubt } from '../../context/doubts.js';
import { applyPatch } from '../../context/patches.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { watchForPromises } from '../recording/recording.js';
import { factsOf } from '../source/facts.js';

/** Calls `runCondition`, and raises a doubt if one of the condition's predicates returns a promise meanwhile. */
export function watchingPredicates(condition: object, runCondition: () => unknown): unknown {
  const { predicateMethods, isRecorded } = factsOf(condition);
  if (predicateMethods.length === 0 || isRecorded) return runCondition();

  const restorers = predicateMethods.map((name) => patchArrayMethod(name, condition));
  try {
    return runCondition();
  } finally {
    for (const restore of restorers) restore();
  }
}

/** Returns the function that puts the original method back. */
function patchArrayMethod(name: string, condition: object): () => void {
  const handler: ProxyHandler<AnyFunction> = {
    apply(method, array, [callback, ...otherArgs]: unknown[]) {
      const watchedCallback = watchForPromises(callback, () => {
        // The code under test may call the same method, with a callback of its own.
        if (isNamedIn(condition, callback as AnyFunction)) doubtPredicate('async-predicate', name);
      });
      return Reflect.apply(method, array, [watchedCallback, ...otherArgs]);
    },
  };
  return applyPatch<AnyFunction>('predicates', Array.prototype, (method) => new Proxy(method, handler), name);
}

/** Whether the condition mentions `callback` by name, or contains the code of `callback`. */
export function isNamedIn(condition: object, callback: AnyFunction): boolean {
  const facts = factsOf(condition);
  return facts.identifiers.has(callback.name) || facts.containsFunction(callback);
}

/** Raises the doubt that the callback of an array's `method` returned a promise. */
export function doubtPredicate(name: 'async-predicate' | 'promise-as-answer', method: string): void {
  const message = (): string =>
    `The callback of .${method}() gave a promise, which is always truthy. Use verifyEach(items, async (item) => ...), or ` +
    'await the answers first. If any promise is meant to count, wrap it in Boolean(...).';
  raiseDoubt({ name, message });
}
