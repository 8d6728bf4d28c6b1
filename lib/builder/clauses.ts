import type { Decisive } from '../conditions/condition-type.js';
import { activeIteration, recordMisuse } from '../context/current.js';
import type { Iteration } from '../model/events.js';
import { type BlockBody, CLAUSE, type ClauseModel } from '../model/feature-model.js';
import type { Arg } from '../values/matcher-types.js';

declare const types: unique symbol;

/** Stands in place of a `then` body, and wraps the `when` before it. `Adds` are the variables that it gives. */
export interface Clause<Vars, Adds = unknown> {
  readonly [types]: (vars: Vars) => Adds;
}

type Class<Instance> = abstract new (...args: never) => Instance;

function clause(model: ClauseModel): never {
  if (activeIteration()) {
    const call = `${model.type}(...)`;
    throw recordMisuse(
      `${call} was called inside a block, where it checks nothing. Pass it in place of the body: .then(${call}).`,
    );
  }
  return { [CLAUSE]: model } as never;
}

/** The options of `interactions`. */
export interface InteractionsOptions {
  /**
   * Keeps the `when` open until the calls have come, for at most this many milliseconds, or for all of them if
   * something is forbidden. 0 says that only the calls during the `when` matter.
   */
  within?: number;
}

/**
 * Declares the calls that the `when` must make. `declare` runs before the `when`, which is checked as it is left.
 *
 * @example .then(interactions(({ mailer }) => { on(mailer).send(_).once(); }))
 */
export function interactions<Vars>(
  declare: (vars: Vars, iteration: Iteration) => unknown,
  options?: InteractionsOptions,
): Clause<Vars> {
  return clause({ type: 'interactions', declare: declare as BlockBody, options });
}

/**
 * The `when` must throw or reject. Adds the variable `error`.
 *
 * @example .when(({ stack }) => stack.pop()).then(thrown())
 */
export function thrown(): Clause<unknown, { error: Error }>;
/** The row decides: `select` gives the class to expect, or `undefined` if the `when` must not throw. */
export function thrown<Vars, Selected extends Class<unknown> | null | undefined>(
  select: (vars: Vars) => Selected,
  message?: string | RegExp,
): Clause<Vars, { error: Selected extends Class<infer E> ? E : undefined }>;
/**
 * The `when` must throw an instance of `type`, with a message that includes or matches `message`.
 *
 * @example .then(thrown(RangeError, /empty/)).and(({ error }) => error.message.length > 0)
 */
export function thrown<E>(type: Class<E>, message?: string | RegExp): Clause<unknown, { error: E }>;

/** The `when` must throw this very object. */
export function thrown<E extends Error>(error: E, message?: string | RegExp): Clause<unknown, { error: E }>;
/** The `when` must throw anything with such a message. */
export function thrown(anything: undefined, message: string | RegExp): Clause<unknown, { error: Error }>;
export function thrown(...args: unknown[]): unknown {
  return clause({ type: 'thrown', args });
}

/**
 * Says that the `when` must not throw, where that is all there is to check.
 *
 * @example .when(({ cart }) => cart.clear()).then(notThrown())
 */
export function notThrown(): Clause<unknown> {
  return clause({ type: 'notThrown' });
}

/** How a value must change: by an amount, to a value, or so that a condition holds. */
export type Change<Value, Vars, Verdict> =
  | {
      by: unknown extends Value
        ? number | bigint
        : Value extends bigint
          ? bigint
          : Value extends number
            ? number
            : never;
    }
  | { from?: Arg<Value>; to: Arg<Value> }
  | (((before: Value, after: Value, vars: Vars) => Verdict) & Decisive<Verdict>);

/**
 * Reads a value before and after the `when`, and checks how it changed. The earlier one is a deep copy.
 *
 * @example .then(changes(({ cart }) => cart.size, { by: 1 }))
 */
export function changes<Vars, Value, Verdict>(
  read: (vars: Vars, iteration: Iteration) => Value,
  how: Change<NoInfer<Awaited<Value>>, NoInfer<Vars>, Verdict>,
): Clause<Vars> {
  return clause({ type: 'changes', read, how });
}
