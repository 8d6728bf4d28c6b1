// Parts of a condition's text that are probably mistakes, though a correct test could have them.

import { raise } from '../model/doubts.js';
import { clip } from '../text/print.js';
import { isAssertion, isPromisedAssertion, PROMISED } from './assertions.js';
import { onlyCompares } from './habits.js';
import { isFunctionNode, type Node, type ParsedFunction, walk } from './parse.js';
import { askOnce, calleeName, valuesOf, withoutAwait } from './written.js';

const QUESTION = /\b(?:includes|has|startsWith|endsWith|equals|isDeepStrictEqual|(?:not|never|always)?[cC]alled\w*)\b/;
const GIVES_ASSIGNMENT = /(?:=>|\breturn\b)[\s(]*[\w$.[\]'"() ]+=(?![=>])/;
const HAS_STATEMENTS = /(?:=>|\))\s*\{/;

const ADVICE = {
  assignment: 'assigns, where === would compare. If that is meant, wrap it in Boolean(...).',
  'dropped promise':
    'gives a promise that nothing waits for. Await it or return it. If that is meant, put void before it.',
  'dropped answer':
    'gives an answer that is thrown away. Return it or assert it. If that is meant, put void before it.',
  'early assertion':
    'is in interactions(...), which runs before the when. Move it to an and() after the clause, or to an expect() before the when.',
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
      if (node.type !== 'ExpressionStatement') return;
      if (isPromisedAssertion(node.expression)) findings.push(finding('dropped promise', parsed, node.expression));
      else if (isQuestion(withoutAwait(node.expression)))
        findings.push(finding('dropped answer', parsed, node.expression));
    });
    return findings;
  },
);

/** A statement that starts with an assertion needs no parser to clear it. */
function mayDropAnswer(text: string): boolean {
  const isSuspect = (statement: string): boolean =>
    !/^\s*(?:\(0,\s*)?(?:[\w$]+\.)?(?:expect|assert|const|let|return)\b/.test(statement) &&
    (QUESTION.test(statement) || /\.(?:every|some)\(/.test(statement));
  return text.split(/[;{}\n]/).some(isSuspect);
}

function isQuestion(node: Node): boolean {
  if (isAssertion(node)) return false;
  if (node.type === 'MemberExpression') return /^(?:not)?called/i.test(calleeName(node));
  if (node.type !== 'CallExpression') return false;
  const [name, callback] = [calleeName(node.callee), node.arguments[0]];
  if (name === 'every' || name === 'some')
    return callback?.type === 'ArrowFunctionExpression' && onlyCompares(callback.body);
  // Imported by itself, such a name is likely an assertion's.
  return QUESTION.test(name) && (node.callee.type === 'MemberExpression' || name === 'isDeepStrictEqual');
}

const inDeclarations = askOnce(
  (text) => /expect|assert|should/.test(text.replaceAll('.expects', '')),
  (parsed) => {
    const findings: Finding[] = [];
    const isDeclaration = (node: Node): boolean => /^[(\s0,]*(?:\w+\.)?on\w*\b/.test(parsed.source.slice(node.start));
    walk(parsed.node.body, (node) => {
      if (node.type !== 'ExpressionStatement') return !isFunctionNode(node);
      if (isAssertion(withoutAwait(node.expression)) && !isDeclaration(node))
        findings.push(finding('early assertion', parsed, node.expression));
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
