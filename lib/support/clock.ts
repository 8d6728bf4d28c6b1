import { processWide } from './process-wide.js';

export const LONGEST_TIMER = 2 ** 31 - 1;

/** The real timers, taken before any test can install fake ones. */
export const clock = processWide('clock', () => ({
  setTimeout: globalThis.setTimeout,
  clearTimeout: globalThis.clearTimeout,
  setImmediate: globalThis.setImmediate,
  clearImmediate: globalThis.clearImmediate,
  queueMicrotask: globalThis.queueMicrotask.bind(globalThis),
  now: process.uptime.bind(process),
  excused: 0,
}));

/** Milliseconds on a steady clock. */
export function now(): number {
  return clock.now() * 1000;
}

/** Like `now`, but it stands still during the library's own slow work, which must not use up a test's time. */
export function testTime(): number {
  return now() - clock.excused;
}

export function offTheClock<T>(work: () => T): T {
  const start = testTime();
  try {
    return work();
  } finally {
    clock.excused = now() - start;
  }
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => clock.setTimeout(resolve, ms));
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => clock.setImmediate(resolve));
}
