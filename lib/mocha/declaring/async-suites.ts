// Mocha does not wait for an async describe(). A worker, or a run with --exit, would end before its features came.

import { wrap } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure } from '../../runner/failures/late-failures.js';
import { nextTurn, now, sleep } from '../../support/clock.js';
import { sourceOf } from '../../support/function-source.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { grouped } from '../../support/words.js';
import { openSuites } from '../internals/insertion-point.js';
import type { Suite } from '../mocha-types.js';

const DEFAULT_WAIT = 2000;
const POLL = 5;
const DECLARES_LATE = /\b(?:await|yield|then)\b[^]*\b(?:feature|spec|describe|it)\b/;

/** The callbacks whose promises have not settled. */
const unsettled = perRun(() => new Map<Suite, AnyFunction>());
const watchers = new WeakSet<object>();

/** Makes the globals of the file that is loading note each callback that gives a promise. */
export function watchSuiteCallbacks(): void {
  for (const name of ['describe', 'context', 'suite']) wrap('describe', globalThis, watching, name);
}

function watching(declare: AnyFunction): AnyFunction {
  if (watchers.has(declare)) return declare;
  const watcher = new Proxy(declare, {
    apply: (_declare, receiver, args: unknown[]) => Reflect.apply(declare, receiver, args.map(noting)),
    get: (_declare, key) => {
      const member: unknown = Reflect.get(declare, key);
      return key === 'only' && isFunction(member) ? watching(member) : member;
    },
  });
  watchers.add(watcher);
  return watcher;
}

function noting(callback: unknown): unknown {
  if (!isFunction(callback)) return callback;
  return function (this: Suite, ...args: unknown[]): unknown {
    let given: unknown;
    try {
      openSuites.add(Object(this) as Suite);
      given = callback.apply(this, args);
    } finally {
      openSuites.delete(this);
    }
    // A builder has a then() too.
    if (!(given instanceof Promise)) return given;
    const callbacks = unsettled().set(this, callback);
    void given.catch((error: unknown) => fail(this, error)).finally(() => callbacks.delete(this));
    return given;
  };
}

function fail(suite: Suite, error: unknown): void {
  addLateFailure(failureOf(error, createActivity('describe', `the async callback of describe("${suite.title}")`)));
}

export function patienceOf(root: Suite): number {
  return root.timeout() || DEFAULT_WAIT;
}

async function waitWhile(isBusy: () => boolean, limit: number): Promise<void> {
  // The immediate lets go of the timer that woke this loop, which would count as work.
  for (const start = now(); isBusy() && now() - start < limit;) await sleep(POLL).then(nextTurn);
}

/** Waits for timers and file reads, which may still declare a feature, call a double or throw. */
export function awaitLeftoverWork(limit: number): Promise<void> {
  return waitWhile(() => process.getActiveResourcesInfo().some((type) => /^(?:Timeout|FSReq)/.test(type)), limit);
}

/** Waits, for at most the run's timeout, for the async callbacks that may still declare something. */
export async function awaitDeclarations(root: Suite): Promise<void> {
  const limit = patienceOf(root);
  const unfinished = (): Suite[] =>
    [...unsettled()].flatMap(([suite, callback]) =>
      suite.tests.length + suite.suites.length === 0 || DECLARES_LATE.test(sourceOf(callback)) ? suite : [],
    );
  await waitWhile(() => unfinished().length > 0, limit);
  for (const suite of unfinished()) {
    const message =
      `It had not finished ${grouped(limit)} ms after the last test, so whatever it still declares never runs. ` +
      'Await at the top level of the file, and keep describe() synchronous.';
    fail(suite, misuse(message));
  }
  unsettled().clear();
}
