// Works out the types of the variables that each block gets, from the values that the earlier blocks return.
//
// `Row` is the type of a row. If the user has not typed the columns, it is `Loose`, which has every string as a key. So
// `string extends keyof Row` means "the columns are not typed". Under the closed setting it is `object` instead, which has
// no keys. `Known` is the variables so far, without the columns.
// Brackets, as in `[Value] extends [object]`, test a union once, instead of once for each of its members.

import type { Decisive, Undecided } from '../../conditions/condition-type.js';
import type { Iteration } from '../../model/events.js';
import type { Resource } from '../../model/resource-model.js';

/** Makes an editor show `{ a: 1 } & { b: 2 }` as `{ a: 1; b: 2 }`. The `& {}` keeps it from showing the name `Flat`. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/**
 * No variables. Taking the type out of a tuple drops the name `Nothing`, which the compiler could not write into the
 * declarations of a user's exported spec.
 */
export type Nothing = [Record<never, never>][0];

/** The variables of both, where `New` wins. `Merge<{ a: 1; b: 1 }, { b: 2 }>` is `{ a: 1; b: 2 }`. */
export type Merge<Old, New> = Flat<{ [Key in keyof Old as Key extends keyof New ? never : Key]: Old[Key] } & New>;

/** `IsAny<any>` is `true`, and `IsAny<unknown>` is `false`. It works because only `any` makes `1 & T` accept a 0. */
type IsAny<T> = 0 extends 1 & T ? true : false;

/** The types that the compiler knows are not plain objects. Their properties do not become variables. */
type NotPlainObject = ((...args: never) => unknown) | Iterable<unknown> | Date | RegExp | Error;

/**
 * The variables that a `given` or a fixture adds by returning `Value`. Only a plain object adds any.
 *
 * - `{ cart: Cart }` adds `{ cart: Cart }`.
 * - `{ cart: Cart } | undefined` adds `{ cart?: Cart }`.
 * - `number`, `Cart[]`, `void` and `any` add nothing.
 */
export type Added<Value> =
  IsAny<Value> extends true
    ? Nothing
    : [Value] extends [object]
      ? [Value] extends [NotPlainObject]
        ? Nothing
        : Value
      : OptionallyAdded<Exclude<Value, void | null>>;

/**
 * The variables that a body adds if it only sometimes returns `Value`. `{ cart: Cart }` adds `{ cart?: Cart }`. A type that
 * is not a plain object adds nothing, and neither does `never`, which `Added` passes for a body that returns `void`.
 */
type OptionallyAdded<Value> = [Value] extends [never]
  ? Nothing
  : [Value] extends [NotPlainObject]
    ? Nothing
    : [Value] extends [object]
      ? Partial<Value>
      : Nothing;

/**
 * A variable for each resource in the union `Item`. Extensions add none. For example,
 * `Provided<Resource<'db', Db> | Extension>` is `{ db: Db }`.
 */
export type Provided<Item> = {
  [Each in Item as Each extends Resource<infer Name> ? Name : never]: Each extends Resource<string, infer Value>
    ? Value
    : never;
} & {};

/** The names of the typed columns. `Columns<{ a: 1; b: 2 }>` is `'a' | 'b'`, and `Columns<Loose>` is `never`. */
export type Columns<Row> = string extends keyof Row ? never : keyof Row;

/**
 * All the variables that a block's body gets. `Vars<{ n: number }, { cart: Cart }>` is `{ cart: Cart; n: number }`. With
 * columns that are not typed, the result stays an intersection.
 */
export type Vars<Row, Known> = string extends keyof Row ? Known & Row : Flat<Known & Row>;

/** The variables at the start of a `when`, which clears the `result` and the `error` of an earlier `when`. */
export type WithoutOutcome<Known> = Flat<Omit<Known, 'result' | 'error'>>;

/**
 * The variables after a `when`, or an `and` of it, has returned `Value`. The cases are, in order:
 *
 * - A column is named `result`. The column wins, so nothing changes.
 * - `Value` is `any`, and so `result` is `any`.
 * - The body returns nothing. An earlier `result` stays. If there is none, `result` is `undefined`, unless the columns
 *   are not typed, since one of them could be named `result`.
 * - Otherwise `result` is `Value`. If that may be `undefined`, the earlier `result` may stay. For example, after
 *   `{ result: string }`, the value `number | undefined` makes `{ result: string | number | undefined }`.
 */
export type WithResult<Row, Known, Value> =
  'result' extends Columns<Row>
    ? Known
    : IsAny<Value> extends true
      ? Merge<Known, { result: Value }>
      : [Value] extends [void]
        ? 'result' extends keyof Known
          ? Known
          : string extends keyof Row
            ? Known
            : Merge<Known, { result: undefined }>
        : Merge<Known, { result: undefined extends Value ? Value | Known['result' & keyof Known] : Value }>;

/**
 * The variables after a `then`. For example, `thrown(RangeError)` adds `{ error: RangeError }`, unless a column is named
 * `error`. `Adds` is `unknown` for a body, and for a clause that adds nothing.
 */
export type WithClause<Row, Known, Adds> = unknown extends Adds ? Known : Merge<Known, Omit<Adds, Columns<Row>>>;

/** A block's body. */
export type Body<Variables, Value> = (vars: Variables, iteration: Iteration) => Value;

/**
 * The argument of a `then` or an `expect`: a body that returns `Value`, or an `Alternative`, such as a clause or a label.
 * A body that returns, say, `number | undefined` is refused. The type is then a message, which the compiler shows.
 */
export type Condition<Variables, Value, Alternative> =
  unknown extends Decisive<Value> ? Body<Variables, Value> | Alternative : Undecided;

/**
 * The value that `.as()` names after a `then`. After `thrown(RangeError)`, which adds an `error`, it is `RangeError`.
 * Otherwise it is the `Value` that the body returned.
 */
export type ValueOfThen<Value, Adds> = 'error' extends keyof Adds ? Adds['error' & keyof Adds] : Awaited<Value>;
