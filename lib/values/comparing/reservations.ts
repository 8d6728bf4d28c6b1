import { type Doubt, raise } from '../../context/doubts.js';
import { processWide } from '../../support/process-wide.js';

const state = processWide('reservations', () => ({ held: undefined as Doubt[] | undefined }));

/** A doubt about one part of a match. It matters only if the whole matches. */
export function reserve(doubt: Doubt): void {
  if (state.held) state.held.push(doubt);
  else raise(doubt);
}

/** What `compare` gives, and the reservations that it had. */
export function withReservations<T>(compare: () => T): [T, Doubt[]] {
  const outer = state.held;
  const held: Doubt[] = (state.held = []);
  try {
    return [compare(), held];
  } finally {
    state.held = outer;
  }
}

export function keepReservationsIf<T>(isMatch: (outcome: T) => boolean, compare: () => T): T {
  const [outcome, held] = withReservations(compare);
  if (held.length > 0 && isMatch(outcome)) held.forEach(reserve);
  return outcome;
}
