// The clauses, which take the place of a `then` body, as in `.then(thrown(RangeError))`. These functions only record their
// arguments. The runner checks them, and applies the clause around the `when`.

import type { SinonMatcher } from 'sinon';
import type { Decisive } from '../conditions/condition-type.js';
import { activeIteration, recordMisuse } from '../context/current.js';
import type { Iteration } from '../model/events.js';
import { type BlockBody, CLAUSE, type ClauseModel } from '../model/feature-model.js';
import type { Arg, Matcher } from '../values/matcher-types.js';

/** This key exists only in the types. It carries the type arguments of a clause. */
declare const types: unique symbol;

/** Takes the place of a `then` body, and wraps the `when` before it. It reads the variables `Vars`, and adds `Adds`. */
export interface Clause<Vars, Adds = unknown> {
  readonly [types]: (vars: Vars) => Adds;
}

type Class<Instance> = abstract new (...args: never) => Instance;

/** An error of no known class. A matcher may ask for any member of it, such as the `code` of Node's errors. */
type AnyError = Error & { readonly [member: string]: unknown };

/** The type that a matcher gets beside a class. It is `AnyError` if the class adds nothing to `Error`, or if there is none. */
type Matched<Thrown> = [Thrown] extends [never] ? AnyError : [keyof Thrown] extends [keyof Error] ? AnyError : Thrown;

/**
 * The compiler first tries an overload without looking into an arrow function, and so infers no `Thrown` from one. This
 * type rules the overload out at that point, before the function's variables would get the type `any`.
 */
type IfInferred<Thrown> = [Thrown] extends [never] ? never : unknown;

/** The error that a row's choice stands for: `ErrorOf<typeof RangeError | undefined>` is `RangeError | undefined`. */
type ErrorOf<Selected> = Selected extends Class<infer Thrown> ? Thrown : undefined;

/** The return type is `never` only so that the result fits every type of `Clause`. */
function createClause(model: ClauseModel): never {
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
   * After the `when` has returned, waits up to this many milliseconds for the declared calls. If any call is forbidden, it
   * waits for the whole time. 0 says that only the calls during the `when` matter.
   */
  within?: number;
}

/**
 * Declares the calls that the `when` must make. `declare` runs before the `when`, and the calls are checked when it ends.
 *
 * @example .then(interactions(({ mailer }) => { on(mailer).send(_).once(); }))
 */
export function interactions<Vars>(
  declare: (vars: Vars, iteration: Iteration) => unknown,
  options?: InteractionsOptions,
): Clause<Vars> {
  return createClause({ type: 'interactions', declare: declare as BlockBody, options });
}

/**
 * The `when` must throw or reject. Adds the variable `error`.
 *
 * @example .when(({ stack }) => stack.pop()).then(thrown())
 */
export function thrown(): Clause<unknown, { error: Error }>;
// The overloads with a matcher come first. The compiler gives the parameter of a `that()` its type from the first overload
// that it tries, and keeps that type.
/**
 * The `when` must throw a value that `matcher` accepts.
 *
 * @example .then(thrown(like({ code: 'ENOENT' })))
 */
export function thrown(matcher: Matcher<AnyError> | SinonMatcher): Clause<unknown, { error: Error }>;
/**
 * The `when` must throw an instance of `type` that `matcher` accepts.
 *
 * @example .then(thrown(PaymentError, like({ code: 'declined' })))
 */
export function thrown<Thrown = never>(
  type: Class<Thrown> & NoInfer<IfInferred<Thrown>>,
  matcher: Matcher<NoInfer<Matched<Thrown>>> | SinonMatcher,
): Clause<unknown, { error: NoInfer<Thrown> }>;
/**
 * Lets each row decide. `select` returns the class to expect, or `undefined` if the `when` must not throw. The type of
 * `error` follows: for `typeof RangeError | undefined`, it is `RangeError | undefined`.
 */
export function thrown<Vars, Selected extends Class<unknown> | null | undefined>(
  select: (vars: Vars) => Selected,
  message?: string | RegExp | Matcher<AnyError> | SinonMatcher,
): Clause<Vars, { error: ErrorOf<Selected> }>;
/**
 * The `when` must throw an instance of `type`, with a message that includes or matches `message`.
 *
 * @example .then(thrown(RangeError, /empty/)).and(({ error }) => error.message.length > 0)
 */
export function thrown<Thrown>(type: Class<Thrown>, message?: string | RegExp): Clause<unknown, { error: Thrown }>;
/** The `when` must throw this same object. */
export function thrown<Thrown extends Error>(
  error: Thrown,
  message?: string | RegExp,
): Clause<unknown, { error: Thrown }>;
/** The `when` may throw any value, as long as its message includes or matches `message`. */
export function thrown(
  anything: undefined,
  message: string | RegExp | Matcher<AnyError> | SinonMatcher,
): Clause<unknown, { error: Error }>;
/** The `when` must throw a value that `matcher` accepts. `error` has the matcher's type, as with `like<PaymentError>(…)`. */
export function thrown<Thrown>(
  matcher: Matcher<Thrown>,
  message?: string | RegExp,
): Clause<unknown, { error: NoInfer<Thrown> }>;
/** Lets each row pick the class, beside a matcher that has a type of its own. */
export function thrown<Vars, Selected extends Class<unknown> | null | undefined>(
  select: (vars: Vars) => Selected,
  matcher: Matcher<never>,
): Clause<Vars, { error: ErrorOf<Selected> }>;
/** Lets each row decide. `select` returns a matcher, or `undefined` if the `when` must not throw. */
export function thrown<Vars>(
  select: (vars: Vars) => Matcher<never> | SinonMatcher | null | undefined,
): Clause<Vars, { error: unknown }>;
export function thrown(...args: unknown[]): unknown {
  return createClause({ type: 'thrown', args });
}

/**
 * The `when` must not throw. Use this when there is nothing else to check.
 *
 * @example .when(({ cart }) => cart.clear()).then(notThrown())
 */
export function notThrown(): Clause<unknown> {
  return createClause({ type: 'notThrown' });
}

/**
 * The type of `by` for a value of the type `Value`. `Amount<number>` is `number`, and `Amount<bigint>` is `bigint`. If
 * `Value` is unknown, both are accepted. `Amount<string>` is `never`, since a string cannot change by an amount.
 */
type Amount<Value> = unknown extends Value
  ? number | bigint
  : Value extends bigint
    ? bigint
    : Value extends number
      ? number
      : never;

/** How a value must change: by an amount, to a value, or so that a condition holds. */
export type Change<Value, Vars, Verdict> =
  | { by: Amount<Value> }
  | { from?: Arg<Value>; to: Arg<Value> }
  | (((before: Value, after: Value, vars: Vars) => Verdict) & Decisive<Verdict>);

/**
 * Reads a value before and after the `when`, and checks how it changed. The earlier value is a deep copy.
 *
 * @example .then(changes(({ cart }) => cart.size, { by: 1 }))
 */
export function changes<Vars, Value, Verdict>(
  read: (vars: Vars, iteration: Iteration) => Value,
  how: Change<NoInfer<Awaited<Value>>, NoInfer<Vars>, Verdict>,
): Clause<Vars> {
  return createClause({ type: 'changes', read, how });
}
