// Works out the facts about what a function returns.

import { isPromisedAssertion, looksLikeAssertion } from './assertions.js';
import { returnedExpressionsOf, returnValuesOf, statementsOf, withoutAwait } from './expressions.js';
import { calledName, calleeName, namesIn } from './names.js';
import { asFunctionNode, type FunctionNode, type Node, nodesIn } from './parse.js';
import { alwaysExits, isOptionalChain, isPlainCall, onlyCompares } from './shapes.js';
import { isComparingStep } from './step-calls.js';

/** The functions that call their callback later, with no argument. */
const SCHEDULERS = new Set(['setTimeout', 'setImmediate', 'nextTick', 'queueMicrotask']);

/**
 * An assertion returns `undefined` when it passes. So `undefined` is a missing value only if no assertion can have
 * returned it.
 */
export function undefinedIsMissing(fn: FunctionNode): boolean {
  const { body } = fn;
  if (body.type !== 'BlockStatement') return !isPlainCall(body);

  const returnedExpressions = returnedExpressionsOf(fn);
  // `return user?.isActive` returns `undefined` if the user is missing.
  if (returnedExpressions.map(withoutAwait).some(isOptionalChain)) return true;
  // A bare `return;` is meant to return nothing, and a returned call may be an assertion.
  const hasBareReturn = returnValuesOf(fn).length > returnedExpressions.length;
  if (hasBareReturn || returnedExpressions.some(isPlainCall)) return false;
  // Every path returns a value or throws, and none of those values is a call.
  if (alwaysExits(body)) return true;

  // The function may also reach its end, as `{ if (user) return user.isActive; }` does. That is a missing value too,
  // unless the last statement could be an assertion.
  const returnsProperty = returnedExpressions.some(({ type }) => type === 'MemberExpression');
  const mayEndInAssertion = body.body.at(-1)?.type === 'ExpressionStatement';
  return returnsProperty && !mayEndInAssertion;
}

/** True for `{ for (const x of xs) if (x > 5) return true; }`, which returns nothing if it finds nothing. */
export function mayLackAnswer(fn: FunctionNode): boolean {
  const returnsAnswer = returnedExpressionsOf(fn).map(withoutAwait).some(isAnswer);
  return returnsAnswer && !alwaysExits(fn.body) && !statementsOf(fn).some(looksLikeAssertion);
}

/** `false` does not count. `return false` alone is a way to fail, and needs no `return true` on the other paths. */
function isAnswer(node: Node): boolean {
  return onlyCompares(node) || (node.type === 'Literal' && node.value === true);
}

export function returnsOnlyComparisons(fn: FunctionNode): boolean {
  return returnsOnly(fn, (node) => onlyCompares(node) || isComparingStep(node));
}

export function passesByResolving(fn: FunctionNode): boolean {
  return returnsOnly(fn, (node) => isPromisedAssertion(node) || isPromiseWithoutValue(node));
}

function returnsOnly(fn: FunctionNode, test: (node: Node) => boolean): boolean {
  const returnedExpressions = returnedExpressionsOf(fn).map(withoutAwait);
  return returnedExpressions.length > 0 && returnedExpressions.every(test);
}

/**
 * True for `new Promise((done) => …)` if `done` never gets a value, so that the promise only says when the work is
 * over.
 */
function isPromiseWithoutValue(node: Node): boolean {
  if (node.type !== 'NewExpression' || calleeName(node.callee) !== 'Promise') return false;
  const executor = asFunctionNode(node.arguments[0]);
  const resolve = executor?.params[0];
  if (!executor || resolve?.type !== 'Identifier') return false;

  const mentions = namesIn(executor.body).filter((name) => name === resolve.name);
  const callsWithoutValue = nodesIn(executor.body).filter((part) => callsWithNoArgument(part, resolve.name));
  return mentions.length > 0 && callsWithoutValue.length === mentions.length;
}

/** For the name `done`, this is true for `done()` and for `setTimeout(done, 10)`. */
function callsWithNoArgument(node: Node, name: string): boolean {
  if (node.type !== 'CallExpression') return false;
  const args = node.arguments;
  if (isVariable(node.callee, name)) return args.length === 0;
  // A third argument of `setTimeout` would be passed to the callback.
  return SCHEDULERS.has(calledName(node)) && isVariable(args[0], name) && args.length <= 2;
}

function isVariable(node: Node | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}
