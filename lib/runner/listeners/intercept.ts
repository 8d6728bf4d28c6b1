// Runs some work inside the interceptors of extensions. An interceptor is a method such as this one:
//
//   async aroundBlock(block, proceed) {
//     await proceed();
//   }

import { onBehalfOf, recordMisuse } from '../../context/current.js';
import { errorKindOf, misuse } from '../../model/errors.js';
import type { Proceed, Subscriber } from '../../model/extension.js';
import { noop } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { awaitIfPromise, type Resume, type Routine } from '../../support/routine.js';
import type { ObservedIteration } from './emit.js';
import type { Interceptor } from './subscriptions.js';

/** Work that extensions wrap. */
export interface Wrapped {
  readonly method: Interceptor;
  /** The interceptor's first argument. */
  readonly subject: unknown;
  readonly work: () => Routine;
  /** What happens if an interceptor never calls `proceed()`. `'fail but run'` is for cleanup, which must run even so. */
  readonly withoutProceed: 'leave out' | 'fail' | 'fail but run';
}

/** The error is boxed, since `undefined` can be thrown too. */
interface Thrown {
  readonly error: unknown;
}

/**
 * Runs the work inside the extensions, of which the first is the outermost. No interceptor can hide a failure of the
 * work.
 */
export function* intercept(run: ObservedIteration, extensions: readonly Subscriber[], wrapped: Wrapped): Routine {
  const [extension, ...innerExtensions] = extensions;
  if (!extension) return yield* wrapped.work();
  const name = `${wrapped.method} of the extension "${extension.name}"`;
  const inner = new InnerWork(run, name, () => intercept(run, innerExtensions, wrapped));
  let hasReturned = false;
  const proceed: Proceed = () => {
    if (inner.promise || hasReturned) {
      throw recordMisuse(`${name} called proceed() twice, or after it had returned. Call it once, and await it.`);
    }
    return inner.start();
  };

  let thrownByInterceptor: Thrown | undefined;
  try {
    run.trail.waitingFor = name;
    yield* awaitIfPromise(extension[wrapped.method]?.(wrapped.subject as never, proceed));
  } catch (error) {
    thrownByInterceptor = { error };
  }
  hasReturned = true;
  const mustProceed = !run.isSkipped && wrapped.withoutProceed !== 'leave out';
  thrownByInterceptor ??= findMisuseOfProceed(name, inner, mustProceed);

  if (!inner.promise && wrapped.withoutProceed === 'fail but run') void inner.start();
  if (inner.promise && !inner.isDone) yield inner.promise.catch(noop);
  run.trail.waitingFor = undefined;
  throwIfFailed(run, inner.thrown, thrownByInterceptor);
}

/** What one interceptor's `proceed()` starts: the interceptors inside it, and then the work itself. */
class InnerWork {
  /** It is set once the work has been started. */
  promise: Promise<void> | undefined;
  isDone = false;
  thrown: Thrown | undefined;
  readonly #run: ObservedIteration;
  readonly #interceptorName: string;
  readonly #createRoutine: () => Routine;

  constructor(run: ObservedIteration, interceptorName: string, createRoutine: () => Routine) {
    this.#run = run;
    this.#interceptorName = interceptorName;
    this.#createRoutine = createRoutine;
  }

  start(): Promise<void> {
    const run = this.#run;
    // A timeout during the work is the work's fault. Before and after the work, it is the interceptor's.
    run.trail.waitingFor = undefined;
    this.promise = new Promise((resolve, reject) => {
      const finish: Resume = (failed, error) => {
        this.isDone = true;
        this.thrown = failed ? { error } : undefined;
        run.trail.waitingFor = this.#interceptorName;
        if (failed) reject(error);
        else resolve();
      };
      onBehalfOf(run, () => run.drive(this.#createRoutine(), finish));
    });
    // The failure is kept in `thrown`, so it is no unhandled rejection if the interceptor ignores the promise.
    this.promise.catch(noop);
    return this.promise;
  }
}

/** Checks that an interceptor has called `proceed()` and waited for it. Call this only if the interceptor did not throw. */
function findMisuseOfProceed(name: string, inner: InnerWork, mustProceed: boolean): Thrown | undefined {
  if (inner.promise && !inner.isDone) {
    return { error: misuse(`${name} did not wait for proceed(). Await it, or return it.`) };
  }
  if (!inner.promise && mustProceed) {
    const message = `${name} never called proceed(), so nothing ran. Await proceed(), or call iteration.skip(reason).`;
    return { error: misuse(message) };
  }
  return undefined;
}

function throwIfFailed(run: ObservedIteration, byWork: Thrown | undefined, byInterceptor: Thrown | undefined): void {
  if (byWork && byInterceptor && !mayReplace(run, byWork.error, byInterceptor.error)) {
    run.fail(byWork.error);
    run.fail(byInterceptor.error);
    throw byWork.error;
  }
  const thrown = byInterceptor ?? byWork;
  if (thrown) throw thrown.error;
}

/**
 * Whether the interceptor's error may be reported in place of the work's error, and not beside it. It may if it is the
 * same error. It also may if it has the work's error as its `cause`, unless the work's error is one of blockspec's own
 * or has been recorded already.
 */
function mayReplace(run: ObservedIteration, workError: unknown, interceptorError: unknown): boolean {
  if (interceptorError === workError) return true;
  if (safeGet(interceptorError, 'cause') !== workError) return false;
  return errorKindOf(workError) === undefined && !run.hasRecorded(workError);
}
