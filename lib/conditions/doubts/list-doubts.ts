// A list that may be data passes if it is not empty. This file raises a doubt if the user probably meant each item of
// such a list to be checked. Each rule below has an example of a condition that it doubts.

import { raiseDoubt } from '../../context/doubts.js';
import type { Doubt, DoubtName } from '../../model/doubt-names.js';
import { types } from '../../support/built-ins.js';
import { isThenable } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import type { ListReading } from '../judging/read-list.js';
import { isTruthy } from '../judging/truth.js';
import { mayBeAssertion } from '../source/assertions.js';
import { callbackOf, itemsOf, returnedExpressionsOf } from '../source/expressions.js';
import { factsOf } from '../source/facts.js';
import { calledName } from '../source/names.js';
import type { Node } from '../source/parse.js';

const USE_VERIFY_EACH =
  'Use verifyEach(items, async (item) => ...). If any promise is meant to count, compare the length.';

/** Raises the first doubt that applies to a list that the judge has accepted. */
export function doubtList(condition: object, list: ListReading): void {
  const doubt =
    mappedToPromises(condition, list) ??
    failedItem(list) ??
    unawaitedPromise(list) ??
    failedInnerList(list) ??
    noItemHolds(list);
  if (doubt) raiseDoubt(doubt);
}

/** `ids.map(async (id) => …)` */
function mappedToPromises(condition: object, { items }: ListReading): Doubt | undefined {
  if (!types.isPromise(items[0]) || !factsOf(condition).calledNames.has('map')) return undefined;
  return {
    name: 'async-predicate',
    message: () => `The condition gave a list of promises, which is truthy whatever they come to. ${USE_VERIFY_EACH}`,
  };
}

/** `[user.name, orders.length]`, where `orders.length` is 0. */
function failedItem({ items, failedItems }: ListReading): Doubt | undefined {
  const [failed] = failedItems;
  if (!failed) return undefined;
  const description = failed.mistake ?? show(items[failed.index]);
  return listDoubt('list-or-data', `item ${failed.index + 1} is ${description}`, adviceToCheckEach(items));
}

/** `[pendingRequest, total === 2]` */
function unawaitedPromise({ items, expression }: ListReading): Doubt | undefined {
  if (!expression) return undefined;
  const index = items.findIndex(isThenable);
  if (index === -1) return undefined;
  const problem = `item ${index + 1} is a promise that nothing waits for`;
  return listDoubt('promise-in-list', problem, `Await it. ${USE_VERIFY_EACH}`);
}

/** `[isOpen, [user.name, orders.length]]`, where `orders.length` is 0. */
function failedInnerList({ items, innerListsWithFailures }: ListReading): Doubt | undefined {
  const [index] = innerListsWithFailures;
  if (index === undefined) return undefined;
  const problem = `not all of item ${index + 1}, ${show(items[index])}, holds`;
  return listDoubt('inner-list', problem, adviceToCheckEach(items));
}

/** `ids.map((id) => users.get(id))`, where no user is found. */
function noItemHolds({ items, expression }: ListReading): Doubt | undefined {
  const isComputedList = expression !== undefined && itemsOf(expression) === undefined;
  if (!isComputedList || items.some(isTruthy) || mayMapToAssertions(expression)) return undefined;
  return listDoubt('nothing-holds', `no item of ${show(items)} holds`, adviceToCheckEach(items));
}

/**
 * Whether the items may be the results of assertions, as in `orders.map((order) => assertValid(order))`. An assertion
 * returns `undefined`, and so does a callback with no `return`, so it is no mistake that such items are falsy. If the
 * source does not show what makes the items, this function returns true.
 */
function mayMapToAssertions(expression: Node): boolean {
  if (expression.type !== 'CallExpression') return true;
  const [argument] = expression.arguments;
  if (!argument) return true;
  const isPromiseAll = calledName(expression) === 'all';
  if (isPromiseAll) return mayMapToAssertions(argument);

  const callback = callbackOf(expression, /^map$/);
  if (callback) return returnedExpressionsOf(callback).every(mayBeAssertion);
  // `orders.map(assertValid)` is read as a call of `assertValid`.
  const callOfArgument = { ...expression, callee: argument } as Node;
  return mayBeAssertion(callOfArgument);
}

function listDoubt(name: DoubtName, problem: string, advice: string): Doubt {
  return { name, message: () => `The condition passed as its list is not empty, but ${problem}. ${advice}` };
}

function adviceToCheckEach(items: readonly unknown[]): string {
  const areBooleans = items.every((item) => typeof item === 'boolean');
  const fix = areBooleans ? 'add .every(Boolean)' : 'compare each';
  return `If each item must hold, ${fix}. If the list is only data, wrap it in Boolean(...).`;
}
