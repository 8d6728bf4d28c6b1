import { tryOr } from './functions.js';

// The real clock. The timers and `process.uptime` are those of built-ins.ts, which fake timers do not reach.

export const LONGEST_TIMER = 2 ** 31 - 1;

let excused = 0;

/** Milliseconds on a steady clock. */
export function now(): number {
  return process.uptime() * 1000;
}

/** The milliseconds for which this process has had a processor. */
export function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Like `now`, but it stands still during the library's own slow work, which must not use up a test's time. */
export function testTime(): number {
  return now() - excused;
}

export function excludedFromTimeout<T>(work: () => T): T {
  const start = testTime();
  try {
    return work();
  } finally {
    excused = now() - start;
  }
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Whether a debugger may have stopped the process, which is not the test's time. */
export function isDebugged(): boolean {
  return tryOr(() => process.getBuiltinModule('node:inspector').url() !== undefined, false);
}
