import { type Node, walk } from './parse.js';

// What the text of an expression says about its value.

const COMPARISONS = new Set(['===', '!==', '==', '!=', '<', '<=', '>', '>=', 'instanceof', 'in']);

export function onlyCompares(node: Node): boolean {
  switch (node.type) {
    case 'BinaryExpression':
      return COMPARISONS.has(node.operator);
    case 'UnaryExpression':
      return node.operator === '!';
    case 'LogicalExpression':
      // In `failed && assert.fail()` the comparison is put to use.
      return (
        onlyCompares(node.right) ||
        (onlyCompares(node.left) && ['MemberExpression', 'Identifier'].includes(node.right.type))
      );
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
      return node.expressions.slice(-1).every(isPlainCall);
    default:
      return false;
  }
}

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

/** Also as a compiler writes one for an older target. */
export function isOptionalChain(node: Node): boolean {
  if (node.type !== 'ConditionalExpression') return node.type === 'ChainExpression';
  const { test, consequent } = node;
  let testsForNull = false;
  walk(test, (part) => void (testsForNull ||= part.type === 'Literal' && part.raw === 'null'));
  return testsForNull && consequent.type === 'UnaryExpression' && consequent.operator === 'void';
}
