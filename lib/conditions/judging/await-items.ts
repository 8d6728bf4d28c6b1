// In a list of answers such as `[repo.exists(1), total === 2]`, a call may return a promise. The answer is what that
// promise resolves to, so it is awaited before the list is judged.

import { types } from '../../support/built-ins.js';
import { isThenable } from '../../support/type-guards.js';
import { isPromisedAssertion } from '../source/assertions.js';
import { itemsOf } from '../source/expressions.js';
import { factsOf } from '../source/facts.js';
import type { Node } from '../source/parse.js';
import { isPlainCall } from '../source/shapes.js';
import { isChaiAssertion } from './truth.js';

const listsWithAwaitedItem = new WeakSet<object>();

/** Whether an item of `list` was awaited here. Such a list certainly holds answers, and not data. */
export function hasAwaitedItem(list: readonly unknown[]): boolean {
  return listsWithAwaitedItem.has(list);
}

/**
 * If the condition returned a list in which a call has returned a promise, this function returns a promise of the list
 * of resolved values. Otherwise it returns `returned` unchanged.
 */
export function withItemsAwaited(condition: object, returned: unknown): unknown {
  const { returnedList } = factsOf(condition);
  const itemNodes = returnedList && itemsOf(returnedList);
  if (!itemNodes) return returned;
  if (types.isPromise(returned)) return returned.then((value) => awaitItemsIfNeeded(value, itemNodes));
  return awaitItemsIfNeeded(returned, itemNodes);
}

function awaitItemsIfNeeded(value: unknown, itemNodes: readonly Node[]): unknown {
  // The condition may have taken another path, and returned something other than the list in its source.
  if (!Array.isArray(value) || value.length !== itemNodes.length) return value;
  const hasPromise = value.some((item, index) => isPromiseFromCall(item, itemNodes[index] as Node));
  return hasPromise ? awaitItems(value, itemNodes) : value;
}

function isPromiseFromCall(item: unknown, node: Node): boolean {
  return isPlainCall(node) && isThenable(item);
}

async function awaitItems(items: readonly unknown[], itemNodes: readonly Node[]): Promise<unknown[]> {
  const results = await Promise.all(items.map((item, index) => answerOf(item, itemNodes[index] as Node)));
  const answers = results.map(({ answer }) => answer);
  listsWithAwaitedItem.add(answers);
  return answers;
}

/**
 * Only a promise that a call returned is awaited. Any other promise must stay as it is, but an async function would
 * await a promise that it returns. So the answer is wrapped in an object.
 */
async function answerOf(item: unknown, node: Node): Promise<{ answer: unknown }> {
  if (!isPromiseFromCall(item, node)) return { answer: item };
  const resolved: unknown = await item;
  // An assertion passes by resolving, with whatever value.
  const isAssertionItem = isChaiAssertion(item) || isPromisedAssertion(node);
  return { answer: isAssertionItem ? true : resolved };
}
