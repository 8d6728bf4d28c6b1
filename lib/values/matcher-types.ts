import type { SinonMatcher } from 'sinon';

declare const accepts: unique symbol;

export type Callable = (...args: never) => unknown;

/**
 * Stands in for an argument of type `T`, or for a value inside one.
 *
 * @example const positive: Matcher<number> = that((n) => n > 0);
 */
export interface Matcher<T> {
  [accepts](value: T): boolean;
}

/** A value to expect, a matcher for it, or an object with matchers inside. */
export type Arg<T> = T | Matcher<T> | SinonMatcher | WithMatchers<T>;

type WithMatchers<T> = T extends Callable
  ? never
  : T extends ReadonlyMap<infer Key, infer Value>
    ? ReadonlyMap<Arg<Key>, Arg<Value>>
    : T extends ReadonlySet<infer Item>
      ? ReadonlySet<Arg<Item>>
      : T extends object
        ? { [Key in keyof T]: Arg<T[Key]> }
        : never;

/** Some members of `T`, at any depth, as values or matchers. */
export type Like<T> = unknown extends T
  ? object
  : T extends Callable | Date | RegExp | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? never
    : T extends readonly unknown[]
      ? { [Index in keyof T]: Arg<T[Index]> | Like<T[Index]> }
      : T extends object
        ? { [Key in keyof T]?: Arg<T[Key]> | Like<T[Key]> }
        : never;
