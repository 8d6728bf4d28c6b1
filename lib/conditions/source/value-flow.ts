// Follows values through an expression, to tell whether the value of a call is returned, ignored or put to another use.

import { callbackOf, returnedExpressionsOf, withoutAwait } from './expressions.js';
import { calledName } from './names.js';
import type { Node } from './parse.js';
import { isStep } from './step-calls.js';

/** The expressions directly in `node` whose value nothing receives. */
export function ignoredBy(node: Node): readonly Node[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  if (node.type === 'SequenceExpression') return node.expressions.slice(0, -1);
  const forEachCallback = callbackOf(node, /^forEach$/);
  if (forEachCallback) return returnedExpressionsOf(forEachCallback);

  // In `step(…).then(() => …)`, the callback has no parameter for the value of the step.
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  const promise = node.callee.object;
  const takesNoValue = callbackOf(node, /^then$/)?.params.length === 0;
  return takesNoValue && isStep(promise) ? [promise] : [];
}

/** The parts of `node` whose values become the value of `node`, or items of that value. */
export function passedOnBy(node: Node): readonly Node[] {
  switch (node.type) {
    case 'AwaitExpression':
    case 'SpreadElement':
      return [node.argument];
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression': {
      // In `step(…) && step(…)`, both steps must hold. In `step(…) && other`, the step may only decide whether
      // `other` runs.
      const endsInStep = node.operator === '&&' && isStep(withoutAwait(node.right));
      return endsInStep ? [node.left, node.right] : [node.right];
    }
    case 'SequenceExpression':
      return node.expressions.slice(-1);
    case 'ArrayExpression':
      return node.elements.filter((item) => item !== null);
    case 'CallExpression': {
      if (calledName(node) === 'all') return node.arguments;
      const callback = callbackOf(node, /^(?:map|flatMap|then)$/);
      return callback ? returnedExpressionsOf(callback) : [];
    }
    default:
      return [];
  }
}
