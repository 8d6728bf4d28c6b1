// Numbers the snapshots of a test. A key ends with that number: 1 for the first snapshot with a name, 2 for the second,
// and so on. Snapshots without a name are counted under the empty name.
//
// `eventually` runs its condition many times. All the attempts of one such poll must get the same numbers.

import type { PollAttempt } from '../../context/polling.js';
import { getOrCreate } from '../../support/collections.js';

/** How many snapshots of each name a scope has had. A scope is one execution of a test, or one attempt of a poll. */
const countsByScope = new WeakMap<object, Map<string, number>>();
/**
 * The numbers that each poll has reserved. The inner key `2 cart` stands for an attempt's second snapshot named `cart`.
 */
const reservedByPoll = new WeakMap<object, Map<string, number>>();

/** `execution` stands for this one execution of the test. `attempt` is set only inside `eventually`. */
export function takeNextNumber(name: string, execution: object, attempt: PollAttempt | undefined): number {
  if (!attempt) return incrementCount(execution, name);

  const countInAttempt = incrementCount(attempt, name);
  const reserved = getOrCreate(reservedByPoll, attempt.poll, () => new Map());
  // The first attempt to reach this snapshot reserves a number, as if the call were outside the poll. Later attempts
  // reuse that number.
  return getOrCreate(reserved, `${countInAttempt} ${name}`, () => takeNextNumber(name, execution, attempt.outer));
}

/** Returns the number that `takeNextNumber` would return outside a poll, without taking it. */
export function peekNextNumber(name: string, execution: object): number {
  const count = countsByScope.get(execution)?.get(name) ?? 0;
  return count + 1;
}

function incrementCount(scope: object, name: string): number {
  const counts = getOrCreate(countsByScope, scope, () => new Map());
  const count = (counts.get(name) ?? 0) + 1;
  counts.set(name, count);
  return count;
}
