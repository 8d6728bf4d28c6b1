import { refuse } from '../context/current.js';
import { isDouble } from '../description/doubles.js';
import { hasBrand, isFunction, isReference } from '../support/kinds.js';
import { show } from '../text/print.js';
import { answersHold } from './answers.js';
import { doubtPromises } from './async-predicates.js';
import {
  discardedComparison,
  emptyCheck,
  endsAtExpect,
  givenComparison,
  givesPromisedAssertion,
  undefinedIsMissing,
} from './source/mistakes.js';
import { doubtCondition, doubtDeclarations } from './suspicious.js';
import { isTruthy, mistakeIn } from './truth.js';

const EMPTY_CHECKS = {
  assertion: ['This assertion is unfinished, so it can never fail', 'End it with a call, such as .to.equal(1).'],
  callback: [
    'This async callback gives a promise, which is always truthy',
    'Use verifyEach(items, async (item) => ...).',
  ],
};

function thrownAway(comparison: string, fix: string): Error {
  return refuse(`This comparison's answer is thrown away, so it can never fail:\n\n  ${comparison}\n\n${fix}`);
}

/** Refuses a condition whose text shows that it could not fail. */
export function checkText(condition: object): void {
  const empty = emptyCheck(condition);
  if (empty) throw refuse(`${EMPTY_CHECKS[empty.kind][0]}:\n\n  ${empty.code}\n\n${EMPTY_CHECKS[empty.kind][1]}`);
  const discarded = discardedComparison(condition);
  if (discarded !== undefined) {
    throw thrownAway(
      discarded,
      'Return it, assert it, or check several with verifyAll(() => a === b, () => c === d) or verifyEach(items, ...).',
    );
  }
  doubtCondition(condition);
}

/** Refuses a callback of `interactions` that has a condition in it, which nothing would judge. */
export function checkDeclarations(declare: unknown): void {
  if (!isFunction(declare))
    throw refuse(`interactions() needs a function that declares calls with on(), but got ${show(declare)}.`);
  const comparison = discardedComparison(declare) ?? givenComparison(declare);
  if (comparison !== undefined) {
    throw thrownAway(
      comparison,
      'interactions(...) only declares calls. Move it to an .and(() => ...) after the clause, or in a that(), return it.',
    );
  }
  doubtDeclarations(declare);
}

/** Whether `promise`, which a condition gave, is an assertion, and so passes with whatever value it resolves to. */
export function passesByResolving(condition: object, promise: unknown): boolean {
  return hasBrand(promise, '__flags') || givesPromisedAssertion(condition) === true;
}

/** Whether the value that a condition gave lets it pass. Throws for a value that can only be a mistake. */
export function holds(condition: object, value: unknown): boolean {
  if (value === undefined) return !undefinedIsMissing(condition);
  if (!isReference(value) || isDouble(value)) return Boolean(value);
  const mistake = mistakeIn(value);
  if (mistake) throw refuse(`The condition gave ${mistake}.`);
  if (hasBrand(value, '__flags') && endsAtExpect(condition)) {
    throw refuse('The condition ends at expect(...), which asserts nothing. Add an assertion, such as .to.equal(1).');
  }
  if (!Array.isArray(value)) return isTruthy(value);
  doubtPromises(condition, value);
  return isTruthy(value) && answersHold(condition, value);
}
