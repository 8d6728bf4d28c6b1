// The doubts about calls that no count took, and that would have broken a limit.

import type { Doubt } from '../../context/doubts.js';
import type { Site } from '../../support/site.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import type { Difference } from '../../values/comparing/difference.js';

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

function doubtAbout(kind: string, explain: (rule: string) => string): DoubtAbout {
  return ({ rule, site }) => ({ kind, site, message: () => explain(rule) });
}

/** `elapsed` is the time since the `when`'s own code ended. */
export function afterItsWhen(call: () => string, elapsed: number): DoubtAbout {
  const unwatched = doubtAbout(
    'late call',
    (rule) =>
      `${call()} came after its when had ended, and would have broken ${rule}. Await that work in the when, or keep ` +
      'the when open with interactions(..., { within: ms }). If only the when matters, write { within: 0 }.',
  );
  const watchedTooBriefly = doubtAbout(
    'late call',
    (rule) =>
      `${call()} came within the time given, but after the when had got the calls that it needed, and would have broken ` +
      `${rule}. Add noOtherCalls() to wait for all of that time. If later calls do not matter, give a shorter within.`,
  );
  return (limit) => {
    if (limit.within === undefined) return unwatched(limit);
    return elapsed < limit.within ? watchedTooBriefly(limit) : undefined;
  };
}

export function afterItsIteration(call: () => string): DoubtAbout {
  return doubtAbout(
    'late call',
    (rule) =>
      `${call()} came after its iteration had ended, and would have broken ${rule}. Wait for that work, or stop it in ` +
      "cleanup. If it does not matter, add .leftoverCalls('ignore') to the feature.",
  );
}

export function fromEarlierIteration(call: () => string, starter: string): DoubtAbout {
  return doubtAbout(
    'leftover call',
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
    ? doubtAbout('cannot tell', (rule) => `${call()} got past ${rule}, because ${why}.`)
    : doubtAbout(
        'undefined',
        (rule) =>
          `${call()} got past ${rule}, only because ${why}. Declare that form too: with .never() to forbid it, or ` +
          '.anyTimes() to allow it.',
      );
}
