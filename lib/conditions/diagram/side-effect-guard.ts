import { types } from '../../support/built-ins.js';
import { cpuTime, now } from '../../support/clock.js';
import { noop } from '../../support/functions.js';
import { Inspection } from '../../support/inspection.js';
import type { AnyFunction } from '../../support/type-guards.js';

/** In processor time, so that a busy machine shows the same values as an idle one. */
const WORK_LIMIT = 500;
/** For code that waits, and so uses none. */
const TIME_LIMIT = 10_000;

/** Stands for a value that cannot be had without a side effect. */
export const UNKNOWN: unique symbol = Symbol('unknown');

export class TooSlow extends Error {}

/** Runs code under V8's own guard, which stops it before any side effect. */
export class SideEffectGuard extends Inspection {
  readonly #workLimit = cpuTime() + WORK_LIMIT;
  readonly #deadline = now() + TIME_LIMIT;
  #refusals = 0;

  /** How often code was stopped before a side effect, as opposed to throwing. */
  get refusals(): number {
    return this.#refusals;
  }

  /** The value of `action`, or `UNKNOWN` if it throws, would change anything, or would not give the same again. */
  run(action: () => unknown): unknown {
    const restore = hideChance();
    try {
      return this.#run(action);
    } finally {
      restore();
    }
  }

  #run(action: () => unknown): unknown {
    const timeout = Math.min(this.#workLimit - cpuTime(), this.#deadline - now());
    if (timeout <= 0) throw new TooSlow();
    try {
      // In an array, so that a long string comes back by reference.
      const reply = this.evaluate(action, (input) => `[${input}()]`, {
        throwOnSideEffect: true,
        silent: true,
        timeout,
      });
      if (reply.exceptionDetails?.exception?.className === 'EvalError') this.#refusals++;
      if (reply.exceptionDetails) return UNKNOWN;
      const [value] = this.fetch(reply.result) as [unknown];
      if (types.isPromise(value)) value.catch(noop);
      return value;
    } catch (error) {
      if (!/terminated/.test((error as Error).message)) throw error;
      // V8's own timeout goes by the clock on the wall.
      return this.#run(action);
    }
  }
}

let chances = 0;

/** To V8 this is a side effect, so it stops the code that asks. */
function takeChance(): never {
  throw new Error(`Chance ${++chances}`);
}

/** The time and random numbers change nothing, so V8 allows them, but they are not what the condition saw. */
function hideChance(): () => void {
  const { Date: date } = globalThis;
  const [{ now: dateNow }, { random }] = [date, Math];
  const construct = (_date: unknown, args: unknown[], type: AnyFunction): object =>
    args.length === 0 ? takeChance() : (Reflect.construct(date, args, type) as object);
  Reflect.set(date, 'now', takeChance);
  Reflect.set(Math, 'random', takeChance);
  Reflect.set(globalThis, 'Date', new Proxy(date, { apply: takeChance, construct }));
  return () => {
    Reflect.set(globalThis, 'Date', date);
    Reflect.set(date, 'now', dateNow);
    Reflect.set(Math, 'random', random);
  };
}

/** Whether calling `fn` with no arguments gives another value each time. It may have been read before it was hidden. */
export function isChance(fn: unknown): boolean {
  return [Date, Date.now, Math.random, performance.now, process.hrtime, process.uptime].includes(fn as never);
}
