import { types } from 'node:util';
import { refuse } from '../context/current.js';
import { clauseOf } from '../model/clause.js';
import { hasBrand, isFunction, isReference } from '../support/kinds.js';
import { show } from '../text/print.js';
import { isDouble } from '../values/doubles.js';
import { doubtPromises, watchingPredicates } from './async-predicates.js';
import {
  discardedComparison,
  emptyCheck,
  endsAtExpect,
  givenComparison,
  givesPromisedAssertion,
  givesVerdicts,
  undefinedIsMissing,
} from './source/mistakes.js';
import { doubtCondition, doubtDeclarations } from './suspicious.js';
import { doubtUnanswered, watchingUnanswered } from './unanswered.js';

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

/** Calls a condition, once its text has passed. */
export function callCondition(condition: (...args: never[]) => unknown, args: readonly unknown[]): unknown {
  checkText(condition);
  return watchingPredicates(condition, () => watchingUnanswered(condition, args));
}

/** Whether a condition passes. It gave `given`, and `value` is that or, for a promise, what it resolved to. */
export function passes(condition: object, args: readonly unknown[], given: unknown, value: unknown): boolean {
  if (given !== value && isReference(given) && (hasBrand(given, '__flags') || givesPromisedAssertion(condition)))
    return true;
  if (!holds(condition, value)) return false;
  doubtUnanswered(condition, args, value);
  return true;
}

/** Whether the value that a condition gave lets it pass. Throws for a value that can only be a mistake. */
export function holds(condition: object, value: unknown): boolean {
  if (value === undefined) return !undefinedIsMissing(condition);
  if (!isReference(value)) return Boolean(value);
  if (isDouble(value)) return true;
  if (typeof value === 'function') {
    throw refuse(`The condition gave a function, ${show(value)}, which is always truthy. Call it: add ().`);
  }
  if (clauseOf(value)) {
    throw refuse(
      'The condition gave a clause, which checks nothing there. Pass the clause itself: .then(thrown(Error)).',
    );
  }
  if (types.isGeneratorObject(value)) {
    throw refuse('The condition gave a generator, which is always truthy and was never run. Spread it: [...values].');
  }
  if (hasBrand(value, '__flags') && endsAtExpect(condition)) {
    throw refuse('The condition ends at expect(...), which asserts nothing. Add an assertion, such as .to.equal(1).');
  }
  if (
    Array.isArray(value) &&
    value.includes(false) &&
    value.every((item) => typeof item === 'boolean') &&
    givesVerdicts(condition)
  ) {
    throw refuse(
      `The condition gave a list of answers, ${show(value)}, and a list is truthy whatever it holds. Use verifyAll() or verifyEach().`,
    );
  }
  if (Array.isArray(value)) doubtPromises(condition, value);
  if (Array.isArray(value)) return value.length > 0;
  return types.isMap(value) || types.isSet(value) ? value.size > 0 : true;
}
