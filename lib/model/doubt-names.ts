import type { Site } from '../support/site.js';

/**
 * The name of every doubt. Its value is the lowest level of the setting `strict` at which the doubt fails a test:
 * `true` or `'all'`.
 *
 * No name is ever removed. A new kind of doubt gets a new name and the value `'all'`, because an upgrade must not fail
 * the tests of users who have `strict: true`.
 */
export const DOUBTS = {
  // Conditions.
  assignment: true,
  'dropped-answer': true,
  'unused-answer': 'all',
  'missing-answer': 'all',
  'dropped-assertion': true,
  'dropped-promise': 'all',
  'missing-await': 'all',
  'async-predicate': true,
  'promise-as-answer': 'all',
  'list-or-data': true,
  'inner-list': 'all',
  'promise-in-list': 'all',
  'nothing-holds': 'all',
  'nothing-found': 'all',
  'empty-collection': 'all',
  'unanswered-mock': true,
  'unanswered-in-helper': 'all',
  'equal-copy': true,
  'early-check': true,
  // This doubt is raised only under --probe=when, so `strict: true` can fail on it without surprising anyone.
  'idle-when': true,
  'always-true': 'all',
  'value-as-message': 'all',
  'swallowed-failure': 'all',
  'unread-step': 'all',
  'both-undefined': 'all',
  'nothing-checked': 'all',
  'check-in-action': 'all',
  'replaced-variable': 'all',
  'thrown-by-typo': 'all',
  // Comparing.
  'cannot-tell': true,
  'matcher-threw': true,
  'private-field': true,
  'empty-like': 'all',
  lookalike: 'all',
  'brief-snapshot': 'all',
  // Calls.
  'undefined-argument': true,
  'ban-without-arguments': 'all',
  'ban-through-method': 'all',
  'absent-method': 'all',
  'late-call': true,
  'late-call-from-given': 'all',
  'call-after-iteration': true,
  'leftover-call': true,
  'unseen-methods': true,
  'unseen-member': true,
  'double-in-data': 'all',
  // What tests share.
  'shared-history': 'all',
  'forgotten-calls': 'all',
  'hook-for-all-rows': 'all',
  'fake-timers': true,
  'stopped-clock': 'all',
  'listener-in-workers': 'all',
  // Data.
  'ambiguous-table': true,
  'ambiguous-file': true,
  'amounts-as-text': 'all',
  'arbitrary-in-table': true,
} as const satisfies Record<string, true | 'all'>;

/** The name of a doubt, as its message shows it. */
export type DoubtName = keyof typeof DOUBTS;

/** A sign that a passing test is wrong, though a correct one could look the same. */
export interface Doubt {
  readonly name: DoubtName;
  /** Doubts with the same name and place are printed only once, unless their variants differ. */
  readonly variant?: string;
  /** By default, the place of the block that is running. */
  readonly site?: Site | undefined;
  /** What happened, the fix, and how the user can say that the code is intended. */
  message(): string;
}
