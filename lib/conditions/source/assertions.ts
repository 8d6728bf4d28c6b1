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
 * Tells from the names in an expression how likely the expression is to assert. The four functions below accept more
 * and more of these levels. Only whole words count, so `checkoutOf(id)` does not begin with the word `check`.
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

/** Like `isAssertion`, but also true for a helper such as `assertValid(order)`. An `await` in front is ignored. */
export function looksLikeAssertion(node: Node): boolean {
  const likelihood = likelihoodOfAssertion(withoutAwait(node));
  return likelihood === 'certain' || likelihood === 'likely';
}

/**
 * Like `looksLikeAssertion`, but also true for a helper such as `checkOrder(order)`. Such a name is only a weak sign.
 * So a rule that has evidence of a mistake, such as a dropped boolean or a mock with no answer, uses
 * `looksLikeAssertion`.
 */
export function mayBeAssertion(node: Node): boolean {
  return looksLikeAssertion(node) || likelihoodOfAssertion(withoutAwait(node)) === 'possible';
}

/**
 * Like `mayBeAssertion`, but also true for a helper such as `hasHeader(response)`. The doubt `nothing-checked` uses
 * this function.
 */
export function cannotRuleOutAssertion(node: Node): boolean {
  return likelihoodOfAssertion(withoutAwait(node)) !== 'unlikely';
}

/**
 * The words that make an assertion return a promise, in chai-as-promised, Hardhat, `node:assert` and Jest's `expect`.
 */
export const ASYNC_ASSERTION_WORD =
  /\b(?:eventually|fulfilled|rejected(?:With)?|becomes?|doesNotBecome|is(?:Fulfilled|Rejected)|reverted\w*|resolves|rejects|doesNotReject)\b/;
/** These methods return a new promise, whose value is up to the user's callback and not to the assertion. */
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
  // A method named `expect` counts only on chai's module, as in `chai.expect(value)` or `import_chai.expect(value)`.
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
/** A member named `should` may be ordinary data. It counts as chai's only if one of these words follows it. */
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
