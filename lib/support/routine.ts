import { isThenable } from './type-guards.js';

/** A wait that needs no promise. Promises are dear while async context is tracked, and a run has many iterations. */
export class Pause {
  readonly until: (resume: Resume) => void;

  constructor(until: (resume: Resume) => void) {
    this.until = until;
  }
}

/** Yield this to wait for one turn of the real event loop. */
export const TURN = new Pause((resume) => setImmediate(resume, false, undefined));

/**
 * Work that yields each promise it must wait for. Unlike an async function it stays synchronous, and cheap, while the
 * user's code is synchronous, and a timeout can be thrown into it at the point where it waits.
 */
export type Routine<Result = void> = Generator<PromiseLike<unknown> | Pause, Result, unknown>;

export type Resume = (failed: boolean, value: unknown) => void;
export type Wait = (promise: PromiseLike<unknown>, resume: Resume) => void;

export const awaitPromise: Wait = (promise, resume) => {
  Promise.resolve(promise).then(
    (value) => resume(false, value),
    (error: unknown) => resume(true, error),
  );
};

export function drive(routine: Routine<unknown>, wait: Wait, finish: Resume): void {
  const resume: Resume = (failed, value) => {
    let step;
    try {
      step = failed ? routine.throw(value) : routine.next(value);
    } catch (error) {
      finish(true, error);
      return;
    }
    if (step.done) finish(false, step.value);
    else if (step.value instanceof Pause) step.value.until(resume);
    else wait(step.value, resume);
  };
  resume(false, undefined);
}

export function toPromise<Result>(routine: Routine<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    drive(routine, awaitPromise, (failed, value) => (failed ? reject(value) : resolve(value as Result)));
  });
}

/** Like `await`, but does not pause for a value that is no promise. */
export function* awaitIfPromise(value: unknown): Routine<unknown> {
  return isThenable(value) ? yield value : value;
}

export function* awaited<T>(promise: Promise<T>): Routine<T> {
  return (yield promise) as T;
}
