import type { SinonMatcher } from 'sinon';

/** This key exists only in the types. It lets the compiler check which values a matcher is for. */
declare const accepts: unique symbol;

/** Any function. */
export type Callable = (...args: never) => unknown;

/**
 * Stands in for an argument of type `T`, or for a value inside one.
 *
 * @example const positive: Matcher<number> = that((n) => n > 0);
 */
export interface Matcher<T> {
  [accepts](value: T): boolean;
}

/**
 * This is the type `Result` if a `T` may be a `Kind`, and otherwise `never`. A matcher's parameter has this type, so that a
 * matcher that could never match does not compile. For example, `string | undefined` and `unknown` may be a `string`, and `number` may not.
 */
export type IfMayBe<T, Kind, Result> = unknown extends T
  ? Result
  : [Extract<T, Kind> | Extract<Kind, T>] extends [never]
    ? never
    : Result;

/** A value to expect, a matcher for it, or an object with matchers inside. */
export type Arg<T> = T | Matcher<T> | SinonMatcher | WithMatchers<T>;

/**
 * `T`, with a matcher allowed in place of each entry or property. A function or a primitive has no parts, so the result
 * for those is `never`. For example, `WithMatchers<{ id: number }>` is `{ id: Arg<number> }`.
 */
type WithMatchers<T> = T extends Callable
  ? never
  : T extends ReadonlyMap<infer Key, infer Value>
    ? ReadonlyMap<Arg<Key>, Arg<Value>>
    : T extends ReadonlySet<infer Item>
      ? ReadonlySet<Arg<Item>>
      : T extends object
        ? { [Key in keyof T]: Arg<T[Key]> }
        : never;

/**
 * The argument of `like()`: some properties of `T`, at any depth, as values or matchers. For example,
 * `Like<{ id: number; owner: { name: string; age: number } }>` accepts `{ owner: { age: 3 } }`.
 *
 * If `T` is unknown, any object is accepted. The items of an array are not optional. A primitive, function, Date, RegExp,
 * Map or Set cannot be matched in part, so the result for those is `never`.
 */
export type Like<T> = unknown extends T
  ? object
  : T extends Callable | Date | RegExp | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? never
    : T extends readonly unknown[]
      ? { [Index in keyof T]: Arg<T[Index]> | Like<T[Index]> }
      : T extends object
        ? { [Key in keyof T]?: Arg<T[Key]> | Like<T[Key]> }
        : never;
