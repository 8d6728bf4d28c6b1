// Recognises checks that pass whatever the code under test does.

import { isAssertion, isBareExpect } from './assertions.js';
import { callbackOf, withoutAwait } from './expressions.js';
import { calledName, wordsOf } from './names.js';
import { type CallNode, type Node, nodesIn } from './parse.js';
import { onlyCompares } from './shapes.js';
import { isComparingStep, isStep } from './step-calls.js';

const ORDERING_OPERATORS = new Set(['<', '<=', '>', '>=']);

// These three patterns are for the names in an assertion, joined with dots. For `expect(a).to.equal(b)`, that text is
// `expect.to.equal`.

/** The words that make an assertion compare contents, not identity, as in `expect.to.not.deep.equal`. */
const COMPARES_CONTENTS = /deep|ignoring|excluding/i;
/** Such as `expect.to.not.equal` or `expect.not.to.be.eq`. */
const CHAI_NOT_EQUAL = /\bnot\.(?:to\.)?(?:be\.)?(?:eq|equals?)$/;
/** `assert.notEqual` or `assert.notStrictEqual`. */
const ASSERT_NOT_EQUAL = /\bnot(?:Strict)?Equal$/;

/**
 * The assertions that take one value, and then a message. A compiler may turn `assert(…)` into `assert2(…)` or
 * `assert_1.default(…)`.
 */
const ASSERTS_TRUTH = /^(?:ok|isOk|assert\d*|default)$/;
/**
 * Matches node types such as `ThrowStatement` and `AssignmentExpression`, with which a `catch` can pass a failure on.
 */
const LEAVES_OR_ASSIGNS = /^(?:Throw|Return|Continue|Break|Assignment|Update)/;

/** True for `a === 1 || 2`, `1 < a < 3`, `list !== []` and `expect(list).to.not.equal([])`. */
export function isAlwaysTrue(node: Node): boolean {
  switch (node.type) {
    case 'LogicalExpression':
      return node.operator === '||' && onlyCompares(node.left) && isTruthyLiteral(node.right);
    case 'BinaryExpression':
      if (node.operator === '!==') return isNewObject(node.right);
      // `1 < a < 3` is parsed as `(1 < a) < 3`.
      return isOrdering(node) && isOrdering(node.left);
    case 'CallExpression':
      return assertsNotSameAsNewObject(node);
    default:
      return false;
  }
}

function assertsNotSameAsNewObject(call: CallNode): boolean {
  if (!isAssertion(call)) return false;
  const words = wordsOf(call).join('.');
  if (COMPARES_CONTENTS.test(words)) return false;
  if (CHAI_NOT_EQUAL.test(words)) return isNewObject(call.arguments[0]);
  return ASSERT_NOT_EQUAL.test(words) && isNewObject(call.arguments[1]);
}

/** An array or object literal makes a new object, which is identical to no other value. */
function isNewObject(node: Node | undefined): boolean {
  return node?.type === 'ArrayExpression' || node?.type === 'ObjectExpression';
}

function isTruthyLiteral(node: Node): boolean {
  return node.type === 'Literal' && Boolean(node.value);
}

function isOrdering(node: Node): boolean {
  return node.type === 'BinaryExpression' && ORDERING_OPERATORS.has(node.operator);
}

/**
 * True for `assert.ok(total, 10)` and `expect(total, 10)`, where the 10 is only the message, and is never compared.
 */
export function hasValueAsMessage(node: Node): boolean {
  if (node.type !== 'CallExpression' || node.arguments.length !== 2) return false;
  const message = node.arguments[1];
  const isNonStringLiteral = message?.type === 'Literal' && typeof message.value !== 'string';
  if (!isNonStringLiteral && !isNewObject(message)) return false;
  return isBareExpect(node) || (isAssertion(node) && ASSERTS_TRUTH.test(calledName(node)));
}

/**
 * Whether `node` is a `try` or a `.catch()` that catches the failure of an assertion, and at most logs that failure.
 */
export function isSwallowed(node: Node): boolean {
  if (node.type === 'TryStatement') {
    if (!node.handler) return false;
    return isCheckingStatement(node.block.body.at(-1)) && onlyLogs(node.handler.body);
  }
  const handlerBody = callbackOf(node, /^catch$/)?.body;
  if (!handlerBody || !isAssertion(node)) return false;
  // `.catch(() => false)` turns the failure into an answer, which the condition can return.
  const isCall = calledName(handlerBody) !== '';
  const returnsAnswer = handlerBody.type !== 'BlockStatement' && !isCall;
  return !returnsAnswer && onlyLogs(handlerBody);
}

/** True for an assertion, and for a `step()` that compares or asserts. */
function isCheckingStatement(statement: Node | undefined): boolean {
  if (statement?.type !== 'ExpressionStatement') return false;
  const expression = withoutAwait(statement.expression);
  if (isAssertion(expression) || isComparingStep(expression)) return true;
  return isStep(expression) && nodesIn(expression).some(isAssertion);
}

function onlyLogs(handlerBody: Node): boolean {
  return nodesIn(handlerBody).every((node) => {
    if (node.type === 'CallExpression') return wordsOf(node)[0] === 'console';
    return !LEAVES_OR_ASSIGNS.test(node.type);
  });
}
