// How the chains of chai and its kin look in a condition's text.

import { calledName, calleeName, wordsOf } from './names.js';
import type { Node } from './parse.js';

/** What asserts nothing at the end of a chain: a linking word, or a method that is not called. */
const UNFINISHED = new RegExp(
  '^(?:to|be|been|is|that|which|and|has|have|with|at|of|same|but|does|still|also|not|deep|nested|own|ordered|any|all|' +
    'itself|eventually|always|equals?|eql?s?|includes?|contains?|throws?|match(?:es)?|property|length(?:Of)?|above|' +
    'below|least|most|within|members|keys?|an?|instance[oO]f|closeTo|oneOf|string|satisfy|(?:greater|less)Than|' +
    '[gl]te?|approximately|respondTo|own[pP]roperty|called(?:Once)?With\\w*|rejectedWith|become)$',
);

/** What makes an assertion a promise, in chai-as-promised, Hardhat, `node:assert` and Jest's `expect`. */
export const PROMISED =
  /\b(?:eventually|fulfilled|rejected(?:With)?|becomes?|doesNotBecome|is(?:Fulfilled|Rejected)|reverted\w*|resolves|rejects|doesNotReject)\b/;

export function isAssertion(node: Node): boolean {
  return wordsOf(node).some((name) => /^(?:expect|assert|should)\d*$|^(?:import_)?(?:node_)?assert(?:_1)?$/.test(name));
}

/** An assertion that passes by resolving, with whatever value. */
export function isPromisedAssertion(node: Node): boolean {
  const names = wordsOf(node);
  return (
    isAssertion(node) &&
    names.some((name) => PROMISED.test(name)) &&
    !names.some((name) => /^(?:then|catch|finally|notify)$/.test(name))
  );
}

/** chai's `expect(value)`, and not supertest's `request(app).expect(200)`, which is an assertion in itself. */
export function isBareExpect(node: Node): boolean {
  if (node.type !== 'CallExpression' || !/^expect\d*$/.test(calledName(node))) return false;
  const { callee } = node;
  return (
    callee.type !== 'MemberExpression' ||
    (callee.object.type === 'Identifier' && wordsOf(callee.object).join().includes('chai'))
  );
}

/** `value.should.be`, and not a member of some data that is called `should`. */
function isShould(member: Extract<Node, { type: 'MemberExpression' }>): boolean {
  return (
    wordsOf(member.object).at(-1) === 'should' && /^(?:be|have|not|eventually|deep|equal|eql)$/.test(calleeName(member))
  );
}

/** Such as `expect(n).to.be`. */
export function isUnfinishedChain(node: Node): boolean {
  const isChai = (part: Node): boolean =>
    isBareExpect(part) ||
    (part.type === 'MemberExpression' && !part.computed && (isShould(part) || isChai(part.object))) ||
    (part.type === 'CallExpression' && isChai(part.callee));
  return node.type === 'MemberExpression' && !node.computed && UNFINISHED.test(calleeName(node)) && isChai(node);
}

/** Also a helper that is named like one. */
export function looksLikeAssertion(node: Node): boolean {
  if (node.type === 'AwaitExpression') return looksLikeAssertion(node.argument);
  return isAssertion(node) || /^(?:assert|expect|verify|eventually)/i.test(calledName(node));
}
