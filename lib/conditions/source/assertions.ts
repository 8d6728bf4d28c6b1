// Recognises assertions in a syntax tree: those of chai, `node:assert` and similar libraries, and a test's own helpers.

import { withoutAwait } from './expressions.js';
import { calledName, calleeName, wordsOf } from './names.js';
import type { Node } from './parse.js';

/** chai's `expect`. A compiler may add a number to an imported name, as in `expect2`. */
const EXPECT = /^expect\d*$/;
/** `expect`, `assert` and `should`, and a compiler's names for the module of `assert`, such as `import_node_assert`. */
const LIBRARY_WORD = /^(?:expect|assert|should)\d*$|^(?:import_)?(?:node_)?assert(?:_1)?$/;
/**
 * The first word of a name: `assert` in `assertValid`, `assert_valid` and `assert2`, and `ASSERT` in `ASSERT_VALID`.
 */
const FIRST_WORD = /^(?:[A-Z]?[a-z]+|[A-Z]+(?![a-z]))/;

type Likelihood = 'certain' | 'likely' | 'possible' | 'remote' | 'unlikely';

/** How likely a helper is to be an assertion, by the first word of its name. */
const HELPER_WORDS = new Map<string, Likelihood>([
  ['assert', 'likely'],
  ['expect', 'likely'],
  ['verify', 'likely'],
  ['eventually', 'likely'],
  // `checkOrder(order)` may assert, but `checkStock(id)` may return an answer, and `checkIn(guest)` is an action.
  ['check', 'possible'],
  // `hasHeader(response)` and `shouldFail(action)` mostly return an answer, but some people name an assertion so.
  ['has', 'remote'],
  ['should', 'remote'],
]);

/**
 * The one rule that tells from its names whether an expression asserts. Only whole words count, so `checkoutOf(id)` is
 * no check.
 */
function likelihoodOfAssertion(node: Node): Likelihood {
  if (wordsOf(node).some((word) => LIBRARY_WORD.test(word))) return 'certain';
  const firstWord = FIRST_WORD.exec(calledName(node))?.[0] ?? '';
  return HELPER_WORDS.get(firstWord.toLowerCase()) ?? 'unlikely';
}

/** True for a chain of an assertion library. */
export function isAssertion(node: Node): boolean {
  return likelihoodOfAssertion(node) === 'certain';
}

/** Also true for a helper such as `assertValid(order)`, and with an `await` in front. */
export function looksLikeAssertion(node: Node): boolean {
  const likelihood = likelihoodOfAssertion(withoutAwait(node));
  return likelihood === 'certain' || likelihood === 'likely';
}

/**
 * Also true for a helper such as `checkOrder(order)`. Such a name is too weak to silence a doubt that has other
 * evidence, such as a dropped boolean or a mock with no answer. Those doubts ask `looksLikeAssertion`.
 */
export function mayBeAssertion(node: Node): boolean {
  return looksLikeAssertion(node) || likelihoodOfAssertion(withoutAwait(node)) === 'possible';
}

/** Also true for a helper such as `hasHeader(response)`. It is for the doubt that a condition has checked nothing at all. */
export function cannotRuleOutAssertion(node: Node): boolean {
  return likelihoodOfAssertion(withoutAwait(node)) !== 'unlikely';
}

/**
 * The words that make an assertion return a promise, in chai-as-promised, Hardhat, `node:assert` and Jest's `expect`.
 */
export const ASYNC_ASSERTION_WORD =
  /\b(?:eventually|fulfilled|rejected(?:With)?|becomes?|doesNotBecome|is(?:Fulfilled|Rejected)|reverted\w*|resolves|rejects|doesNotReject)\b/;
/** After one of these methods, the promise is no longer that of the assertion. */
const PROMISE_METHODS = new Set(['then', 'catch', 'finally', 'notify']);

/**
 * Whether `node` is an assertion that returns a promise. Such an assertion passes by resolving, with whatever value.
 */
export function isPromisedAssertion(node: Node): boolean {
  if (!isAssertion(node)) return false;
  const words = wordsOf(node);
  return words.some((word) => ASYNC_ASSERTION_WORD.test(word)) && !words.some((word) => PROMISE_METHODS.has(word));
}

/** True for any call of a function or a method named `expect`. */
export function isCallOfExpect(node: Node): boolean {
  return EXPECT.test(calledName(node));
}

/**
 * True for chai's `expect(value)` with nothing after it. False for supertest's `request(app).expect(200)`, which does
 * assert.
 */
export function isBareExpect(node: Node): boolean {
  if (node.type !== 'CallExpression' || !isCallOfExpect(node)) return false;
  const { callee } = node;
  if (callee.type !== 'MemberExpression') return true;
  return callee.object.type === 'Identifier' && wordsOf(callee.object).some((word) => word.includes('chai'));
}

/** chai's words that only link or modify the words after them. */
const LINKING_WORD =
  /^(?:to|be|been|is|that|which|and|has|have|with|at|of|same|but|does|still|also|not|deep|nested|own|ordered|any|all|itself|eventually|always)$/;
/** The methods of chai and its plugins, which assert nothing unless they are called. */
const CHAI_METHOD = new RegExp(
  '^(?:equals?|eql?s?|includes?|contains?|throws?|match(?:es)?|property|length(?:Of)?|above|below|least|most|within|' +
    'members|keys?|an?|instance[oO]f|closeTo|oneOf|string|satisfy|(?:greater|less)Than|[gl]te?|approximately|' +
    'respondTo|own[pP]roperty|called(?:Once)?With\\w*|rejectedWith|become)$',
);
/** These words tell chai's `value.should.be` from some data that has a member named `should`. */
const WORDS_AFTER_SHOULD = new Set(['be', 'have', 'not', 'eventually', 'deep', 'equal', 'eql']);

/**
 * Whether `node` is a chain of chai that stops before it asserts, such as `expect(n).to.be` or `expect(f).to.throw`.
 */
export function isUnfinishedChain(node: Node): boolean {
  if (node.type !== 'MemberExpression' || node.computed) return false;
  const lastWord = calleeName(node);
  return (LINKING_WORD.test(lastWord) || CHAI_METHOD.test(lastWord)) && isChaiChain(node);
}

function isChaiChain(node: Node): boolean {
  if (node.type === 'CallExpression') return isBareExpect(node) || isChaiChain(node.callee);
  if (node.type !== 'MemberExpression' || node.computed) return false;
  const followsShould = wordsOf(node.object).at(-1) === 'should' && WORDS_AFTER_SHOULD.has(calleeName(node));
  return followsShould || isChaiChain(node.object);
}
