// The public types of doubles, of interactions and of a mock's data.

import type { SinonSpy } from 'sinon';
import type { Callable } from '../values/matcher-types.js';

// These keys exist only in types. Each marks a type, so that no ordinary value fits that type.
declare const original: unique symbol;
declare const member: unique symbol;
declare const rest: unique symbol;

/** The type of `anyArgs`. */
export interface AnyArgs {
  readonly [rest]: true;
}

/**
 * A `T` whose methods are also sinon spies.
 *
 * @example const mailer: Double<Mailer> = mock<Mailer>('mailer');
 */
export type Double<T> = T & SpyOf<T> & Spies<T> & { readonly [original]: T };

/** The type that a double stands for: `Double<Mailer>` becomes `Mailer`. Any other type stays as it is. */
export type Original<D> = D extends { readonly [original]: infer T } ? T : D;

/**
 * The sinon spy for a function: `(id: number) => string` becomes `SinonSpy<[id: number], string>`. Any other type becomes
 * `unknown`, which adds nothing to an intersection.
 */
type SpyOf<F> = F extends (...args: infer Args) => infer Result ? SinonSpy<Args, Result> : unknown;

/** Keeps only the methods of `T`, and makes each a required spy: of `{ size: number; flush?(): void }`, only `flush` remains. */
type Spies<T> = {
  [Key in keyof T as NonNullable<T[Key]> extends Callable ? Key : never]-?: NonNullable<T[Key]> &
    SpyOf<NonNullable<T[Key]>>;
};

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
  resolves(...values: ValuesToResolve<Resolved<Result>>): this;
  /** Answers by throwing. */
  throws(error: unknown): this;
  /** Answers with a rejected promise. */
  rejects(error: RejectionOf<Result>): this;
  /** Answers with what `compute` returns for the call's arguments. */
  answers(compute: (...args: Args) => Result): this;
  /** Answers with the double itself, as a fluent interface does. */
  returnsSelf(): this;
  /** Answers by calling the last function among the arguments, at once, with these. */
  callsBack(...args: CallbackArgs<Required<Args>>): this;
  /** Answers with the real code. Only for a spy. */
  callsThrough(): this;
}

/**
 * What a method's promise resolves to: `Promise<User>` becomes `User`. A result that is no promise becomes `never`, which makes
 * `.resolves()` an error. A result of type `unknown` or `any` allows any value.
 */
type Resolved<Result> = unknown extends Result ? unknown : PromisedValue<Result>;

/** `Promise<User> | undefined` becomes `User`, and `number` becomes `never`. */
type PromisedValue<Result> = Result extends PromiseLike<infer Value> ? Value : never;

/** The arguments of `.resolves()`. A `Promise<void>` needs none, but a `Promise<User>` needs at least one `User`. */
type ValuesToResolve<Value> = undefined extends Value ? Value[] : [Value, ...Value[]];

/** The argument of `.rejects()`. It may be anything for a `Promise<User>`, but nothing fits for a result such as `number`. */
type RejectionOf<Result> = [Resolved<Result>] extends [never] ? never : unknown;

/**
 * The parameters of the last function among `Args`: `[path: string, done: (error: Error) => void]` becomes `[error: Error]`. The
 * search goes backwards from the last parameter. If it finds no function, the compiler's error shows the advice below.
 */
type CallbackArgs<Args> = Args extends readonly []
  ? [noCallback: 'This method takes no callback. Use .returns() or .resolves().']
  : Args extends readonly [...infer Others, infer Last]
    ? CallbackArgsFromLast<Others, Last>
    : // `Args` ends in a rest parameter, so its last argument is not known.
      unknown[];

/**
 * One step of `CallbackArgs`. It stops at a function such as `() => void`, and goes on to `Others` at a type such as
 * `string`.
 */
type CallbackArgsFromLast<Others, Last> = unknown extends Last
  ? // A parameter of type `unknown` or `any` may be any callback.
    unknown[]
  : [Extract<Last, Callable>] extends [never]
    ? CallbackArgs<Others>
    : ParametersOf<Last>;

/** Like `Parameters`, but it skips what is no function: `((id: number) => void) | string` becomes `[id: number]`. */
type ParametersOf<F> = F extends (...args: infer Args) => unknown ? Args : never;

/** The data of a mock of `T`: some of its members, at any depth. For a `User`, `{ address: { city: 'Oslo' } }` fits. */
export type Data<T> = { [Key in keyof T]?: DataValue<T[Key]> | Member<Key> };

/** No value has this type. It is in `Data` only so that the compiler's error names the member, as in `number | Member<"size">`. */
interface Member<Name> {
  readonly [member]: Name;
}

/** The value for one member of the data. An `Address` may be partial, but a `Date`, a `string` or an `unknown` stays as it is. */
type DataValue<T> = [unknown] extends [T] ? T : PartialUnlessIndivisible<T>;

/** `Address` becomes `Data<Address>`, and `Date` stays `Date`. */
type PartialUnlessIndivisible<T> = [T] extends [Indivisible] ? T : Data<T>;

/** The types that a mock's data must give in full, because half a `Date`, for example, would be of no use. */
type Indivisible =
  Primitive | Callable | Date | RegExp | PromiseLike<unknown> | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>;

type Primitive = string | number | bigint | boolean | symbol | null | undefined;
