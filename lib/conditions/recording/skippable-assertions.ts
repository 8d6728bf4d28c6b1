// Finds the conditions that could pass without checking anything, because each of their assertions is inside a branch, a
// loop or a `catch`. An example is `() => { for (const item of items) expect(item).to.be.ok; }` with no items.

import { isSwallowed } from '../source/always-true.js';
import { cannotRuleOutAssertion } from '../source/assertions.js';
import { returnValuesOf, statementsOf, withoutAwait } from '../source/expressions.js';
import { calledName } from '../source/names.js';
import { type FunctionNode, type Node, walk } from '../source/parse.js';
import { isRecordable } from './parts.js';

/** Returns the condition's assertions if all of them may be skipped. Otherwise returns an empty list. */
export function skippableAssertionsOf(condition: FunctionNode): Node[] {
  const { body } = condition;
  const returnsValue = returnValuesOf(condition).some(Boolean);
  if (body.type !== 'BlockStatement' || returnsValue) return [];

  const assertions = statementsOf(condition).map(withoutAwait).filter(cannotRuleOutAssertion);
  const hasUnconditionalAssertion = body.body.some(
    (statement) => statement.type === 'ExpressionStatement' && assertions.includes(withoutAwait(statement.expression)),
  );
  if (hasUnconditionalAssertion || hasOtherCheck(body, assertions)) return [];
  return assertions.filter(isRecordable);
}

/** Whether `body` has a check that is not in `assertions`. In that case, skipping all the assertions is no mistake. */
function hasOtherCheck(body: Node, assertions: readonly Node[]): boolean {
  let isFound = false;
  walk(body, (node) => {
    // `throw` and `assert.fail()` are meant not to be reached.
    const failsOnPurpose = node.type === 'ThrowStatement' || calledName(node) === 'fail';
    const isListed = assertions.includes(withoutAwait(node));
    // An assertion in a callback, for example, is not listed. No recording shows whether it was reached.
    const isUnlistedAssertion = !isListed && cannotRuleOutAssertion(node);
    // An assertion whose failure a `catch` swallows has a doubt of its own.
    if (failsOnPurpose || isUnlistedAssertion || isSwallowed(node)) isFound = true;
    return !isListed;
  });
  return isFound;
}
