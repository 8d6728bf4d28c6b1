import type { SinonSpy } from 'sinon';
import type { Arg, Callable } from '../values/matcher-types.js';

declare const original: unique symbol;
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

/** A `T` whose methods are also sinon spies. */
export type Double<T> = T & SpyOf<T> & Spies<T> & { readonly [original]: T };

/** The type that a double stands for. */
export type Original<D> = D extends { readonly [original]: infer T } ? T : D;

type Resolved<Result> = unknown extends Result ? unknown : Result extends PromiseLike<infer Value> ? Value : never;

/** One declared interaction. Give it at most one count, and any number of answers; the last answer repeats. */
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
  /** Answers with the real code. Only for a spy. */
  callsThrough(): this;
}

type Expected<Args> = { [Index in keyof Args]: Arg<Args[Index]> };

type Prefixes<Args extends readonly unknown[]> =
  | []
  | (Args extends readonly [infer First, ...infer Others]
      ? [Arg<First>, ...Prefixes<Others>]
      : number extends Args['length']
        ? Arg<Args[number]>[]
        : never);

interface Declare<Args extends readonly unknown[], Result> {
  (...args: Expected<Args>): Interaction<Args, Result>;
  (...args: [...Prefixes<Required<Args>>, AnyArgs]): Interaction<Args, Result>;
}

/** Inference sees only the last overload, unless they are all named. */
type Overloads<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
}
  ? Declare<A1, R1> & Declare<A2, R2> & Declare<A3, R3> & Declare<A4, R4> & Declare<A5, R5> & Declare<A6, R6>
  : unknown;

/** What `on()` gives: each method of `T`, taking matchers. */
export type On<T> = Overloads<T> & {
  readonly [Key in keyof T as NonNullable<T[Key]> extends Callable ? Key : never]-?: Overloads<NonNullable<T[Key]>>;
};
