import { types } from '../../support/built-ins.js';
import { cpuTime, now } from '../../support/clock.js';
import { noop } from '../../support/functions.js';
import { Inspection } from '../../support/inspection.js';
import { withoutTimeOrRandomness } from './nondeterminism.js';

/** The limit for all the work of one guard. It is in processor time, so a busy machine shows the same values as an idle one. */
const CPU_LIMIT_MS = 500;
/** A second limit, for code that waits and so uses no processor time. */
const WALL_CLOCK_LIMIT_MS = 10_000;

/** Stands for a value that cannot be found out without a side effect. */
export const UNKNOWN: unique symbol = Symbol('unknown');

/** Thrown when a guard has used up its time. */
export class TooSlow extends Error {}

/** Runs the user's code with the inspector's option `throwOnSideEffect`, so V8 stops the code before it changes anything. */
export class SideEffectGuard extends Inspection {
  readonly #cpuDeadline = cpuTime() + CPU_LIMIT_MS;
  readonly #wallClockDeadline = now() + WALL_CLOCK_LIMIT_MS;
  #refusalCount = 0;

  /** How often V8 has stopped code before a side effect. An error that the code throws by itself does not count. */
  get refusalCount(): number {
    return this.#refusalCount;
  }

  /** Returns the result of `action`, or `UNKNOWN` if it throws, has a side effect, or reads the time or a random number. */
  run(action: () => unknown): unknown {
    return withoutTimeOrRandomness(() => this.#runWithinLimits(action));
  }

  #runWithinLimits(action: () => unknown): unknown {
    const timeLeft = Math.min(this.#cpuDeadline - cpuTime(), this.#wallClockDeadline - now());
    if (timeLeft <= 0) throw new TooSlow();
    try {
      return this.#runOnce(action, timeLeft);
    } catch (error) {
      const hasTimedOut = /terminated/.test((error as Error).message);
      if (!hasTimedOut) throw error;
      // V8's timeout is in wall-clock time. On a busy machine there may be processor time left for another try.
      return this.#runWithinLimits(action);
    }
  }

  #runOnce(action: () => unknown, timeout: number): unknown {
    // The inspector copies a result that is a string, however long it is. So the result is put in an array, which comes
    // back by reference.
    const callInArray = (actionName: string): string => `[${actionName}()]`;
    const reply = this.evaluate(action, callInArray, { throwOnSideEffect: true, silent: true, timeout });

    if (reply.exceptionDetails) {
      const isRefusal = reply.exceptionDetails.exception?.className === 'EvalError';
      if (isRefusal) this.#refusalCount++;
      return UNKNOWN;
    }
    const [value] = this.fetch(reply.result) as [unknown];
    // Nobody awaits this promise, so its rejection must not be reported as unhandled.
    if (types.isPromise(value)) value.catch(noop);
    return value;
  }
}
