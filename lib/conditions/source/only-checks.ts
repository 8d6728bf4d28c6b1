// Tells whether a plain test's own code does nothing but declare and assert, so that its act must be somewhere else.

import { isAssertion } from './assertions.js';
import { namesAlong } from './expressions.js';
import { type Node, nodesIn } from './parse.js';
import { syntaxTreeOf } from './syntax-tree.js';

/** Matches the names at the start of a chain that declares or matches. A compiler may add a number to them. */
const DECLARING_NAME =
  /^(?:on|onCall|onGet|onSet|onAnyCall|onEvent|noOtherCalls|spy|like|that|not|same|inAnyOrder|closeTo|containing|matching|matches)\d*$/;

export function hasOnlyChecks(fn: object): boolean {
  const parsed = syntaxTreeOf(fn);
  return parsed !== undefined && !nodesIn(parsed.node.body).some(mayBeAct);
}

function mayBeAct(node: Node): boolean {
  if (['NewExpression', 'AwaitExpression', 'AssignmentExpression', 'UpdateExpression'].includes(node.type)) return true;
  if (node.type !== 'CallExpression' || isAssertion(node)) return false;
  return !namesAlong(node).some((name) => DECLARING_NAME.test(name));
}
