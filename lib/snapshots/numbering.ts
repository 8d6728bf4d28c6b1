import type { PollAttempt } from '../context/polling.js';
import { processWide } from '../support/process-wide.js';

const state = processWide('snapshotNumbers', () => ({
  counts: new WeakMap<object, Map<string, number>>(),
  /** By poll, the numbers that its attempts have taken so far. */
  taken: new WeakMap<object, Map<string, number>>(),
}));

function mapOf(maps: typeof state.counts, owner: object): Map<string, number> {
  return maps.get(owner) ?? (maps.set(owner, new Map()).get(owner) as Map<string, number>);
}

/** Which snapshot of that name this is since `start`, from 1. Every attempt of a poll gets the same numbers. */
export function nextNumber(name: string, start: object, attempt: PollAttempt | undefined): number {
  const counts = mapOf(state.counts, attempt ?? start);
  const count = (counts.get(name) ?? 0) + 1;
  counts.set(name, count);
  if (!attempt) return count;
  const [taken, place] = [mapOf(state.taken, attempt.poll), `${count} ${name}`];
  const number = taken.get(place) ?? nextNumber(name, start, attempt.outer);
  taken.set(place, number);
  return number;
}

/** What `nextNumber` would give outside a poll. */
export function peekNumber(name: string, start: object): number {
  return (state.counts.get(start)?.get(name) ?? 0) + 1;
}
