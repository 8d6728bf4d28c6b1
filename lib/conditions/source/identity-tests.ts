// Recognises a predicate of `changes()` that compares by identity, such as `(before, after) => before !== after`.

import { calledName, wordsOf } from './names.js';
import type { Node } from './parse.js';
import { onlyCompares } from './shapes.js';

/** The methods that change an array, a Map, a Set, a Date or an object. */
const MUTATING_METHOD = /^(?:push|pop|(?:un)?shift|splice|sort|reverse|fill|add|set\w*|delete|clear|assign)$/;
/**
 * The words of an assertion, joined with dots, such as `expect.to.not.equal`, `expect.not.toBe` or
 * `assert.notStrictEqual`.
 */
const ASSERTS_NOT_SAME = /(?:^|\.)not\.(?:to\.)?(?:be\.)?(?:eq|equals?|toBe)$|\bnot(?:Strict)?Equal$/;

/**
 * Whether a function tests that two values are not the same, and seems to change no object. `nodes` are all the nodes
 * of its body.
 */
export function testsForDifferentObject(nodes: readonly Node[]): boolean {
  return nodes.some(isInequality) && !nodes.some(mutatesObject);
}

function isInequality(node: Node): boolean {
  switch (node.type) {
    case 'BinaryExpression':
      return node.operator === '!==' || node.operator === '!=';
    case 'UnaryExpression':
      return node.operator === '!' && (onlyCompares(node.argument) || dottedWordsOf(node.argument) === 'Object.is');
    case 'CallExpression':
      return ASSERTS_NOT_SAME.test(dottedWordsOf(node));
    default:
      return false;
  }
}

function dottedWordsOf(node: Node): string {
  return wordsOf(node).join('.');
}

function mutatesObject(node: Node): boolean {
  switch (node.type) {
    case 'AssignmentExpression':
      return node.left.type === 'MemberExpression';
    case 'UpdateExpression':
      return node.argument.type === 'MemberExpression';
    case 'UnaryExpression':
      return node.operator === 'delete';
    default:
      return MUTATING_METHOD.test(calledName(node));
  }
}
