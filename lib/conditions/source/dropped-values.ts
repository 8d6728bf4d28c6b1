// Finds the expressions whose value is computed and then not used. A comparison in such a place checks nothing.

import { callbackOf, returnedExpressionsOf } from './expressions.js';
import type { Node } from './parse.js';

const FOR_EACH = /^forEach$/;

/**
 * The expressions whose value `node` certainly throws away: `x` in the statement `x;`, and in `list.forEach(() => x)`.
 */
export function droppedBy(node: Node): Node[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  const callback = callbackOf(node, FOR_EACH);
  return callback?.type === 'ArrowFunctionExpression' ? [callback.body] : [];
}

/**
 * The expressions whose value `node` probably has no use for: `x` in `(x, y)`, in `const neverRead = x`, and in
 * `list.forEach(() => { return x; })`. `variableMentions` has an entry for each mention of a variable in the function.
 */
export function probablyUnusedBy(node: Node, variableMentions: readonly string[]): Node[] {
  if (node.type === 'SequenceExpression') return node.expressions.slice(0, -1);
  if (node.type === 'VariableDeclarator' && node.init && node.id.type === 'Identifier') {
    const { name } = node.id;
    // The declaration itself is one mention.
    const isRead = variableMentions.filter((mentioned) => mentioned === name).length > 1;
    return isRead ? [] : [node.init];
  }
  const callback = callbackOf(node, FOR_EACH);
  return callback?.body.type === 'BlockStatement' ? returnedExpressionsOf(callback) : [];
}
