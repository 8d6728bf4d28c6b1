import { isAssertion, isBareExpect } from './assertions.js';
import { calledName, wordsOf } from './names.js';
import { type Node, walk } from './parse.js';
import { onlyCompares } from './shapes.js';
import { isComparingStep, isStep } from './written-steps.js';
import { callbackOf, withoutAwait } from './written.js';

// The checks whose text shows that they hold, or pass, whatever the subject does.

const NO_MESSAGE = /^(?:Literal|ArrayExpression|ObjectExpression)$/;

function isFresh(node: Node | undefined): boolean {
  return node?.type === 'ArrayExpression' || node?.type === 'ObjectExpression';
}

function isOrdering(node: Node): boolean {
  return node.type === 'BinaryExpression' && /^[<>]=?$/.test(node.operator);
}

/** `a === 1 || 2`, `1 < a < 3`, `list !== []` and `expect(list).to.not.equal([])`. */
export function isAlwaysTrue(node: Node): boolean {
  if (node.type === 'LogicalExpression')
    return node.operator === '||' && onlyCompares(node.left) && node.right.type === 'Literal' && !!node.right.value;
  if (node.type === 'BinaryExpression')
    return node.operator === '!==' ? isFresh(node.right) : isOrdering(node) && isOrdering(node.left);
  if (node.type !== 'CallExpression' || !isAssertion(node)) return false;
  const words = wordsOf(node).join();
  if (/deep|ignoring|excluding/i.test(words)) return false;
  return /\bnot,(?:to,)?(?:be,)?(?:eq|equals?)$/.test(words)
    ? isFresh(node.arguments[0])
    : /\bnot(?:Strict)?Equal$/.test(words) && isFresh(node.arguments[1]);
}

/** `assert.ok(total, 10)` and `expect(total, 10)`, which take 10 for their message. */
export function hasValueAsMessage(node: Node): boolean {
  const message = node.type === 'CallExpression' && node.arguments.length === 2 && node.arguments[1];
  if (!message || !NO_MESSAGE.test(message.type) || ('value' in message && typeof message.value === 'string'))
    return false;
  return isBareExpect(node) || (isAssertion(node) && /^(?:ok|isOk|assert\d*|default)$/.test(calledName(node)));
}

/** An assertion with a `catch` that neither throws nor asserts. */
export function isSwallowed(node: Node): boolean {
  const holds = (whole: Node, test: (part: Node) => boolean): boolean => {
    let isFound = false;
    walk(whole, (part) => void (isFound ||= test(part)));
    return isFound;
  };
  const onlyLogs = (body: Node): boolean =>
    !holds(body, (part) => {
      const isOtherCall = part.type === 'CallExpression' && wordsOf(part)[0] !== 'console';
      return isOtherCall || /^(?:Throw|Return|Continue|Break|Assignment|Update)/.test(part.type);
    });
  const isCheckingStep = (part: Node): boolean => isComparingStep(part) || (isStep(part) && holds(part, isAssertion));
  if (node.type === 'TryStatement') {
    const last = node.block.body.at(-1);
    const endsInCheck =
      last?.type === 'ExpressionStatement' &&
      [isAssertion, isCheckingStep].some((is) => is(withoutAwait(last.expression)));
    return endsInCheck && !!node.handler && onlyLogs(node.handler.body);
  }
  const handler = callbackOf(node, /^catch$/)?.body;
  return (
    !!handler && isAssertion(node) && (handler.type === 'BlockStatement' || !!calledName(handler)) && onlyLogs(handler)
  );
}
