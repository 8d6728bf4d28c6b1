import { holdingDoubts, raiseDoubt } from '../context/doubts.js';
import { failedCheck, misuse } from '../model/errors.js';
import { tryOr } from '../support/functions.js';
import { awaitIfPromise, type Routine } from '../support/routine.js';
import { type AnyFunction, isFunction, isObject, isPlainObject } from '../support/type-guards.js';
import { indent, paragraphs } from '../support/words.js';
import { comparedBy } from '../values/compared.js';
import { describeDifference } from '../values/comparing/describe-difference.js';
import { areEqual, differenceOf } from '../values/comparing/equality.js';
import { deepCopy, sharingCopy } from '../values/deep-copy.js';
import { describeError } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import { factsOf } from './source/facts.js';
import { attempt, errorOf } from './verdict.js';

const FORMS = new Set(['by', 'to', 'from,to']);

/** Reads the value before the `when`, and gives the check to make after it. `args` are those of a body. */
export function* watchChange(read: unknown, how: unknown, args: readonly unknown[]): Routine<() => Routine> {
  if (
    !isFunction(read) ||
    !(isFunction(how) || (isPlainObject(how) && FORMS.has(Object.keys(how).toSorted().join())))
  ) {
    throw misuse(
      'changes() needs a function that reads the value, and then { by }, { to }, { from, to } or (before, after) => boolean, ' +
        `but got ${show(read)} and ${show(how)}.`,
    );
  }
  const original = yield* awaitIfPromise(read(...args));
  // A copy is always another object, so a predicate that asks for one gets the originals.
  const earlier = isFunction(how) && factsOf(how, 'other').asksForAnother ? sharingCopy(original) : undefined;
  const copy = earlier ? undefined : deepCopy(original);
  // Decided now, on the value itself, which a matcher may know by its identity.
  const wrongStart = isFunction(how) || 'by' in how ? undefined : wrongStartOf(how, original);

  return function* check(): Routine {
    const after = yield* awaitIfPromise(read(...args));
    const before = earlier ? earlier() : copy;
    if (isFunction(how)) {
      yield* checkPredicate(how, before, after, args);
      if (earlier && before === original) doubtEqualValues(how, before, after);
      return;
    }
    const problem = 'by' in how ? wrongStepOf(how['by'], before, after) : (wrongStart ?? wrongEndOf(how['to'], after));
    if (problem) throw failedCheck('condition', paragraphs(problem, bothValues(before, after)));
  };
}

function bothValues(before: unknown, after: unknown): string {
  // A deep copy prints its getters.
  const copy = tryOr(() => deepCopy(after), after);
  return `  before: ${show(before, 200)}\n  after:  ${show(copy, 200)}`;
}

function wrongStartOf(how: { from?: unknown; to?: unknown }, before: unknown): string | undefined {
  if (!('from' in how))
    return areEqual(how.to, before)
      ? `Expected a change to ${show(how.to)}, but the value was that already.`
      : undefined;
  const difference = differenceOf(how.from, before);
  return (
    difference &&
    `Expected a change from ${show(how.from)}, but before the when, ${describeDifference('the value', difference)}.`
  );
}

function wrongEndOf(to: unknown, after: unknown): string | undefined {
  const difference = differenceOf(to, after);
  return difference && `Expected a change to ${show(to)}, but ${describeDifference('the value', difference)}.`;
}

function wrongStepOf(by: unknown, before: unknown, after: unknown): string | undefined {
  if (!['number', 'bigint'].some((type) => typeof by === type && typeof before === type)) {
    throw misuse(
      `changes() with { by: ${show(by)} } needs numbers, but the value is ${show(before)}. Use { from, to } for other values.`,
    );
  }
  if (typeof after !== typeof before) return `Expected a change by ${show(by)}, but the value is no longer a number.`;
  const [step, start, end] = [by, before, after] as [number, number, number];
  // Either may be the one that rounding spares.
  return end - start === step || start + step === end
    ? undefined
    : `Expected a change by ${show(by)}, but it was by ${show(end - start)}.`;
}

function* checkPredicate(predicate: AnyFunction, before: unknown, after: unknown, [vars]: readonly unknown[]): Routine {
  const miss = yield* attempt(predicate, [before, after, vars]);
  if (!miss) return;
  const error = errorOf(miss);
  const message = paragraphs(
    'The value did not change as expected.',
    bothValues(before, after),
    indent(describeError(error)),
  );
  throw Object.assign(failedCheck('condition', message), comparedBy(error));
}

/** A getter or a filter that makes a copy gives another object each time. */
function doubtEqualValues(predicate: object, before: unknown, after: unknown): void {
  if (!isObject(after) || factsOf(predicate, 'other').calls?.has('is')) return;
  if (!holdingDoubts(() => areEqual(before, after))[0]) return;
  const message = (): string =>
    'changes() passed, but the value is deeply equal to what it was, and !== holds for any copy. Compare the member ' +
    'that must change. If only a new object matters, write !Object.is(before, after).';
  raiseDoubt({ name: 'equal-copy', message });
}
