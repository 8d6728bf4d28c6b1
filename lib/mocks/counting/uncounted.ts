// The doubts about calls that no count took, and that would have broken a limit.

import type { Doubt, DoubtName } from '../../model/doubt-names.js';
import type { Site } from '../../support/site.js';
import { describeDifference, onlyLookalike } from '../../values/comparing/describe-difference.js';
import { type Difference, doubtName } from '../../values/comparing/difference.js';
import type { Call } from '../declaring/double-state.js';
import type { Pattern } from '../declaring/pattern.js';

/** A rule that a call would have broken. */
export interface BrokenLimit {
  /** Such as `mailer.send(_), which expects no calls`. */
  readonly rule: string;
  readonly site: Site | undefined;
  /** Set for a `.never()`. */
  readonly isBan?: boolean;
  /** The `within` of the clause that declared it. */
  readonly within: number | undefined;
}

/** Makes the doubt about one call, once it is known which rule it would have broken. */
export type DoubtAbout = (limit: BrokenLimit) => Doubt | undefined;

function doubtAbout(name: DoubtName, explain: (rule: string) => string): DoubtAbout {
  return ({ rule, site }) => ({ name, site, message: () => explain(rule) });
}

/** `elapsed` is the time since the `when`'s own code ended. */
export function afterItsWhen(call: () => string, elapsed: number): DoubtAbout {
  const unwatched = doubtAbout(
    'late-call',
    (rule) =>
      `${call()} came after its when had ended, and would have broken ${rule}. Await that work in the when, or keep ` +
      'the when open with interactions(..., { within: ms }). If only the when matters, write { within: 0 }.',
  );
  const watchedTooBriefly = doubtAbout(
    'late-call',
    (rule) =>
      `${call()} came within the time given, but after the when had got the calls that it needed, and would have broken ` +
      `${rule}. Add noOtherCalls() to wait for all of that time. If later calls do not matter, give a shorter within.`,
  );
  return (limit) => {
    if (limit.within === undefined) return unwatched(limit);
    return elapsed < limit.within ? watchedTooBriefly(limit) : undefined;
  };
}

export function fromGiven(call: () => string): DoubtAbout {
  const doubt = doubtAbout(
    'late-call-from-given',
    (rule) =>
      `${call()} came after the when had ended, from work that a given started, and would have broken ${rule}. Keep the when ` +
      'open with interactions(..., { within: ms }). If only the when matters, write { within: 0 }.',
  );
  return (limit) =>
    (limit.isBan ?? limit.rule === 'noOtherCalls()') && limit.within === undefined ? doubt(limit) : undefined;
}

/** Why a call that missed a limit's pattern may have been meant by it, if it may. */
export function nearMissOf(pattern: Pattern, call: Call, text: () => () => string): DoubtAbout | undefined {
  if (pattern.isBare && pattern.concerns(call)) {
    return doubtAbout(
      'ban-without-arguments',
      (rule) =>
        `${text()()} got past ${rule}, which is only about a call with no arguments. For any call, pass anyArgs. If this one is ` +
        'allowed, declare it with .anyTimes().',
    );
  }
  const found = pattern.lookalikeIn(call);
  const why = found && onlyLookalike(found.subject, found.difference);
  return found && doubtAbout('lookalike', (rule) => `${text()()} got past ${rule}, ${why}`);
}

export function afterItsIteration(call: () => string): DoubtAbout {
  return doubtAbout(
    'call-after-iteration',
    (rule) =>
      `${call()} came after its iteration had ended, and would have broken ${rule}. Wait for that work, or stop it in ` +
      "cleanup. If it does not matter, add .leftoverCalls('ignore') to the feature.",
  );
}

export function fromEarlierIteration(call: () => string, starter: string): DoubtAbout {
  return doubtAbout(
    'leftover-call',
    (rule) =>
      `${call()} was not counted, as it came from code that "${starter}" left running, but would have broken ${rule}. ` +
      "To count such calls, add .leftoverCalls('count') to the feature or its spec; to leave them out, .leftoverCalls('ignore').",
  );
}

/** `subject` names the argument in which `difference` lies. */
export function nearlyMatching(call: () => string, subject: string, difference: Difference): DoubtAbout {
  // Now, before the subject can change the argument.
  const why = describeDifference(subject, difference);
  return difference.unsure
    ? doubtAbout(doubtName(difference.unsure), (rule) => `${call()} got past ${rule}, because ${why}.`)
    : doubtAbout(
        'undefined-argument',
        (rule) =>
          `${call()} got past ${rule}, only because ${why}. Declare that form too: with .never() to forbid it, or ` +
          '.anyTimes() to allow it.',
      );
}
