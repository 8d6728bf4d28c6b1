import { types } from 'node:util';
import { refuse } from '../context/current.js';
import { clauseOf } from '../model/clause.js';
import { hasBrand, isFunction, isReference } from '../support/kinds.js';
import { show } from '../text/print.js';
import { isDouble } from '../values/doubles.js';
import { doubtPromises } from './async-predicates.js';
import {
  discardedComparison,
  emptyCheck,
  endsAtExpect,
  givenComparison,
  givesPromisedAssertion,
  isPlainCall,
  listOfAnswers,
  undefinedIsMissing,
} from './source/mistakes.js';
import type { Node } from './source/parse.js';
import { doubtCondition, doubtDeclarations } from './suspicious.js';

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

/** The positions of the answers that do not hold, if `value` is a list of answers. */
export function failedAnswers(condition: object, value: unknown): number[] {
  if (!Array.isArray(value) || value.every((item) => item && !types.isPromise(item))) return [];
  const isAnswer = (item: unknown): boolean => typeof item === 'boolean';
  const list = value.some(isAnswer) ? listOfAnswers(condition) : undefined;
  if (!list || !(list.items || value.every(isAnswer))) return [];
  if (value.some(types.isPromise))
    throw refuse('One of the answers in this list is a promise, which is always truthy. Await it in the list.');
  // As for a whole condition, an assertion gives undefined.
  const fails = (item: unknown, node: Node | undefined): boolean =>
    !item && !(item === undefined && node && isPlainCall(node));
  return value.flatMap((item, index) => (fails(item, list.items?.[index]) ? index : []));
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
  if (Array.isArray(value)) {
    doubtPromises(condition, value);
    return value.length > 0 && failedAnswers(condition, value).length === 0;
  }
  return types.isMap(value) || types.isSet(value) ? value.size > 0 : true;
}
