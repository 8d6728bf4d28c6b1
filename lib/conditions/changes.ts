import { failedCheck, misuse } from '../model/errors.js';
import { type AnyFunction, isFunction, isPlainObject } from '../support/kinds.js';
import { settled, type Steps } from '../support/steps.js';
import { describeError } from '../text/errors.js';
import { show } from '../text/print.js';
import { indent, paragraphs } from '../text/words.js';
import { comparedBy } from '../values/compared.js';
import { describeDifference } from '../values/describe-difference.js';
import { areEqual, differenceOf } from '../values/equality.js';
import { type Earlier, sharingSnapshot, snapshot } from '../values/snapshot.js';
import { attempt, errorOf } from './miss.js';

const FORMS = new Set(['by', 'to', 'from,to']);

/** Reads the value before the `when`, and gives the check to make after it. `args` are those of a body. */
export function* watchChange(read: unknown, how: unknown, args: readonly unknown[]): Steps<() => Steps> {
  if (
    !isFunction(read) ||
    !(isFunction(how) || (isPlainObject(how) && FORMS.has(Object.keys(how).toSorted().join())))
  ) {
    throw misuse(
      'changes() needs a function that reads the value, and then { by }, { to }, { from, to } or (before, after) => boolean, ' +
        `but got ${show(read)} and ${show(how)}.`,
    );
  }
  const original = yield* settled(read(...args));
  const before = snapshot(original);
  const earlier = isFunction(how) ? sharingSnapshot(original) : undefined;
  // Decided now, on the value itself, which a matcher may know by its identity.
  const wrongStart = isFunction(how) || 'by' in how ? undefined : complaintAboutStart(how, original);

  return function* check(): Steps {
    const after = yield* settled(read(...args));
    if (isFunction(how)) return yield* checkPredicate(how, before, earlier?.(), after, args);
    const complaint =
      'by' in how ? complaintAboutStep(how['by'], before, after) : (wrongStart ?? complaintAboutEnd(how['to'], after));
    if (complaint) throw failedCheck('condition', paragraphs(complaint, bothValues(before, after)));
  };
}

function bothValues(before: unknown, after: unknown): string {
  // A snapshot prints its getters.
  return `  before: ${show(before, 200)}\n  after:  ${show(snapshotOrItself(after), 200)}`;
}

function snapshotOrItself(value: unknown): unknown {
  try {
    return snapshot(value);
  } catch {
    return value;
  }
}

function complaintAboutStart(how: { from?: unknown; to?: unknown }, before: unknown): string | undefined {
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

function complaintAboutEnd(to: unknown, after: unknown): string | undefined {
  const difference = differenceOf(to, after);
  return difference && `Expected a change to ${show(to)}, but ${describeDifference('the value', difference)}.`;
}

function complaintAboutStep(by: unknown, before: unknown, after: unknown): string | undefined {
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

function* checkPredicate(
  predicate: AnyFunction,
  before: unknown,
  earlier: Earlier | undefined,
  after: unknown,
  [vars]: readonly unknown[],
): Steps {
  const untouched = snapshotOrItself(after);
  let miss = yield* attempt(predicate, [earlier?.value, after, vars]);
  // A predicate that edits its `before` has then edited `after` too, so it is asked again with two separate copies.
  if (!earlier?.isIntact()) miss = yield* attempt(predicate, [before, untouched, vars]);
  if (!miss) return;
  const error = errorOf(miss);
  const message = paragraphs(
    'The value did not change as expected.',
    bothValues(before, untouched),
    indent(describeError(error)),
  );
  throw Object.assign(failedCheck('condition', message), comparedBy(error));
}
