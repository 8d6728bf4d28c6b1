// Runs the clause `changes(read, how)`. It reads a value before the `when` and again after it, and checks the change.

import { collectDoubts, raiseDoubt } from '../../context/doubts.js';
import { failedCheck, misuse } from '../../model/errors.js';
import { tryOr } from '../../support/functions.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import { type AnyFunction, isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { comparedIn, withCompared } from '../../values/compared-values.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import { areEqual, differenceOf } from '../../values/comparing/equality.js';
import { deepCopy, sharingCopy } from '../../values/deep-copy.js';
import { describeError } from '../../values/printing/error-text.js';
import { show } from '../../values/printing/print.js';
import { factsOf } from '../source/facts.js';
import { tryCondition } from './try-condition.js';

/** A routine that reads the value before the `when`. It returns a second routine, which checks the value afterwards. */
type Watch = Routine<() => Routine>;
type ReadValue = () => Routine<unknown>;

/** The keys that the object `how` may have, sorted and joined with commas. */
const VALID_KEYS = new Set(['by', 'to', 'from,to']);
const MAX_VALUE_LENGTH = 200;

/**
 * Call this function before the `when`. It returns the check to run after the `when`. `args` are the arguments that
 * the body of a block gets, and `read` gets them too.
 */
export function* watchChange(read: unknown, how: unknown, args: readonly unknown[]): Watch {
  if (!isFunction(read)) throw invalidArguments(read, how);
  const readValue: ReadValue = () => awaitIfPromise(read(...args));

  const [vars] = args;
  if (isFunction(how)) return yield* watchWithPredicate(readValue, how, vars);
  if (!isPlainObject(how) || !hasValidKeys(how)) throw invalidArguments(read, how);
  if ('by' in how) return yield* watchAmount(readValue, how['by']);
  return yield* watchFromTo(readValue, how);
}

function hasValidKeys(how: object): boolean {
  const keys = Object.keys(how).toSorted();
  return VALID_KEYS.has(keys.join(','));
}

function invalidArguments(read: unknown, how: unknown): Error {
  return misuse(
    'changes() needs a function that reads the value, and then { by }, { to }, { from, to } or (before, after) => boolean, ' +
      `but got ${show(read)} and ${show(how)}.`,
  );
}

/** For `{ by }`. */
function* watchAmount(readValue: ReadValue, by: unknown): Watch {
  const before = deepCopy(yield* readValue());
  return function* check(): Routine {
    const after = yield* readValue();
    const problem = describeWrongAmount(by, before, after);
    if (problem) throw wrongChange(problem, before, after);
  };
}

function describeWrongAmount(by: unknown, before: unknown, after: unknown): string | undefined {
  const isNumeric = typeof by === 'number' || typeof by === 'bigint';
  if (!isNumeric || typeof before !== typeof by) {
    throw misuse(
      `changes() with { by: ${show(by)} } needs numbers, but the value is ${show(before)}. Use { from, to } for other values.`,
    );
  }
  if (typeof after !== typeof by) return `Expected a change by ${show(by)}, but the value is no longer a number.`;

  // The same arithmetic works if all three are bigints.
  const amount = by as number;
  const start = before as number;
  const end = after as number;
  // Floating-point rounding can make either one of these false for a correct change.
  if (end - start === amount || start + amount === end) return undefined;
  return `Expected a change by ${show(by)}, but it was by ${show(end - start)}.`;
}

interface FromTo {
  readonly from?: unknown;
  readonly to?: unknown;
}

/** For `{ to }` and `{ from, to }`. */
function* watchFromTo(readValue: ReadValue, how: FromTo): Watch {
  const original = yield* readValue();
  const before = deepCopy(original);
  // `from` is compared with the original, because a matcher such as `same()` would not accept the copy. That must
  // happen before the `when` changes the original. A wrong start is reported only afterwards, by `check`.
  const wrongStart = describeWrongStart(how, original);
  return function* check(): Routine {
    const after = yield* readValue();
    const problem = wrongStart ?? describeWrongEnd(how.to, after);
    if (problem) throw wrongChange(problem, before, after);
  };
}

function describeWrongStart(how: FromTo, before: unknown): string | undefined {
  if (!('from' in how)) {
    if (!areEqual(how.to, before)) return undefined;
    return `Expected a change to ${show(how.to)}, but the value was that already.`;
  }
  const difference = differenceOf(how.from, before);
  if (!difference) return undefined;
  return `Expected a change from ${show(how.from)}, but before the when, ${describeDifference('the value', difference)}.`;
}

function describeWrongEnd(to: unknown, after: unknown): string | undefined {
  const difference = differenceOf(to, after);
  if (!difference) return undefined;
  return `Expected a change to ${show(to)}, but ${describeDifference('the value', difference)}.`;
}

/** For `(before, after, vars) => boolean`. */
function* watchWithPredicate(readValue: ReadValue, predicate: AnyFunction, vars: unknown): Watch {
  const original = yield* readValue();
  // The predicate normally gets a deep copy as `before`. But a copy would always satisfy `before !== after`. So for a
  // predicate with such a test, each object in `before` that has not changed is the original, and not a copy.
  const { testsForDifferentObject } = factsOf(predicate, 'other');
  const getBefore = testsForDifferentObject ? sharingCopy(original) : keepDeepCopy(original);

  return function* check(): Routine {
    const after = yield* readValue();
    const before = getBefore();
    const failure = yield* tryCondition(predicate, [before, after, vars]);
    if (failure) throw failedPredicate(failure.explain(), before, after);
    const isOriginalUnchanged = testsForDifferentObject && before === original;
    if (isOriginalUnchanged) doubtEqualCopy(predicate, before, after);
  };
}

function keepDeepCopy(value: unknown): () => unknown {
  const copy = deepCopy(value);
  return () => copy;
}

/**
 * A getter or a filter may return a new object each time. Then `before !== after` holds, though nothing has changed.
 */
function doubtEqualCopy(predicate: object, before: unknown, after: unknown): void {
  // `!Object.is(before, after)` is the way to say that only a new object matters.
  const usesObjectIs = factsOf(predicate, 'other').calledNames.has('is');
  if (!isObject(after) || usesObjectIs) return;
  // The test did not ask for this comparison, so any doubt that the comparison raises is dropped.
  const [isDeeplyEqual] = collectDoubts(() => areEqual(before, after));
  if (!isDeeplyEqual) return;
  const message = (): string =>
    'changes() passed, but the value is deeply equal to what it was, and !== holds for any copy. Compare the member ' +
    'that must change. If only a new object matters, write !Object.is(before, after).';
  raiseDoubt({ name: 'equal-copy', message });
}

function wrongChange(problem: string, before: unknown, after: unknown): Error {
  return failedCheck('condition', paragraphs(problem, showBothValues(before, after)));
}

function failedPredicate(cause: unknown, before: unknown, after: unknown): Error {
  const message = paragraphs(
    'The value did not change as expected.',
    showBothValues(before, after),
    indent(describeError(cause)),
  );
  return withCompared(failedCheck('condition', message), comparedIn(cause));
}

function showBothValues(before: unknown, after: unknown): string {
  // `before` is a deep copy, which prints the values of its getters. `after` is copied too, so that both print alike.
  const afterCopy = tryOr(() => deepCopy(after), after);
  return `  before: ${show(before, MAX_VALUE_LENGTH)}\n  after:  ${show(afterCopy, MAX_VALUE_LENGTH)}`;
}
