// Parts of a condition's text that are probably mistakes, though a correct test could have them.

import { raise } from '../context/doubts.js';
import { clip } from '../text/print.js';
import { namesDeclaredBy } from './diagram/bindings.js';
import { isAssertion, isPromisedAssertion, PROMISED } from './source/assertions.js';
import { onlyCompares } from './source/mistakes.js';
import { isFunctionNode, type Node, type ParsedFunction, walk } from './source/parse.js';
import { askOnce, calleeName, namesAlong, valuesOf, withoutAwait } from './source/written.js';

const OF_ANY_VALUE = /^(?:includes|has|startsWith|endsWith|isDeepStrictEqual)$/;
/** An assertion library has such names too, so these count only on a variable of the feature. */
const OF_A_VARIABLE = /^(?:equals|test|(?:is|has|can)[A-Z]\w*|(?:not|never|always)?[cC]alled\w*)$/;
const MAY_ASK =
  /\b(?:includes|has|can|is|startsWith|endsWith|equals|test|every|some|(?:not|never|always)?[cC]alled)\w*\)?\(|^\s*[\w$.?]+\s*$/;
const GIVES_ASSIGNMENT = /(?:=>|\breturn\b)[\s(]*[\w$.[\]'"() ]+=(?![=>])/;
const HAS_STATEMENTS = /(?:=>|\))\s*\{/;

const ADVICE = {
  assignment: 'assigns, where === would compare. If that is meant, wrap it in Boolean(...).',
  'dropped promise':
    'gives a promise that nothing waits for. Await it or return it. If that is meant, put void before it.',
  'dropped answer':
    'gives an answer that is thrown away. Return it or assert it. If that is meant, put void before it.',
  'early assertion':
    'is in interactions(...), which runs before the when and only declares calls. If it is a check, move it to an and() after the clause, or to an expect() before the when.',
};

type Finding = readonly [kind: keyof typeof ADVICE, code: string];

function finding(kind: Finding[0], { source }: ParsedFunction, { start, end }: Node): Finding {
  return [kind, clip(source.slice(start, end), 100)];
}

const inCondition = askOnce(
  (text) => GIVES_ASSIGNMENT.test(text) || (HAS_STATEMENTS.test(text) && (PROMISED.test(text) || mayDropAnswer(text))),
  (parsed) => {
    const findings = valuesOf(parsed.node).flatMap((value) =>
      value?.type === 'AssignmentExpression' && value.operator === '=' ? [finding('assignment', parsed, value)] : [],
    );
    walk(parsed.node.body, (node) => {
      if (node.type !== 'ExpressionStatement') return !isFunctionNode(node);
      if (isPromisedAssertion(node.expression)) findings.push(finding('dropped promise', parsed, node.expression));
      else if (isQuestion(node.expression, parsed)) findings.push(finding('dropped answer', parsed, node.expression));
      return false;
    });
    return findings;
  },
);

/** A statement that starts with an assertion needs no parser to clear it. */
function mayDropAnswer(text: string): boolean {
  const isSuspect = (statement: string): boolean =>
    !/^\s*(?:\(0,\s*)?(?:[\w$]+\.)?(?:expect|assert|const|let|return|on\w*)\b[ ()]/.test(statement) &&
    MAY_ASK.test(statement);
  return text
    .slice(text.search(HAS_STATEMENTS) + 2)
    .split(/[;{}\n]/)
    .some(isSuspect);
}

/** Whether all that `node` does is to give an answer. */
function isQuestion(whole: Node, parsed: ParsedFunction): boolean {
  const node = withoutAwait(whole);
  if (node.type === 'LogicalExpression') return isQuestion(node.right, parsed);
  if (node.type === 'ChainExpression') return isQuestion(node.expression, parsed);
  const names = namesAlong(node);
  if (node.type !== 'CallExpression') {
    // Awaiting a value is work, and reading one of chai's words is an assertion.
    const isPlainRead = /^[\w$.?]+$/.test(parsed.source.slice(node.start, node.end)) && names.length > 0;
    return node === whole && isPlainRead && !names.some((name) => /^(?:to|be|is|have|should)$/.test(name));
  }
  const [root = '', name, callback] = [names[0], calleeName(node.callee), node.arguments[0]];
  if (isAssertion(node) || isDeclaration(node)) return false;
  if (name === 'every' || name === 'some')
    return callback?.type === 'ArrowFunctionExpression' && onlyCompares(callback.body);
  if (node.callee.type !== 'MemberExpression') return name === 'isDeepStrictEqual';
  const isVariable =
    node.callee.object.type === 'Literal' || parsed.node.params.flatMap(namesDeclaredBy).includes(root);
  return OF_ANY_VALUE.test(name) || (isVariable && OF_A_VARIABLE.test(name));
}

function isDeclaration(node: Node): boolean {
  return namesAlong(node)
    .slice(0, 2)
    .some((name) => /^on(?:Get|Set|AnyCall)?\d*$/.test(name));
}

const inDeclarations = askOnce(
  (text) =>
    /expect|assert|should|\breturn\b/.test(text.replaceAll('.expects', '')) ||
    (HAS_STATEMENTS.test(text) && mayDropAnswer(text)),
  (parsed) => {
    const findings: Finding[] = [];
    walk(parsed.node.body, (node) => {
      const isStatement = node.type === 'ExpressionStatement';
      const value = isStatement ? node.expression : node.type === 'ReturnStatement' && node.argument;
      if (!value) return !isFunctionNode(node);
      const isCheck =
        isAssertion(withoutAwait(value)) ||
        ((isStatement || value.type === 'CallExpression') && isQuestion(value, parsed));
      if (isCheck && !isDeclaration(value)) findings.push(finding('early assertion', parsed, value));
      return false;
    });
    return findings;
  },
);

function raiseAll(findings: readonly Finding[] | undefined): void {
  for (const [kind, code] of findings ?? []) raise({ kind, site: undefined, message: () => `${code} ${ADVICE[kind]}` });
}

export function doubtCondition(condition: object): void {
  raiseAll(inCondition(condition));
}

export function doubtDeclarations(declare: object): void {
  raiseAll(inDeclarations(declare));
}
