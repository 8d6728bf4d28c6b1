import { activeIteration, recordMisuse, type RunningIteration } from '../context/current.js';
import { failedCheck } from '../model/errors.js';
import { getOrCreate } from '../support/collections.js';
import type { Matcher } from '../values/matcher-types.js';
import { createMatcher } from '../values/matcher.js';
import { MATCHER_PROTOTYPE } from './sinon/matcher-bridge.js';

/**
 * A matcher that keeps the arguments that it matched.
 *
 * @example const sent: Capture<string> = capture<string>();
 */
export interface Capture<T> extends Matcher<T> {
  /** The last of `values`. */
  readonly value: T;
  /** The arguments of the calls that its interaction took in this iteration, by reference. Reading this fails if there are none. */
  readonly values: readonly T[];
}

/** The values of one capture. Tests may share a capture, so each iteration has its own list. */
class CapturedValues {
  readonly #byIteration = new WeakMap<RunningIteration, unknown[]>();
  readonly #outsideIterations: unknown[] = [];
  readonly #seenCalls = new WeakSet<object>();

  /** Several declarations that have this capture may match one call. Only the first of them adds its value. */
  add(value: unknown, call: object): void {
    if (this.#seenCalls.has(call)) return;
    this.#seenCalls.add(call);
    this.#currentList().push(value);
  }

  read(): unknown[] {
    const values = this.#currentList();
    if (values.length > 0) return [...values];
    throw failedCheck(
      'condition',
      'The capture holds nothing, as no interaction that has it took a call in this iteration. Pass it to on(...), and read it after the when.',
    );
  }

  #currentList(): unknown[] {
    const run = activeIteration();
    return run ? getOrCreate(this.#byIteration, run, () => []) : this.#outsideIterations;
  }
}

/**
 * While a call is compared with a pattern, this maps each capture to the argument that it has matched. At any other time it
 * is `undefined`. A capture cannot keep its argument at once, because another argument may differ, or another interaction
 * may take the call.
 */
let pending: Map<CapturedValues, unknown> | undefined;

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
  const captured = new CapturedValues();
  const decide = (value: unknown): true => {
    if (!pending) throw recordMisuse('capture() works only as an argument in on(...). For any value elsewhere, use _.');
    pending.set(captured, value);
    return true;
  };
  const prototype = Object.create(MATCHER_PROTOTYPE, {
    values: { get: () => captured.read() },
    value: { get: () => captured.read().at(-1) },
  }) as object;
  return createMatcher(() => 'capture()', decide, prototype) as never;
}

/**
 * Runs a comparison in which captures are allowed. The captures keep what they matched only if `keepCaptured` is called
 * afterwards.
 */
export function withCaptures<T>(compare: () => T): { result: T; keepCaptured: (call: object) => void } {
  const matched = new Map<CapturedValues, unknown>();
  const keepCaptured = (call: object): void => {
    for (const [captured, value] of matched) captured.add(value, call);
  };

  const outer = pending;
  pending = matched;
  try {
    return { result: compare(), keepCaptured };
  } finally {
    pending = outer;
  }
}
