// A routine is a generator that is used in place of an async function. It writes `yield` in place of `await`:
//
//   function* load(): Routine<string> {
//     const text = yield readFile(path, 'utf8');
//     return yield* parse(text);
//   }
//
// Unlike an async function, it stays synchronous and cheap for as long as the user's code is synchronous. And `drive` can
// throw a timeout into it at the point where it waits.

import { isThenable } from './type-guards.js';

export type Routine<Result = void> = Generator<PromiseLike<unknown> | Pause, Result, unknown>;

/** A callback for the end of some work. If the work `failed`, `value` is its error. Otherwise `value` is its result. */
export type Resume = (failed: boolean, value: unknown) => void;

// The two values for the first argument of a `Resume`.
export const THREW = true;
export const RETURNED = false;

/** A way to wait for a promise. It calls `resume` when the promise has settled, or when it gives up waiting. */
export type Wait = (promise: PromiseLike<unknown>, resume: Resume) => void;

/**
 * A routine yields this to wait for a callback, with no promise. Promises are slow while `AsyncLocalStorage` is in use,
 * and a run has many iterations.
 */
export class Pause {
  /** Starts the work to wait for, which must call `resume` at its end. */
  readonly start: (resume: Resume) => void;

  constructor(start: (resume: Resume) => void) {
    this.start = start;
  }
}

/** Yield this to wait for one turn of the real event loop. */
export const NEXT_TURN = new Pause((resume) => setImmediate(resume, RETURNED, undefined));

/** The plain way to wait, with no timeout. */
export const awaitPromise: Wait = (promise, resume) => {
  Promise.resolve(promise).then(
    (value) => resume(RETURNED, value),
    (error: unknown) => resume(THREW, error),
  );
};

/**
 * Runs `routine` to its end, and passes what it returns or throws to `finish`. `wait` waits for each promise that the
 * routine yields.
 */
export function drive(routine: Routine<unknown>, wait: Wait, finish: Resume): void {
  const resume: Resume = (failed, value) => {
    let step;
    try {
      step = failed ? routine.throw(value) : routine.next(value);
    } catch (error) {
      finish(THREW, error);
      return;
    }
    if (step.done) finish(RETURNED, step.value);
    else if (step.value instanceof Pause) step.value.start(resume);
    else wait(step.value, resume);
  };
  resume(RETURNED, undefined);
}

export function toPromise<Result>(routine: Routine<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    drive(routine, awaitPromise, (failed, value) => {
      if (failed) reject(value);
      else resolve(value as Result);
    });
  });
}

/** Like `await`, but does not pause for a value that is no promise. */
export function* awaitIfPromise(value: unknown): Routine<unknown> {
  if (!isThenable(value)) return value;
  return yield value;
}

/** `yield* awaited(promise)` is `yield promise` with a typed result. */
export function* awaited<T>(promise: Promise<T>): Routine<T> {
  return (yield promise) as T;
}
