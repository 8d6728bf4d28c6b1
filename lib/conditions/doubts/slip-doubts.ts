// The doubts that quote a piece of a condition's code. Most come from slips in the source. The others come
// from recorded values (see recording/value-rules.ts).

import { raiseDoubt } from '../../context/doubts.js';
import { clip } from '../../values/printing/print.js';
import type { Facts } from '../source/facts.js';
import type { Node } from '../source/parse.js';
import { writtenCodeOf } from './written-code.js';

/** For each doubt, the text that follows the quoted code. */
const ADVICE = {
  assignment: 'assigns, where === would compare. Write ===, or if it is meant to assign, wrap it in Boolean(...).',
  'always-true':
    'does not compare what it seems to. Spell out each comparison with ===, and compare a list or an object with matches() or deep.equal.',
  'value-as-message':
    'takes its second argument for a message, and does not compare with it. Use an assertion of equality.',
  'swallowed-failure': 'catches the failure of an assertion, and goes on. Remove the catch, or throw from it.',
  'both-undefined': 'holds only because both sides are undefined. Check the names, or compare with undefined itself.',
  'nothing-checked':
    'checked nothing, as it was not reached or had no items. Check that it is reached, or use verifyEach() or thrown().',
  'nothing-found':
    'found nothing, but its undefined passes, as that of an assertion does. Compare the result, as with !== undefined.',
  'dropped-assertion':
    'gives a promise that nothing waits for. Await it or return it. If that is meant, put void before it.',
  'dropped-promise':
    'starts work that nothing waits for. Await it or return it; in place of forEach, use verifyEach(items, async (item) => ...). If that is meant, put void before it.',
  'dropped-answer':
    'gives an answer that is thrown away. Return it or assert it. If that is meant, put void before it.',
  'unused-answer':
    'gives an answer that nothing reads. Return it or assert it, or give several as a list: [a === 1, b === 2].',
  'missing-await':
    'gives a promise, which is always truthy and equal to no value. Await it. If the promise itself is meant, write value instanceof Promise.',
  'early-check':
    'is in interactions(...), which runs before the when and only declares calls. If it is a check, move it to an and() after the clause, or to an expect() before the when.',
};
const MAX_CODE_LENGTH = 100;

type CodeDoubtName = keyof typeof ADVICE;

/** Raises a doubt whose message quotes `node`, which is in the syntax tree of `fn`. */
export function raiseDoubtAboutCode(name: CodeDoubtName, fn: object, node: Node): void {
  raiseDoubt({ name, message: () => `${clip(writtenCodeOf(fn, node), MAX_CODE_LENGTH)} ${ADVICE[name]}` });
}

export function doubtSlipsOfCondition(fn: object, { slips, isRecorded }: Facts): void {
  for (const { kind, node } of slips) {
    // This kind is a mistake only in the callback of `interactions(...)`.
    if (kind === 'early-check') continue;
    // The source only suggests that a statement drops an answer. With a recording, the statement's value decides.
    if (kind === 'dropped-answer' && isRecorded) continue;
    // The kinds with no advice are not doubts. refused-slips.ts deals with them.
    if (hasAdvice(kind)) raiseDoubtAboutCode(kind, fn, node);
  }
}

/** For the callback of `interactions(...)`. */
export function doubtSlipsOfDeclarations(fn: object, { slips }: Facts): void {
  for (const { kind, node } of slips) {
    if (kind === 'early-check') raiseDoubtAboutCode(kind, fn, node);
  }
}

function hasAdvice(kind: string): kind is CodeDoubtName {
  return kind in ADVICE;
}
