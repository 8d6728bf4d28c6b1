// Tells from a condition's source whether the answer or the failure of a step would be lost.

import { returnedExpressionsOf, withoutAwait } from './expressions.js';
import { calledName, calleeName } from './names.js';
import { type FunctionNode, type Node, walk } from './parse.js';
import { bodyOfStep, isStep } from './step-calls.js';
import { ValueReaders } from './value-readers.js';

/** These methods do some work, and their `false` is no failed check. An example is `emit` with no listener. */
const ACTIONS_WITH_BOOLEAN = new Set(['delete', 'emit', 'write', 'dispatchEvent', 'kill']);
/** Matches the names with which code handles a failure, such as `catch`, `rejects` and `expectFailure`. */
const HANDLES_FAILURE = /catch|reject|throw|fail/i;

/** Whether a `false` from `step`, which is written in `condition`, would be an answer that nothing reads. */
export function isAnswerUnread(step: Node, condition: FunctionNode): boolean {
  const body = bodyOfStep(step);
  const returned = body ? returnedExpressionsOf(body).map(withoutAwait) : [];
  const isAction = returned.length > 0 && returned.every((node) => ACTIONS_WITH_BOOLEAN.has(calledName(node)));
  return !isAction && !new ValueReaders(condition).isRead(step, { isSettled: false });
}

/** Whether `condition` calls `allSettled`, reads none of the results, and shows no other way to handle a failure. */
export function ignoresSettledResults(condition: FunctionNode): boolean {
  const calls: Node[] = [];
  let handlesFailure = false;
  walk(condition.body, (node) => {
    if (calledName(node) === 'allSettled') calls.push(node);
    if (isFailureHandler(node)) handlesFailure = true;
    // The body of a step is read as a condition of its own.
    return !isStep(node);
  });
  if (calls.length === 0 || handlesFailure) return false;
  const readers = new ValueReaders(condition);
  return calls.every((call) => !readers.isRead(call, { isSettled: true }));
}

function isFailureHandler(node: Node): boolean {
  if (node.type === 'CatchClause') return true;
  if (node.type === 'MemberExpression') return HANDLES_FAILURE.test(calleeName(node));
  if (node.type !== 'CallExpression') return false;
  const name = calledName(node);
  return name === 'then' ? node.arguments.length === 2 : HANDLES_FAILURE.test(name);
}
