import { callingIteration } from '../context/current.js';
import { activeOutsideWork, type PendingHelper } from '../context/helpers.js';
import { noop } from '../support/functions.js';
import { awaitPromise, drive, type Routine } from '../support/routine.js';
import { callingCondition } from './condition-call.js';
import { awaitedByBlock } from './recording/value-rules.js';

/** A promise that knows whether anyone has awaited it. */
export class Observable<T> extends Promise<T> {
  isObserved = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // oxlint-disable-next-line unicorn/no-thenable
  override then<A, B>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isObserved = true;
    return super.then(onValue, onError);
  }
}

/**
 * Runs a helper, at once if it has nothing to wait for. Otherwise the block that started it waits for it, and takes its
 * failure if no one else does, so that a forgotten `await` cannot pass.
 */
export function start(routine: Routine): true | Promise<true> {
  const call = callingCondition();
  if (call) call.hasJudgedPart = true;
  let outcome: { readonly failed: boolean; readonly error: unknown } | undefined;
  let settle = noop;
  drive(routine, awaitPromise, (failed, error) => {
    outcome = { failed, error };
    settle();
  });
  if (outcome?.failed) throw outcome.error;
  if (outcome) return true;

  const promise = new Observable<true>((resolve, reject) => {
    settle = () => (outcome?.failed ? reject(outcome.error) : resolve(true));
  });
  const run = callingIteration();
  const owner = run ? !run.ended && run : activeOutsideWork();
  if (owner) {
    awaitedByBlock.set(promise, true);
    const pending: PendingHelper = Promise.prototype.then.call(promise, noop, (error: unknown) => (): void => {
      if (!promise.isObserved) throw error;
    }) as PendingHelper;
    owner.helpers.started(pending);
  }
  return promise;
}
