// What the form of an expression or a statement says about it, whatever the values in it are.

import { calledName } from './names.js';
import { type Node, nodesIn } from './parse.js';

const COMPARISON_OPERATORS = new Set(['===', '!==', '==', '!=', '<', '<=', '>', '>=', 'instanceof', 'in']);

/**
 * Whether `node` is a comparison or a negation, or gets its value from either, as `isOpen && a > 1` does. Such an
 * expression checks nothing unless its value is used.
 */
export function onlyCompares(node: Node): boolean {
  switch (node.type) {
    case 'BinaryExpression':
      return COMPARISON_OPERATORS.has(node.operator);
    case 'UnaryExpression':
      return node.operator === '!';
    case 'LogicalExpression': {
      // `a > 1 && user.isActive` only compares. `a > 1 && assert.fail()` does more: it works like an `if`.
      const rightOnlyReads = node.right.type === 'MemberExpression' || node.right.type === 'Identifier';
      return onlyCompares(node.right) || (rightOnlyReads && onlyCompares(node.left));
    }
    case 'ConditionalExpression':
      return onlyCompares(node.consequent) || onlyCompares(node.alternate);
    case 'SequenceExpression':
      return node.expressions.some(onlyCompares);
    case 'AwaitExpression':
      return onlyCompares(node.argument);
    default:
      return false;
  }
}

/**
 * Whether the value of `node` is always the result of a call. `a?.b()` is not a plain call, because it may call
 * nothing.
 */
export function isPlainCall(node: Node): boolean {
  switch (node.type) {
    case 'CallExpression':
    case 'TaggedTemplateExpression':
      return true;
    case 'AwaitExpression':
      return isPlainCall(node.argument);
    case 'ConditionalExpression':
      return isPlainCall(node.consequent) && isPlainCall(node.alternate);
    case 'SequenceExpression':
      return isPlainCall(node.expressions.at(-1) as Node);
    default:
      return false;
  }
}

/** Whether every path through a statement ends in a `return` or a `throw`. */
export function alwaysExits(node: Node | null | undefined): boolean {
  switch (node?.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
      return true;
    case 'BlockStatement':
      return node.body.some(alwaysExits);
    case 'IfStatement':
      return alwaysExits(node.consequent) && alwaysExits(node.alternate);
    case 'TryStatement':
      return alwaysExits(node.block) && (!node.handler || alwaysExits(node.handler.body));
    default:
      return false;
  }
}

/** True for `a?.b`, and for `a == null ? void 0 : a.b`, which a compiler writes for an older target. */
export function isOptionalChain(node: Node): boolean {
  if (node.type === 'ChainExpression') return true;
  if (node.type !== 'ConditionalExpression') return false;
  const { test, consequent } = node;
  const testsForNull = nodesIn(test).some((part) => part.type === 'Literal' && part.raw === 'null');
  return testsForNull && consequent.type === 'UnaryExpression' && consequent.operator === 'void';
}

/**
 * True for `[…]` with an item that is computed, for `.map()` and for `Promise.all()`. A list of literals can only be
 * data.
 */
export function isListExpression(node: Node): boolean {
  if (node.type === 'ArrayExpression') return node.elements.some((item) => item && item.type !== 'Literal');
  const name = calledName(node);
  return name === 'map' || name === 'all';
}
