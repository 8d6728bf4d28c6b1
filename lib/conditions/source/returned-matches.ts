// Finds out whether a plain test returns the answer of `matches()`.

import { callbackOf, itemsOf, withoutAwait } from './expressions.js';
import { isCallOfMatches } from './match-uses.js';
import { calledName } from './names.js';
import type { FunctionNode, Node } from './parse.js';
import { originsOfReturnValue } from './returned-calls.js';

/** True for `return matches(a, b)`, also through a variable, an `&&`, a list or the `then` of a promise. */
export function returnsCallOfMatches(fn: FunctionNode): boolean {
  return originsOfReturnValue(fn).some(isAnswerOfMatches);
}

function isAnswerOfMatches(expression: Node): boolean {
  const node = withoutAwait(expression);
  if (isCallOfMatches(node)) return true;
  if (node.type === 'LogicalExpression') return [node.left, node.right].some(isAnswerOfMatches);
  const callback = callbackOf(node, /^(?:then|map|every|some)$/);
  if (callback) return returnsCallOfMatches(callback);
  // These two methods of a promise pass on its value.
  const passesOn = node.type === 'CallExpression' && /^(?:catch|finally)$/.test(calledName(node));
  if (passesOn && node.callee.type === 'MemberExpression') return isAnswerOfMatches(node.callee.object);
  return itemsOf(node)?.some(isAnswerOfMatches) === true;
}
