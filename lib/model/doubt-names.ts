import type { Site } from '../support/site.js';

/**
 * Every doubt, with the least `strict` that fails on it. No name is ever removed. A new case gets a new name, and `'all'`,
 * since users have `strict: true` in their set-up and an upgrade must not fail them.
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
  'unanswered-mock': true,
  'unanswered-in-helper': 'all',
  'equal-copy': true,
  'early-check': true,
  // Only a run that asks for it can raise it.
  'idle-when': true,
  'always-true': 'all',
  'value-as-message': 'all',
  'swallowed-failure': 'all',
  'both-undefined': 'all',
  'nothing-checked': 'all',
  'check-in-action': 'all',
  'thrown-by-typo': 'all',
  // Comparing.
  'cannot-tell': true,
  'matcher-threw': true,
  'private-field': true,
  'empty-like': 'all',
  lookalike: 'all',
  // Calls.
  'undefined-argument': true,
  'ban-without-arguments': 'all',
  'ban-through-method': 'all',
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
  /** Doubts of one name at one place are told once, unless this tells them apart. */
  readonly variant?: string;
  /** By default, the block that is running. */
  readonly site?: Site | undefined;
  /** What happened, the fix, and how to say that it is meant. */
  message(): string;
}
