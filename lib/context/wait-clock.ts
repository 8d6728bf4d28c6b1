// The clock on which `within` and `eventually` wait. It is the real one, unless an add-on has given the iteration its own.

import { sleep, testTime } from '../support/clock.js';

/** One wait, which looks again and again whether something has happened. */
export interface ClockWait {
  /** Virtual time costs nothing, and passes only when no code can run. */
  readonly isVirtual: boolean;
  /** The milliseconds since the wait began. */
  elapsed(): number;
  /**
   * Whether waiting until `ms` have elapsed can show nothing more. That is also so if an open socket has held a virtual clock for
   * that long in real time, and no timer is due before the end.
   */
  hasWaitedOut(ms: number): boolean;
  /**
   * Resolves when it is time to look again. On the real clock that is after `interval`. A virtual clock goes straight to the
   * next moment at which something happens, but no further than `longest`.
   */
  pause(times: { readonly interval: number; readonly longest: number }): Promise<void>;
}

export interface IterationClock {
  /** It is `undefined` if the test moves the clock by itself. Waits are then real. */
  readonly startWait: (() => ClockWait) | undefined;
  /** In milliseconds. It is `Infinity` if no timer is pending. */
  timeToNextTimer(): number;
  /** Says how things stand now, for the message of a failure. */
  describe(): string;
}

/** `clock` is that of the calling iteration, if it has one. */
export function startWait(clock: IterationClock | undefined): ClockWait {
  if (clock?.startWait) return clock.startWait();
  const startedAt = testTime();
  return {
    isVirtual: false,
    elapsed: () => testTime() - startedAt,
    hasWaitedOut: (ms) => testTime() - startedAt >= ms,
    pause: ({ interval }) => sleep(interval),
  };
}

/** The fake timers that are installed, if there are any. sinon sets their clock as `clock` on each function that it replaces. */
export function installedFakeTimers(): unknown {
  type Faked = { clock?: unknown } | undefined;
  return (
    (globalThis.setTimeout as Faked)?.clock ??
    (globalThis.Date as Faked)?.clock ??
    (globalThis.setInterval as Faked)?.clock ??
    (globalThis.setImmediate as Faked)?.clock ??
    (process.hrtime as Faked)?.clock
  );
}

/** For a wait that has failed. Returns `undefined` unless fake timers have stood still during that wait. */
export function stoppedClockAdvice(clock: IterationClock | undefined): string | undefined {
  if (clock || installedFakeTimers() === undefined) return undefined;
  return 'Fake timers are installed, and this wait does not move them. With .use(fakeClock()) in their place, it does.';
}
