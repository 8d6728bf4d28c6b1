import { onBehalfOf, recordMisuse } from '../../context/current.js';
import { errorKindOf, misuse } from '../../model/errors.js';
import type { Proceed, Subscriber } from '../../model/extension.js';
import { noop } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import type { ObservedIteration } from './emit.js';
import type { Interceptor } from './subscriptions.js';

/** Work that extensions wrap. */
export interface Wrapped {
  readonly method: Interceptor;
  readonly subject: unknown;
  readonly work: () => Routine;
  /** What it means if an interceptor does not proceed. Cleanup must run even so. */
  readonly omission: 'allowed' | 'refused' | 'overruled';
}

type Thrown = { readonly error: unknown } | undefined;

/** Runs the work inside the extensions, the first outermost. No interceptor can make a failure of the work go away. */
export function* intercept(
  run: ObservedIteration,
  [extension, ...inner]: readonly Subscriber[],
  wrapped: Wrapped,
): Routine {
  if (!extension) return yield* wrapped.work();
  const name = `${wrapped.method} of the extension "${extension.name}"`;
  const state: { work?: Promise<void>; isDone?: boolean; thrown?: Thrown; isClosed?: boolean } = {};
  const begin = (): Promise<void> => {
    run.trail.awaited = undefined;
    state.work = new Promise((resolve, reject) => {
      const finish = (failed: boolean, error: unknown): void => {
        Object.assign(state, { isDone: true, thrown: failed ? { error } : undefined });
        run.trail.awaited = name;
        if (failed) reject(error);
        else resolve();
      };
      onBehalfOf(run, () => run.drive(intercept(run, inner, wrapped), finish));
    });
    state.work.catch(noop);
    return state.work;
  };
  const proceed: Proceed = () => {
    if (state.work || state.isClosed)
      throw recordMisuse(`${name} called proceed() twice, or after it had returned. Call it once, and await it.`);
    return begin();
  };

  let own: Thrown;
  try {
    run.trail.awaited = name;
    yield* awaitIfPromise(extension[wrapped.method]?.(wrapped.subject as never, proceed));
  } catch (error) {
    own = { error };
  }
  state.isClosed = true;
  if (!own && state.work && !state.isDone)
    own = { error: misuse(`${name} did not wait for proceed(). Await it, or return it.`) };
  if (!own && !state.work && !run.isSkipped && wrapped.omission !== 'allowed') {
    own = {
      error: misuse(`${name} never called proceed(), so nothing ran. Await proceed(), or call iteration.skip(reason).`),
    };
  }
  if (!state.work && wrapped.omission === 'overruled') void begin();
  if (state.work && !state.isDone) yield state.work.catch(noop);
  run.trail.awaited = undefined;
  conclude(run, state.thrown, own);
}

/** An interceptor's error replaces that of the work only if it has that as its cause. */
function conclude(run: ObservedIteration, inner: Thrown, own: Thrown): void {
  if (
    inner &&
    own &&
    inner.error !== own.error &&
    (safeGet(own.error, 'cause') !== inner.error || isFinal(run, inner.error))
  ) {
    run.fail(inner.error);
    run.fail(own.error);
    throw inner.error;
  }
  const thrown = own ?? inner;
  if (thrown) throw thrown.error;
}

/** Whether no interceptor may put another error in this one's place. */
function isFinal(run: ObservedIteration, error: unknown): boolean {
  return errorKindOf(error) !== undefined || run.hasRecorded(error);
}
