// Recognises a call of `step(label, body)` in a syntax tree.

import { returnedExpressionsOf, withoutAwait, withoutWrapping } from './expressions.js';
import { calledName } from './names.js';
import { asFunctionNode, type CallNode, type FunctionNode, type Node } from './parse.js';
import { onlyCompares } from './shapes.js';

/** Matches `step`, a compiler's `step2`, and a name such as `testStep` that the user may have given the import. */
const STEP_NAME = /(?:^s|S)tep\d*$/;

export function isStep(node: Node): node is CallNode {
  return node.type === 'CallExpression' && node.arguments.length === 2 && STEP_NAME.test(calledName(node));
}

/** The body of a step, if it is written out in the call. */
export function bodyOfStep(node: Node): FunctionNode | undefined {
  if (!isStep(node)) return undefined;
  return asFunctionNode(withoutWrapping(node.arguments[1] as Node));
}

/** True for a step whose body returns a comparison, such as `step('is paid', () => due === 0)`. */
export function isComparingStep(node: Node): boolean {
  const body = bodyOfStep(withoutAwait(node));
  return body !== undefined && returnedExpressionsOf(body).some(onlyCompares);
}
