import { activeIteration, recordMisuse } from '../context/current.js';
import { failedCheck } from '../model/errors.js';
import { getOrCreate } from '../support/collections.js';
import type { Matcher } from '../values/matcher-types.js';
import { createMatcher } from '../values/matcher.js';
import { SINON_MATCHER } from './doubles/sinon.js';

/**
 * A matcher that keeps the arguments that it matched.
 *
 * @example const sent: Capture<string> = capture<string>();
 */
export interface Capture<T> extends Matcher<T> {
  /** The last of `values`. */
  readonly value: T;
  /** What its interaction took in this iteration, by reference. Reading it fails if there is none. */
  readonly values: readonly T[];
}

type Keep = (value: unknown) => void;

/** While a call is held against a declaration, what each capture in that has seen. */
let seen: Map<Keep, unknown> | undefined;

/**
 * Matches any one argument of an interaction, and keeps it for a later condition.
 *
 * @example
 * .given(() => ({ mail: capture<Mail>() }))
 * .when(...)
 * .then(interactions(({ mailer, mail }) => on(mailer).send(mail)))
 * .and(({ mail }) => mail.value.to === 'ann')
 */
export function capture<T>(): Capture<T> {
  const [byIteration, outside] = [new WeakMap<object, unknown[]>(), {}];
  const own = (): unknown[] => getOrCreate(byIteration, activeIteration() ?? outside, () => []);
  const keep: Keep = (value) => own().push(value);
  const values = (): unknown[] => {
    if (own().length > 0) return [...own()];
    throw failedCheck(
      'condition',
      'The capture holds nothing, as no interaction that has it took a call in this iteration. Pass it to on(...), and read it after the when.',
    );
  };
  const decide = (value: unknown): true => {
    if (!seen) throw recordMisuse('capture() works only as an argument in on(...). For any value elsewhere, use _.');
    seen.set(keep, value);
    return true;
  };
  const members = { values: { get: values }, value: { get: () => values().at(-1) } };
  return createMatcher(() => 'capture()', decide, Object.create(SINON_MATCHER, members) as object) as never;
}

/** What `match` gives, and the function that lets the captures in it keep what they saw. */
export function capturing<T>(match: () => T): [T, keep: () => void] {
  const outer = seen;
  const own = (seen = new Map<Keep, unknown>());
  try {
    return [match(), () => own.forEach((value, keep) => keep(value))];
  } finally {
    seen = outer;
  }
}
