// Notices fake timers that an iteration leaves installed, which would stop the clock for the tests after it.

import type { RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { perRun } from '../../context/run.js';
import { installedFakeTimers } from '../../context/wait-clock.js';
import type { FeatureModel } from '../../model/feature-model.js';
import { hasMethod } from '../../support/type-guards.js';
import { pluralize } from '../../support/words.js';

interface Leak {
  readonly clock: unknown;
  readonly run: RunningIteration;
  readonly feature: FeatureModel;
}

/**
 * A leak is a fake clock that an iteration has left installed. This holds the latest leak, until it has been checked.
 */
const pending = perRun(() => ({ leak: undefined as Leak | undefined }));

/**
 * Notes a clock that an iteration has installed and not restored, and returns whether there is such a clock. It raises
 * no doubt yet, as a later hook or `cleanupSpec` may still restore the clock.
 */
export function noteFakeTimers(clockBefore: unknown, run: RunningIteration, feature: FeatureModel): boolean {
  const clock = installedFakeTimers();
  if (clock === undefined || clock === clockBefore) return false;
  pending().leak = { clock, run, feature };
  return true;
}

/**
 * Raises the doubt if the noted clock is still installed. It is called before each iteration, with the feature of that
 * iteration. It is called with no feature once nothing is left that could restore the clock.
 */
export function checkFakeTimers(nextFeature?: FeatureModel): void {
  const { leak } = pending();
  // The rows of one feature may share a clock.
  if (!leak || leak.feature === nextFeature) return;
  pending().leak = undefined;
  if (installedFakeTimers() !== leak.clock) return;
  const message = (): string =>
    `"${leak.feature.info.name}" left fake timers installed, so the tests after it run on a stopped clock. ` +
    'Use iteration.sandbox.useFakeTimers(), which is restored. If they are to be shared, install them in setupSpec or a hook.';
  raiseDoubt({ name: 'fake-timers', site: leak.feature.site, message }, leak.run);
}

/** The advice for a timeout that fake timers may have caused, where more time would not help. */
export function fakeTimersAdvice(): string | undefined {
  const clock = installedFakeTimers();
  const waiting = hasMethod(clock, 'countTimers') ? Number(clock.countTimers()) : 0;
  if (waiting > 0) {
    const timers = pluralize(waiting, 'timer');
    return `Fake timers are installed, with ${timers} still waiting. Advance the clock, as with await clock.tickAsync(ms).`;
  }
  return undefined;
}
