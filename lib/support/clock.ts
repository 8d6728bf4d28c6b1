// The real clock. Fake timers do not affect it, because the build replaces `setTimeout`, `process.uptime` and the like
// with the originals that built-ins.ts keeps.

import { tryOr } from './functions.js';

/** The longest delay that `setTimeout` accepts, in milliseconds. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** The milliseconds that have been spent in `excludedFromTimeout`. */
let excludedTime = 0;

/** Milliseconds on a clock that never goes back. */
export function now(): number {
  return process.uptime() * 1000;
}

/** The milliseconds of CPU time that this process has used. */
export function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The clock for timeouts and durations. It is like `now`, but stands still during `excludedFromTimeout`. */
export function testTime(): number {
  return now() - excludedTime;
}

/** Runs slow work of the library's own, such as loading a package, which must not use up a test's time. */
export function excludedFromTimeout<T>(work: () => T): T {
  const start = testTime();
  try {
    return work();
  } finally {
    // This sets `testTime()` back to `start`, which is also right for nested calls.
    excludedTime = now() - start;
  }
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Waits for one turn of the event loop. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Whether Node's inspector is listening. If so, a test may have stood at a breakpoint, and must not time out. */
export function isDebugged(): boolean {
  return tryOr(() => process.getBuiltinModule('node:inspector').url() !== undefined, false);
}

/** Waits for `work` for at most `ms`, and returns whether it has settled. */
export function settlesWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), ms);
    const onSettled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(onSettled, onSettled);
  });
}
