// Finds the assertions whose outcome is the same for every promise, such as `expect(x).to.be.ok` and
// `assert.notEqual(x, null)`. If `x` turns out to be a promise there, an `await` is missing.

import { isAssertion, isBareExpect, isPromisedAssertion } from '../source/assertions.js';
import { calleeName, wordsOf } from '../source/names.js';
import type { Node } from '../source/parse.js';

/** Matches the last word of an assertion about truth or presence, such as `ok`, `exist`, `isNotNull` or `toBeTruthy`. */
const TRUTH_WORD =
  /^(?:ok|isOk|exists?|true|false|null|undefined|empty|is(?:Not)?Null|isDefined|toBe(?:Truthy|Defined|Null|Undefined))$/;
/** Matches the last word of a plain `assert(x)`, which a compiler may write as `assert2(x)` or `assert_1.default(x)`. */
const PLAIN_ASSERT_WORD = /^(?:assert\d*|default)$/;
/** Matches the last word of an assertion about equality, such as `eql`, `notStrictEqual` or `toBe`. */
const EQUALITY_WORD = /^(?:eql?s?|(?:not)?(?:deep)?(?:strict)?equals?|toBe|toEqual)$/i;

/** Returns `x` if `node` is an assertion such as `expect(x).to.be.ok`, and `undefined` if `node` is anything else. */
export function subjectOfTruthAssertion(node: Node): Node | undefined {
  if (!isAssertion(node) || isPromisedAssertion(node)) return undefined;
  const { subject, expected } = operandsOfAssertion(node);
  const lastWord = wordsOf(node).at(-1) ?? '';

  const testsTruth = TRUTH_WORD.test(lastWord) || PLAIN_ASSERT_WORD.test(lastWord);
  const comparesWithPrimitive = EQUALITY_WORD.test(lastWord) && expected !== undefined && looksPrimitive(expected);
  return testsTruth || comparesWithPrimitive ? subject : undefined;
}

/** Reads both `expect(subject).to.equal(expected)` and `assert.equal(subject, expected)`. */
function operandsOfAssertion(assertion: Node): { subject: Node | undefined; expected: Node | undefined } {
  const lastArguments = assertion.type === 'CallExpression' ? assertion.arguments : [];
  const expectCall = findExpectCall(assertion);
  if (expectCall) return { subject: expectCall.arguments[0], expected: lastArguments[0] };
  return { subject: lastArguments[0], expected: lastArguments[1] };
}

/** Follows a chain backwards to the `expect(…)` at its start. */
function findExpectCall(link: Node): Extract<Node, { type: 'CallExpression' }> | undefined {
  if (link.type === 'MemberExpression') return findExpectCall(link.object);
  if (link.type !== 'CallExpression') return undefined;
  return isBareExpect(link) ? link : findExpectCall(link.callee);
}

/** True for `null`, `'text'`, `-1`, `void 0` and `undefined`. */
function looksPrimitive(node: Node): boolean {
  return node.type === 'Literal' || node.type === 'UnaryExpression' || calleeName(node) === 'undefined';
}
