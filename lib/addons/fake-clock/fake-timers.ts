// The functions that stand in for Node's timers. A module that loads during an iteration may keep one of them for good. So
// each asks at every call which clock is in use, and falls back to the real function.

import timers from 'node:timers';
import timersPromises from 'node:timers/promises';
import { noop } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import type { FakeTime } from './fake-time.js';

interface TimerOptions {
  readonly signal?: AbortSignal | undefined;
}

/** sinon numbers its timers from here, and Node numbers its own from 1. */
const FIRST_FAKE_ID = 1e12;

const real = {
  setTimeout: timers.setTimeout,
  setInterval: timers.setInterval,
  sleep: timersPromises.setTimeout,
  ticks: timersPromises.setInterval,
  timeoutSignal: AbortSignal.timeout.bind(AbortSignal),
};

let currentTime: FakeTime | undefined;

export function setCurrentTime(time: FakeTime | undefined): void {
  currentTime = time;
}

export function fakeSetTimeout(callback: unknown, delay?: number, ...args: unknown[]): unknown {
  // Node's own function has the right error for a wrong callback.
  if (!currentTime || !isFunction(callback)) return real.setTimeout(callback as AnyFunction, delay, ...args);
  return currentTime.setTimer('setTimeout', fakeSetTimeout, callback, delay, args);
}
Object.defineProperty(fakeSetTimeout, Symbol.for('nodejs.util.promisify.custom'), { value: fakeSleep });

export function fakeSetInterval(callback: unknown, delay?: number, ...args: unknown[]): unknown {
  if (!currentTime || !isFunction(callback)) return real.setInterval(callback as AnyFunction, delay, ...args);
  // As in Node, an interval is at least 1 ms. With 0, time could never pass.
  return currentTime.setTimer('setInterval', fakeSetInterval, callback, Math.max(Number(delay) || 1, 1), args);
}

/** It stands in for `clearInterval` too. A timer that was set before the clock started is a real one. */
export function fakeClearTimeout(timer: unknown): void {
  const isFake = Number(timer) >= FIRST_FAKE_ID;
  if (isFake) currentTime?.clearTimer(timer);
  else clearTimeout(timer as NodeJS.Timeout);
}

/** It stands in for `setTimeout` of `node:timers/promises`. */
export function fakeSleep(delay?: number, value?: unknown, options?: TimerOptions): Promise<unknown> {
  if (!currentTime) return real.sleep(delay, value, options);
  const signal = options?.signal;
  if (signal?.aborted) return Promise.reject(abortError(signal));
  return new Promise((resolve, reject) => {
    const timer = fakeSetTimeout(() => {
      signal?.removeEventListener('abort', onAbort);
      resolve(value);
    }, delay);
    function onAbort(): void {
      fakeClearTimeout(timer);
      reject(abortError(signal as AbortSignal));
    }
    signal?.addEventListener('abort', onAbort, { once: true });
  });
}

/** It stands in for `scheduler.wait` of `node:timers/promises`. */
export function fakeWait(delay?: number, options?: TimerOptions): Promise<unknown> {
  return fakeSleep(delay, undefined, options);
}

/** It stands in for `setInterval` of `node:timers/promises`. As there, the ticks that a slow loop has missed are kept. */
export async function* fakeTicks(delay?: number, value?: unknown, options?: TimerOptions): AsyncGenerator<unknown> {
  if (!currentTime) return yield* real.ticks(delay, value, options);
  const signal = options?.signal;
  let waitingTicks = 0;
  let wake = noop;
  const nextTick = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
    });
  const onAbort = (): void => wake();
  const timer = fakeSetInterval(() => {
    waitingTicks++;
    wake();
  }, delay);
  signal?.addEventListener('abort', onAbort);
  try {
    while (!signal?.aborted) {
      if (waitingTicks === 0) await nextTick();
      for (; waitingTicks > 0; waitingTicks--) yield value;
    }
    throw abortError(signal);
  } finally {
    fakeClearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
  }
}

/** It stands in for `AbortSignal.timeout`. */
export function fakeTimeoutSignal(delay: number): AbortSignal {
  const isValid = Number.isInteger(delay) && delay >= 0;
  if (!currentTime || !isValid) return real.timeoutSignal(delay);
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(new DOMException('The operation was aborted due to timeout', 'TimeoutError'));
  fakeSetTimeout(abort, delay);
  return controller.signal;
}

/** Node does not export the class of this error. */
function abortError({ reason }: AbortSignal): Error {
  const error = new Error('The operation was aborted', { cause: reason });
  return Object.assign(error, { name: 'AbortError', code: 'ABORT_ERR' });
}
