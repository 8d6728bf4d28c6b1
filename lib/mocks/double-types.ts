import type { SinonSpy } from 'sinon';
import type { Callable } from '../values/matcher-types.js';

declare const original: unique symbol;
declare const member: unique symbol;
declare const rest: unique symbol;

/** The type of `anyArgs`. */
export interface AnyArgs {
  readonly [rest]: true;
}

type SpyOf<F> = F extends (...args: infer Args) => infer Result ? SinonSpy<Args, Result> : unknown;

type Spies<T> = {
  [Key in keyof T as NonNullable<T[Key]> extends Callable ? Key : never]-?: NonNullable<T[Key]> &
    SpyOf<NonNullable<T[Key]>>;
};

/**
 * A `T` whose methods are also sinon spies.
 *
 * @example const mailer: Double<Mailer> = mock<Mailer>('mailer');
 */
export type Double<T> = T & SpyOf<T> & Spies<T> & { readonly [original]: T };

/** The type that a double stands for. */
export type Original<D> = D extends { readonly [original]: infer T } ? T : D;

type Resolved<Result> = unknown extends Result ? unknown : Result extends PromiseLike<infer Value> ? Value : never;

/** The parameters of the last function among `Args`. */
type CallbackArgs<Args> = Args extends readonly []
  ? [noCallback: 'This method takes no callback. Use .returns() or .resolves().']
  : Args extends readonly [...infer Others, infer Last]
    ? unknown extends Last
      ? unknown[]
      : [Extract<Last, Callable>] extends [never]
        ? CallbackArgs<Others>
        : ParametersOf<Last>
    : unknown[];

type ParametersOf<F> = F extends (...args: infer Args) => unknown ? Args : never;

/**
 * One declared interaction. Give it at most one count, and any number of answers; the last answer repeats.
 *
 * @example const loading: Interaction<[id: number], Promise<User>> = on(store).load(1);
 */
export interface Interaction<Args extends readonly unknown[], Result> {
  /** Exactly one call. */
  once(): this;
  /** Exactly two calls. */
  twice(): this;
  /** Exactly `count` calls. */
  times(count: number): this;
  /** Rejects every matching call, whatever else matches it. */
  never(): this;
  /** `count` calls or more. */
  atLeast(count: number): this;
  /** Up to `count` calls. */
  atMost(count: number): this;
  /** From `min` to `max` calls, both included. */
  between(min: number, max: number): this;
  /** Any number of calls, also none. */
  anyTimes(): this;
  /** Answers with each value in turn. */
  returns(...values: [Result, ...Result[]]): this;
  /** Answers with a promise of each value in turn. */
  resolves(
    ...values: undefined extends Resolved<Result> ? Resolved<Result>[] : [Resolved<Result>, ...Resolved<Result>[]]
  ): this;
  /** Answers by throwing. */
  throws(error: unknown): this;
  /** Answers with a rejected promise. */
  rejects(error: [Resolved<Result>] extends [never] ? never : unknown): this;
  /** Answers with what `compute` makes of the arguments. */
  answers(compute: (...args: Args) => Result): this;
  /** Answers with the double itself, as a fluent interface does. */
  returnsSelf(): this;
  /** Answers by calling the last function among the arguments, at once, with these. */
  callsBack(...args: CallbackArgs<Required<Args>>): this;
  /** Answers with the real code. Only for a spy. */
  callsThrough(): this;
}

/** A member of a mock's data. It has the member's name so that the compiler's message has it too. */
interface Member<Name> {
  readonly [member]: Name;
}

type Primitive = string | number | bigint | boolean | symbol | null | undefined;

/** What is of no use in part. */
type Whole =
  Primitive | Callable | Date | RegExp | PromiseLike<unknown> | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>;

type Part<T> = [unknown] extends [T] ? T : [T] extends [Whole] ? T : Data<T>;

/** Some members of `T`, at any depth. */
export type Data<T> = { [Key in keyof T]?: Part<T[Key]> | Member<Key> };
