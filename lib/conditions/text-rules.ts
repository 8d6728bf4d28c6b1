import { recordMisuse } from '../context/current.js';
import { raiseDoubt } from '../context/doubts.js';
import { clip } from '../values/printing/print.js';
import { factsOf } from './source/facts.js';

// What follows from the slips in a function's text: a refusal, or a doubt.

const THROWN_AWAY = "This comparison's answer is thrown away, so it can never fail";
const ONLY_DECLARES =
  'interactions(...) only declares calls. Move it to an .and(() => ...) after the clause, or in a that(), return it.';

/** The first that applies is told. */
const REFUSALS = {
  condition: {
    'unfinished assertion': [
      'This assertion is unfinished, so it can never fail',
      'Add () if it ends in a method, such as .throw. Otherwise end it with a call, such as .to.equal(1).',
    ],
    'async callback': [
      'This async callback gives a promise, which is always truthy',
      'Use verifyEach(items, async (item) => ...).',
    ],
    'thrown away': [
      THROWN_AWAY,
      'Return it, assert it, or check several with verifyAll(() => a === b, () => c === d) or verifyEach(items, ...).',
    ],
  },
  declarations: { 'thrown away': [THROWN_AWAY, ONLY_DECLARES], 'given comparison': [THROWN_AWAY, ONLY_DECLARES] },
};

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

export function doubtCode(name: keyof typeof ADVICE, code: () => string): void {
  raiseDoubt({ name, message: () => `${clip(code(), 100)} ${ADVICE[name]}` });
}

/** Refuses a condition, or a callback of `interactions`, whose text shows that it could not fail. */
export function checkText(fn: object, role: keyof typeof REFUSALS = 'condition'): void {
  const { slips, isRecorded } = factsOf(fn, role);
  if (slips.length === 0) return;
  for (const [kind, [problem, fix]] of Object.entries(REFUSALS[role])) {
    const slip = slips.find((one) => one.kind === kind);
    if (slip) throw recordMisuse(`${problem}:\n\n  ${slip.code}\n\n${fix}`);
  }
  for (const { kind, code } of slips) {
    // The values of a recorded condition show whether a call gave an answer.
    const applies =
      (kind === 'early-check') === (role === 'declarations') && !(isRecorded && kind === 'dropped-answer');
    if (applies && kind in ADVICE) doubtCode(kind as keyof typeof ADVICE, () => code);
  }
}
