import { types } from 'node:util';
import { now } from '../../support/clock.js';
import { Inspection } from '../../support/inspection.js';
import { ignore } from '../../support/kinds.js';

const TIME_LIMIT = 500;

/** Stands for a value that cannot be had without a side effect. */
export const UNKNOWN: unique symbol = Symbol('unknown');

export class TooSlow extends Error {}

/** Runs code under V8's own guard, which stops it before any side effect. */
export class SideEffectGuard extends Inspection {
  readonly #deadline = now() + TIME_LIMIT;

  /** The value of `action`, or `UNKNOWN` if it throws or would change anything. */
  run(action: () => unknown): unknown {
    const timeout = this.#deadline - now();
    if (timeout <= 0) throw new TooSlow();
    try {
      // In an array, so that a long string comes back by reference.
      const reply = this.evaluate(action, (input) => `[${input}()]`, {
        throwOnSideEffect: true,
        silent: true,
        timeout,
      });
      if (reply.exceptionDetails) return UNKNOWN;
      const [value] = this.fetch(reply.result) as [unknown];
      if (types.isPromise(value)) value.catch(ignore);
      return value;
    } catch (error) {
      throw /terminated/.test((error as Error).message) ? new TooSlow() : error;
    }
  }
}
