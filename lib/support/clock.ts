import { shared } from './shared.js';

/** The real timers, taken before any test can install fake ones. */
export const clock = shared('clock', () => ({
  setTimeout: globalThis.setTimeout,
  clearTimeout: globalThis.clearTimeout,
  setImmediate: globalThis.setImmediate,
  now: process.uptime.bind(process),
}));

/** Milliseconds on a steady clock. */
export function now(): number {
  return clock.now() * 1000;
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => clock.setTimeout(resolve, ms));
}
