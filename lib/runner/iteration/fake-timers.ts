import type { RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { perRun } from '../../context/run.js';
import type { FeatureModel } from '../../model/feature-model.js';
import { hasMethod } from '../../support/type-guards.js';
import { counted } from '../../support/words.js';

interface Leak {
  readonly clock: unknown;
  readonly run: RunningIteration;
  readonly feature: FeatureModel;
}

const last = perRun(() => ({ leak: undefined as Leak | undefined }));

/** The fake clock that is installed, if one is. sinon hangs it on each function that it replaces. */
export function fakeClock(): unknown {
  type Faked = { clock?: unknown } | undefined;
  return (
    (globalThis.setTimeout as Faked)?.clock ??
    (globalThis.Date as Faked)?.clock ??
    (globalThis.setInterval as Faked)?.clock ??
    (globalThis.setImmediate as Faked)?.clock ??
    (process.hrtime as Faked)?.clock
  );
}

/** Notes a clock that an iteration installed and did not restore. A later hook or cleanupSpec may still do that. */
export function noteFakeTimers(before: unknown, run: RunningIteration, feature: FeatureModel): boolean {
  const clock = fakeClock();
  if (clock === undefined || clock === before) return false;
  last().leak = { clock, run, feature };
  return true;
}

/** Raises the doubt if that clock is still there for `next`, or at the end. */
export function checkFakeTimers(next?: FeatureModel): void {
  const { leak } = last();
  if (!leak || leak.feature === next) return;
  last().leak = undefined;
  if (fakeClock() !== leak.clock) return;
  const message = (): string =>
    `"${leak.feature.info.name}" left fake timers installed, so the tests after it run on a stopped clock. ` +
    'Use iteration.sandbox.useFakeTimers(), which is restored. If they are to be shared, install them in setupSpec or a hook.';
  raiseDoubt({ name: 'fake-timers', site: leak.feature.site, message }, leak.run);
}

/** For a timeout, where more time would not help. */
export function fakeTimersAdvice(): string | undefined {
  const clock = fakeClock();
  const waiting = hasMethod(clock, 'countTimers') ? Number(clock.countTimers()) : 0;
  return waiting > 0
    ? `Fake timers are installed, with ${counted(waiting, 'timer')} still waiting. Advance the clock, as with await clock.tickAsync(ms).`
    : undefined;
}
