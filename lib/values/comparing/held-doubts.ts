import { type Doubt, raise } from '../../context/doubts.js';

let holding: Doubt[] | undefined;

/** A doubt about one part of a match. It matters only if the whole matches. */
export function raiseIfMatched(doubt: Doubt): void {
  if (holding) holding.push(doubt);
  else raise(doubt);
}

/** What `compare` gives, and the doubts that it had. */
export function holdingDoubts<T>(compare: () => T): [T, Doubt[]] {
  const outer = holding;
  const held: Doubt[] = (holding = []);
  try {
    return [compare(), held];
  } finally {
    holding = outer;
  }
}

export function keepingDoubtsIf<T>(isMatch: (outcome: T) => boolean, compare: () => T): T {
  const [outcome, held] = holdingDoubts(compare);
  if (held.length > 0 && isMatch(outcome)) held.forEach(raiseIfMatched);
  return outcome;
}
