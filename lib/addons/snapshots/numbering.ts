import type { PollAttempt } from '../../context/polling.js';
import { getOrCreate } from '../../support/collections.js';

/** By the start of a test, or by an attempt of a poll. */
const countsSince = new WeakMap<object, Map<string, number>>();
/** By poll, the numbers that its attempts have taken so far. */
const takenIn = new WeakMap<object, Map<string, number>>();

/** Which snapshot of that name this is since `start`, from 1. Every attempt of a poll gets the same numbers. */
export function nextNumber(name: string, start: object, attempt: PollAttempt | undefined): number {
  const counts = getOrCreate(countsSince, attempt ?? start, () => new Map());
  const count = (counts.get(name) ?? 0) + 1;
  counts.set(name, count);
  if (!attempt) return count;
  const taken = getOrCreate(takenIn, attempt.poll, () => new Map());
  return getOrCreate(taken, `${count} ${name}`, () => nextNumber(name, start, attempt.outer));
}

/** What `nextNumber` would give outside a poll. */
export function peekNumber(name: string, start: object): number {
  return (countsSince.get(start)?.get(name) ?? 0) + 1;
}
