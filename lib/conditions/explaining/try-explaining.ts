import { isInProbe, withoutCountingCalls } from '../../context/current.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { tracer } from '../../support/stderr.js';

const trace = tracer('conditions');

/**
 * Runs work that only improves a message, so that it cannot affect the test. Its time and its calls on doubles do not
 * count, and if it throws, this returns `undefined`.
 */
export function tryExplaining<Result>(work: () => Result): Result | undefined {
  // No one reads the failure of a probe, so the work would be wasted.
  if (isInProbe()) return undefined;
  try {
    return excludedFromTimeout(() => withoutCountingCalls(work));
  } catch (error) {
    trace?.('no diagram: %O', error);
    return undefined;
  }
}
