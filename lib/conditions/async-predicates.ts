// `ids.every(isKnown)` is true for any ids if `isKnown` is async, and its text does not show that. So while such a
// condition runs, the array methods that it names look at what its callbacks give.

import { raise } from '../context/doubts.js';
import { wrap } from '../context/patches.js';
import { types } from '../support/built-ins.js';
import { entryIn } from '../support/entry-in.js';
import { type AnyFunction, isFunction, sourceOf } from '../support/kinds.js';

const METHODS = /(?<=\.)(?:every|some|filter|find(?:Last)?(?:Index)?)(?=\()/g;
const methodsByCondition = new WeakMap<object, readonly string[]>();

/** Runs `call`, which calls `condition`, and raises a doubt if a predicate of the condition's gives a promise. */
export function watchingPredicates(condition: object, call: () => unknown): unknown {
  const names = entryIn(methodsByCondition, condition, () => [...new Set(sourceOf(condition).match(METHODS))]);
  if (names.length === 0) return call();
  const undos = names.map((name) =>
    wrap<AnyFunction>('predicates', Array.prototype, (method) => watcherOf(name, method, condition), name),
  );
  try {
    return call();
  } finally {
    for (const undo of undos) undo();
  }
}

function watcherOf(name: string, method: AnyFunction, condition: object): AnyFunction {
  const message = (): string =>
    `The callback of .${name}() gave a promise, which is always truthy. Use verifyEach(items, async (item) => ...), or ` +
    'await the answers first. If any promise is meant to count, wrap it in Boolean(...).';
  const isOwn = (callback: AnyFunction): boolean =>
    sourceOf(condition).includes(sourceOf(callback)) ||
    (callback.name !== '' && sourceOf(condition).includes(callback.name));
  return new Proxy(method, {
    apply: (_method, receiver, [callback, ...rest]: unknown[]) => {
      if (!isFunction(callback)) return Reflect.apply(method, receiver, [callback, ...rest]);
      const watched = function (this: unknown, ...args: unknown[]): unknown {
        const answer = callback.apply(this, args);
        if (types.isPromise(answer) && isOwn(callback)) raise({ kind: 'async predicate', site: undefined, message });
        return answer;
      };
      return Reflect.apply(method, receiver, [watched, ...rest]);
    },
  });
}

/** Raises the doubt if `list`, which a condition gave, is what mapping with an async callback makes. */
export function doubtPromises(condition: object, list: readonly unknown[]): void {
  if (!types.isPromise(list[0]) || !sourceOf(condition).includes('.map(')) return;
  const message = (): string =>
    'The condition gave a list of promises, which is truthy whatever they come to. Use verifyEach(items, async (item) => ...). ' +
    'If any promise is meant to count, compare the length.';
  raise({ kind: 'async predicate', site: undefined, message });
}
