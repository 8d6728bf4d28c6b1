// Mocha does not wait for an async describe(). So a worker, or a run with --exit, could end before such a callback has
// declared its features, and nobody would notice that they never ran. This file watches those callbacks, and waits for
// them.

import { applyPatch } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { nextTurn, now, sleep } from '../../support/clock.js';
import { sourceOf } from '../../support/function-source.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { formatNumber } from '../../support/words.js';
import { openSuites } from '../internals/insertion-point.js';
import type { Suite } from '../mocha-types.js';

// Both are in milliseconds.
const DEFAULT_WAIT = 2000;
const POLL_INTERVAL = 5;

/** Matches source in which a declaration follows a wait, such as `await setUp(); feature('…')`. */
const DECLARATION_AFTER_WAIT = /\b(?:await|yield|then)\b[^]*\b(?:feature|spec|describe|it)\b/;

/** The callbacks whose promises have not settled, keyed by their suites. */
const unsettledCallbacks = perRun(() => new Map<Suite, AnyFunction>());
/** Our own replacements for `describe`, which must not be wrapped again. */
const describeProxies = new WeakSet<object>();

/** Replaces `describe` and its aliases for the file that is loading, to notice each callback that returns a promise. */
export function watchSuiteCallbacks(): void {
  for (const name of ['describe', 'context', 'suite']) applyPatch('describe', globalThis, wrapDescribe, name);
}

function wrapDescribe(describe: AnyFunction): AnyFunction {
  if (describeProxies.has(describe)) return describe;
  const proxy = new Proxy(describe, {
    apply(_describe, receiver, args: unknown[]) {
      const wrappedArgs = args.map((arg) => (isFunction(arg) ? wrapCallback(arg) : arg));
      return Reflect.apply(describe, receiver, wrappedArgs);
    },
    get(_describe, key) {
      const member: unknown = Reflect.get(describe, key);
      return key === 'only' && isFunction(member) ? wrapDescribe(member) : member;
    },
  });
  describeProxies.add(proxy);
  return proxy;
}

function wrapCallback(callback: AnyFunction): unknown {
  return function (this: Suite, ...args: unknown[]): unknown {
    let returned: unknown;
    try {
      // Another tool's `describe` may pass no suite as `this`, and a WeakSet takes only objects.
      openSuites.add(Object(this) as Suite);
      returned = callback.apply(this, args);
    } finally {
      openSuites.delete(this);
    }
    // Only a real promise counts, since a feature's builder has a then() too.
    if (returned instanceof Promise) trackUntilSettled(this, callback, returned);
    return returned;
  };
}

function trackUntilSettled(suite: Suite, callback: AnyFunction, promise: Promise<unknown>): void {
  const callbacks = unsettledCallbacks();
  callbacks.set(suite, callback);
  void promise.catch((error: unknown) => failCallback(suite, error)).finally(() => callbacks.delete(suite));
}

function failCallback(suite: Suite, error: unknown): void {
  const activity = createActivity('describe', `the async callback of describe("${suite.title}")`);
  addLateFailure(failureOf(error, activity));
}

/** How many milliseconds to wait for declarations that come late. */
export function lateDeclarationTimeout(root: Suite): number {
  return root.timeout() || DEFAULT_WAIT;
}

async function waitWhile(isBusy: () => boolean, limit: number): Promise<void> {
  const start = now();
  while (isBusy() && now() - start < limit) {
    // Node lists the timer of `sleep` as active until the next turn, and `isBusy` must not count that timer as leftover
    // work.
    await sleep(POLL_INTERVAL).then(nextTurn);
  }
}

/** Waits for timers and file reads, which may still declare a feature, call a double or throw. */
export function awaitLeftoverWork(limit: number): Promise<void> {
  return waitWhile(hasTimerOrFileRequest, limit);
}

function hasTimerOrFileRequest(): boolean {
  return process.getActiveResourcesInfo().some((type) => type.startsWith('Timeout') || type.startsWith('FSReq'));
}

/**
 * Waits, for at most the run's timeout, for the async callbacks that may still declare something. Each such callback
 * that has not finished by then fails the run.
 */
export async function awaitDeclarations(root: Suite): Promise<void> {
  const limit = lateDeclarationTimeout(root);
  await waitWhile(() => suitesThatMayDeclareMore().length > 0, limit);
  for (const suite of suitesThatMayDeclareMore()) {
    const message =
      `It had not finished ${formatNumber(limit)} ms after the last test, so whatever it still declares never runs. ` +
      'Await at the top level of the file, and keep describe() synchronous.';
    failCallback(suite, misuse(message));
  }
  unsettledCallbacks().clear();
}

function suitesThatMayDeclareMore(): Suite[] {
  const suites: Suite[] = [];
  for (const [suite, callback] of unsettledCallbacks()) {
    const isEmpty = suite.tests.length === 0 && suite.suites.length === 0;
    if (isEmpty || DECLARATION_AFTER_WAIT.test(sourceOf(callback))) suites.push(suite);
  }
  return suites;
}
