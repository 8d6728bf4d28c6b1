// Finds the calls that may look an item up in an array or a Map, such as `users.find(…)` and `prices.get('tea')`.

import { callbackOf, returnValuesOf, withoutAwait } from './expressions.js';
import { calleeName } from './names.js';
import { type CallNode, type FunctionNode, type Node, nodesIn } from './parse.js';
import { originsOfReturnValue } from './returned-calls.js';
import { alwaysExits } from './shapes.js';

/** The methods of Array and Map that return `undefined` if there is no such item. */
export const LOOKUP_METHODS = ['at', 'find', 'findLast', 'get', 'pop', 'shift'];
const SEARCH_METHOD = /^find(?:Last)?$/;

export interface Lookup {
  readonly call: CallNode;
  /** The `users` of `users.find(…)`. */
  readonly receiver: Node;
  readonly method: string;
}

/** Goes by the method's name alone. Only the receiver's value can tell `prices.get(…)` from `agent.get(…)`. */
export function asLookup(node: Node): Lookup | undefined {
  const call = withoutAwait(node);
  if (call.type !== 'CallExpression') return undefined;
  const { callee } = call;
  if (callee.type !== 'MemberExpression' || callee.computed) return undefined;
  const method = calleeName(callee);
  return LOOKUP_METHODS.includes(method) ? { call, receiver: callee.object, method } : undefined;
}

/** The lookup whose result `fn` returns. Returns `undefined` if the value of `fn` could also come from anywhere else. */
export function lookupReturnedBy(fn: FunctionNode): Lookup | undefined {
  const alwaysReturns = fn.body.type !== 'BlockStatement' || alwaysExits(fn.body);
  if (!alwaysReturns || returnValuesOf(fn).length !== 1) return undefined;
  const [origin, ...otherOrigins] = originsOfReturnValue(fn);
  if (!origin || otherOrigins.length > 0) return undefined;

  const thenCallback = callbackOf(origin, /^then$/);
  return thenCallback ? lookupReturnedBy(thenCallback) : asLookup(origin);
}

/** True for `.find((item) => …)` and `.at(-1)`, whose argument shows that the receiver is a list. */
export function hasArgumentOfList({ call, method }: Lookup): boolean {
  const [argument] = call.arguments;
  if (!argument) return false;
  if (method !== 'at') return callbackOf(call, SEARCH_METHOD) !== undefined;
  const index = argument.type === 'UnaryExpression' ? argument.argument : argument;
  return index.type === 'Literal' && typeof index.value === 'number';
}

/**
 * Whether an async condition may have got its `undefined` from a promise that the lookup has found, as in
 * `jobs.get('mail')`. That is unlikely for a search, and for a collection that was itself awaited.
 */
export function mayFindPromise({ receiver, method }: Lookup): boolean {
  const isAwaitedCollection = nodesIn(receiver).some(({ type }) => type === 'AwaitExpression');
  return !SEARCH_METHOD.test(method) && !isAwaitedCollection;
}
