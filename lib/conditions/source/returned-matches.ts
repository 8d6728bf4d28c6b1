// Finds out whether a plain test returns the answer of `matches()`.

import { withoutAwait, withoutWrapping } from './expressions.js';
import { isCallOfMatches } from './match-uses.js';
import { asFunctionNode, childrenOf, type FunctionNode, type Node, nodesIn } from './parse.js';
import { originsOfReturnValue } from './returned-calls.js';
import { ValueReaders } from './value-readers.js';

/** True for `return matches(a, b)`, also through a variable, an `&&`, a list, or a callback such as that of a promise. */
export function returnsCallOfMatches(fn: FunctionNode): boolean {
  return originsOfReturnValue(fn).some(mayBeAnswerOfMatches);
}

function mayBeAnswerOfMatches(expression: Node): boolean {
  const node = withoutWrapping(withoutAwait(expression));
  if (isCallOfMatches(node)) return true;
  const callback = asFunctionNode(node);
  if (callback) return returnsCallOfMatches(callback);
  // A call may pass on the value of its receiver, as `.finally()` does, or that of an argument, as `Promise.all()` does.
  const passesOn = ['CallExpression', 'MemberExpression', 'LogicalExpression', 'ArrayExpression'].includes(node.type);
  return passesOn && childrenOf(node).some(mayBeAnswerOfMatches);
}

/** True if nothing reads the answer of some call, as in `list.forEach((item) => matches(item, 1))`. */
export function dropsCallOfMatches(fn: FunctionNode): boolean {
  const readers = new ValueReaders(fn);
  return nodesIn(fn.body).some((node) => isCallOfMatches(node) && !readers.isRead(node, { isSettled: false }));
}
