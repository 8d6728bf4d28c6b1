import type { Decisive, Undecided } from '../../conditions/condition-type.js';
import type { Iteration } from '../../model/events.js';
import type { Resource } from '../../model/resource-model.js';

/** Shows an intersection as one object, which is what a person wants to see on hover. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

export type Nothing = Record<never, never>;

/** `Old`, with the variables of `New` added or replaced. */
export type Merge<Old, New> = Flat<{ [Key in keyof Old as Key extends keyof New ? never : Key]: Old[Key] } & New>;

type IsAny<T> = 0 extends 1 & T ? true : false;

type NoVariables = ((...args: never) => unknown) | Iterable<unknown> | Date | RegExp | Error;

/** The variables that a `given` or a fixture adds by giving `Value`. */
export type Added<Value> =
  IsAny<Value> extends true
    ? Nothing
    : [Value] extends [object]
      ? [Value] extends [NoVariables]
        ? Nothing
        : Value
      : PartlyAdded<Exclude<Value, void | null>>;

type PartlyAdded<Value> = [Value] extends [never]
  ? Nothing
  : [Value] extends [NoVariables]
    ? Nothing
    : [Value] extends [object]
      ? Partial<Value>
      : Nothing;

/** The variables that the resources among `Item` add. */
export type Provided<Item> = {
  [Each in Item as Each extends Resource<infer Name> ? Name : never]: Each extends Resource<string, infer Value>
    ? Value
    : never;
} & {};

/** The names of the columns that are known to the compiler. */
export type Columns<Row> = string extends keyof Row ? never : keyof Row;

/** The variables of a block's body. */
export type Vars<Row, Known> = string extends keyof Row ? Known & Row : Flat<Known & Row>;

/** `Known`, without what an earlier `when` left in it. */
export type Reset<Known> = Flat<Omit<Known, 'result' | 'error'>>;

/** `Known` after a part of a `when` that gave `Value`. */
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

/** `Known` with what a clause adds, unless a column has that name. */
export type WithClause<Row, Known, Adds> = unknown extends Adds ? Known : Merge<Known, Omit<Adds, Columns<Row>>>;

/** A block's body. */
export type Body<V, Value> = (vars: V, iteration: Iteration) => Value;

/** The body of a `then` or `expect`, or what else may stand there. For a bad one it is the text that the compiler shows. */
export type Condition<V, Value, Other> = unknown extends Decisive<Value> ? Body<V, Value> | Other : Undecided;

/** What `.as()` names after a `then` whose condition gave `Value`, or whose clause added `Adds`. */
export type ValueOfThen<Value, Adds> = 'error' extends keyof Adds ? Adds['error' & keyof Adds] : Awaited<Value>;
