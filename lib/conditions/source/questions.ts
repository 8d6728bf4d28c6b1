// Recognises questions. A question is an expression that has no effect and only returns an answer, such as
// `list.includes(2)` or `send.calledOnce`. As a statement it looks like an assertion, but checks nothing.

import { isAssertion } from './assertions.js';
import { namesAlong, withoutAwait } from './expressions.js';
import { calledName, namesDeclaredBy, wordsOf } from './names.js';
import type { CallNode, FunctionNode, Node } from './parse.js';
import { onlyCompares } from './shapes.js';

/** Methods that are questions on any object. */
const QUESTION_METHODS = new Set(['includes', 'has', 'startsWith', 'endsWith', 'isDeepStrictEqual']);
/**
 * Matches names such as `equals`, `isEmpty` and `calledWith`. Assertion libraries have such methods too. So these count
 * as questions only when called on a literal, or on a parameter of the condition, which holds a feature's variable.
 */
const QUESTION_METHOD_OF_VARIABLE = /^(?:equals|test|(?:is|has|can)[A-Z]\w*|(?:not|never|always)?[cC]alled\w*)$/;
/** With chai, just reading a property is an assertion, as in `value.should.be.true`. */
const CHAI_WORDS = new Set(['to', 'be', 'is', 'have', 'should']);
/** `on`, `onGet`, `onSet`, `onAnyCall` and `onEvent`. A compiler may add a number to an imported name. */
const DECLARING_FUNCTION = /^on(?:Get|Set|AnyCall|Event)?\d*$/;

/** Whether `expression`, which is in `fn`, is a question. This is a guess from the names in it. */
export function isQuestion(expression: Node, fn: FunctionNode): boolean {
  const node = withoutAwait(expression);
  if (node.type === 'LogicalExpression') return isQuestion(node.right, fn);
  if (node.type === 'ChainExpression') return isQuestion(node.expression, fn);
  if (node.type === 'CallExpression') return isQuestionCall(node, fn);
  // `await server.ready` has an effect, which is to wait.
  if (expression.type === 'AwaitExpression') return false;
  return isPropertyPath(node) && !wordsOf(node).some((word) => CHAI_WORDS.has(word));
}

function isQuestionCall(call: CallNode, fn: FunctionNode): boolean {
  if (isAssertion(call) || declaresInteraction(call)) return false;
  const name = calledName(call);
  if (name === 'every' || name === 'some') {
    const [callback] = call.arguments;
    return callback?.type === 'ArrowFunctionExpression' && onlyCompares(callback.body);
  }
  if (call.callee.type !== 'MemberExpression') return name === 'isDeepStrictEqual';
  if (QUESTION_METHODS.has(name)) return true;

  const [firstName = ''] = namesAlong(call);
  const isOnParameter = fn.params.flatMap(namesDeclaredBy).includes(firstName);
  const isOnLiteral = call.callee.object.type === 'Literal';
  return (isOnParameter || isOnLiteral) && QUESTION_METHOD_OF_VARIABLE.test(name);
}

/** True for `a` and for `a.b.c`. */
function isPropertyPath(node: Node): boolean {
  if (node.type === 'MemberExpression') return !node.computed && isPropertyPath(node.object);
  return node.type === 'Identifier';
}

/** True for `on(cache).has('a')`, and for `blockspec.on(cache).has('a')`. These calls only look like questions. */
export function declaresInteraction(node: Node): boolean {
  const firstTwoWords = wordsOf(node).slice(0, 2);
  return firstTwoWords.some((word) => DECLARING_FUNCTION.test(word));
}
