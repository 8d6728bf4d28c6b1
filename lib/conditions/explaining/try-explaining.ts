import { isInProbe, withoutCountingCalls } from '../../context/current.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { tracer } from '../../support/stderr.js';

const trace = tracer('conditions');

/**
 * Runs `work`, which only improves a message, in such a way that it cannot affect the test. The time and the calls on
 * doubles in `work` do not count. Returns `undefined` if `work` throws.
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
