// Reading the time or a random number changes nothing, so V8 allows it while a condition is evaluated again. But the
// result would not be what the condition saw, and the diagram would show a wrong value. So those calls are blocked.

import { whileReplaced } from '../../context/patches.js';
import type { AnyFunction } from '../../support/type-guards.js';

let blockedCallCount = 0;

/**
 * The counter exists only to be changed. That is a side effect, so V8 stops the code that calls this function, and no
 * `catch` in that code can carry on.
 */
function block(): never {
  blockedCallCount++;
  throw new Error(`Chance ${blockedCallCount}`);
}

/** Runs `work` with `Date()`, `new Date()`, `Date.now()` and `Math.random()` blocked. `new Date(2020, 0)` still works. */
export function withoutTimeOrRandomness<T>(work: () => T): T {
  const currentDate = globalThis.Date;
  const blockingDate = new Proxy(currentDate, {
    apply: block,
    construct(_target, args: unknown[], newTarget) {
      if (args.length === 0) block();
      return Reflect.construct(currentDate, args, newTarget as AnyFunction) as object;
    },
  });
  return whileReplaced(
    [
      { patch: 'dateNow', holder: currentDate, value: block },
      { patch: 'random', holder: Math, value: block },
      { patch: 'date', holder: globalThis, value: blockingDate },
    ],
    work,
  );
}

/**
 * Whether `fn()` returns a different value each time. `withoutTimeOrRandomness` alone is not enough, because it
 * replaces these functions only during a guarded step. Between steps, the evaluation may get hold of the real function.
 */
export function isNondeterministic(fn: unknown): boolean {
  // The build would turn `process.uptime` into a bound copy, which is not the function that the user's code holds.
  const { hrtime, uptime } = process;
  const functions: unknown[] = [Date, Date.now, Math.random, performance.now, hrtime, hrtime.bigint, uptime];
  return functions.includes(fn);
}
