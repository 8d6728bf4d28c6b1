import type { ChainState } from '../../model/grammar.js';
import type { Clause } from '../clauses.js';
import type { Label } from '../label.js';
import type { Order } from './order.js';
import type { Added, Body, Condition, Merge, Nothing, Reset, ValueOfThen, WithResult } from './variable-types.js';

// The types of shared blocks. A chain knows what it needs and what it adds, and a feature works out the rest as it includes one.

declare const parts: unique symbol;

/** How a chain begins and ends, which is what the grammar asks of it. */
export interface Shape {
  readonly first: ChainState;
  readonly kind: ChainState;
  /** The variables that a `when` in it has emptied. */
  readonly emptied: string;
  /** What it had added before its last `when`, and before its last block, and what that block gave. */
  readonly early: unknown;
  readonly before: unknown;
  readonly last: unknown;
}

type Start = { first: 'start'; kind: 'start'; emptied: never; early: Nothing; before: Nothing; last: undefined };

/** `Known`, after blocks of that shape have added `Adds`. */
export type With<Known, S extends Shape, Adds> = Merge<Omit<Known, S['emptied']>, Adds>;

/** Behind a condition, so that the compiler shows the result and not this name. */
type Next<
  Needs,
  S extends Shape,
  Kind extends ChainState,
  Adds,
  Before,
  Last,
  Emptied extends string = never,
  Early = S['early'],
> = S extends unknown
  ? Blocks<
      Needs,
      Adds,
      {
        first: S['first'] extends 'start' ? Kind : S['first'];
        kind: Kind;
        emptied: S['emptied'] | Emptied;
        early: Early;
        before: Before;
        last: Last;
      }
    >
  : never;

interface Given<Needs, Adds, S extends Shape, V = With<Needs, S, Adds>> {
  <R>(label: Label<V>, body: Body<V, R>): Next<Needs, S, 'given', Merge<Adds, Added<Awaited<R>>>, Adds, Awaited<R>>;
  <R = undefined>(
    body: Label<V> | Body<V, R>,
  ): Next<Needs, S, 'given', Merge<Adds, Added<Awaited<R>>>, Adds, Awaited<R>>;
}

/** `Before` is what it goes on from: a `when` starts `result` afresh, and its `and` does not. */
interface When<Needs, Adds, S extends Shape, Before, Early, V = With<Needs, S, Adds>> {
  <R>(
    label: Label<V>,
    body: Body<V, R>,
  ): Next<Needs, S, 'when', WithResult<Nothing, Before, Awaited<R>>, Before, Awaited<R>, 'result' | 'error', Early>;
  <R = undefined>(
    body: Label<V> | Body<V, R>,
  ): Next<Needs, S, 'when', WithResult<Nothing, Before, Awaited<R>>, Before, Awaited<R>, 'result' | 'error', Early>;
}

interface Then<Needs, Adds, S extends Shape, V = With<Needs, S, Adds>, Early = Merge<Needs, S['early']>> {
  <R, A>(
    label: Label<V>,
    condition: Condition<V, R, Clause<Early, A> | undefined>,
  ): Next<Needs, S, 'then', Merge<Adds, A>, Adds, ValueOfThen<R, A>>;
  <R, A>(
    condition: Condition<V, R, Clause<Early, A> | Label<V>>,
  ): Next<Needs, S, 'then', Merge<Adds, A>, Adds, ValueOfThen<R, A>>;
}

interface Expect<Needs, Adds, S extends Shape, V = With<Needs, S, Adds>> {
  <R>(label: Label<V>, condition: Condition<V, R, undefined>): Next<Needs, S, 'expect', Adds, Adds, Awaited<R>>;
  <R>(condition: Condition<V, R, Label<V>>): Next<Needs, S, 'expect', Adds, Adds, Awaited<R>>;
}

/**
 * A chain of blocks that features can include. It reads the variables `Needs`, and adds `Adds`. Each call gives a new chain.
 *
 * @example const isAccepted = blocks<{ result: Order }>().then('it is accepted', ({ result }) => result.isAccepted);
 */
export interface Blocks<Needs = Nothing, Adds = Nothing, S extends Shape = Start> {
  readonly [parts]: { readonly needs: (vars: Needs) => void; readonly adds: Adds; readonly shape: S };
  /** Sets the scene. The properties of a plain object that it returns become variables. */
  readonly given: S['kind'] extends 'start' | 'given' ? Given<Needs, Adds, S> : Order['given'];
  /** The stimulus. Its value becomes `result`. */
  readonly when: S['kind'] extends 'when' ? Order['when'] : When<Needs, Adds, S, Reset<Adds>, Adds>;
  /** A condition on what the `when` did, or a clause that wraps it. A chain may begin with one. */
  readonly then: S['kind'] extends 'given' | 'expect' ? Order['then'] : Then<Needs, Adds, S>;
  /** A condition that needs no `when`. */
  readonly expect: S['kind'] extends 'when' ? Order['expect'] : Expect<Needs, Adds, S>;
  /** Continues the block before it. */
  readonly and: {
    start: Order['and'];
    given: Given<Needs, Adds, S>;
    when: When<Needs, Adds, S, Adds, S['early']>;
    then: Then<Needs, Adds, S>;
    expect: Expect<Needs, Adds, S>;
    cleanup: never;
  }[S['kind']];
  /** Keeps the last block's whole value under this name. */
  as<Name extends string>(name: Name): Blocks<Needs, Merge<S['before'], Record<Name, S['last']>>, S>;
  /** Goes on with other shared blocks. */
  include<Other extends AnyBlocks>(
    blocks: Includable<Other, With<Needs, S, Adds>, S['kind'] extends 'start' ? 'anywhere' : S['kind']>,
  ): Joined<Needs, Adds, S, AddsOf<Other>, ShapeOf<Other>>;
}

type Joined<Needs, Adds, S extends Shape, More, T extends Shape> = S extends unknown
  ? Blocks<
      Needs,
      With<Adds, T, More>,
      {
        first: S['first'] extends 'start' ? T['first'] : S['first'];
        kind: T['kind'];
        emptied: S['emptied'] | T['emptied'];
        early: [T['emptied']] extends [never] ? S['early'] : Merge<Adds, T['early']>;
        before: With<Adds, T, T['before']>;
        last: T['last'];
      }
    >
  : never;

export interface AnyBlocks {
  readonly [parts]: { readonly needs: (vars: never) => void; readonly adds: unknown; readonly shape: Shape };
}
export type AddsOf<Chain extends AnyBlocks> = Chain[typeof parts]['adds'];
export type ShapeOf<Chain extends AnyBlocks> = Chain[typeof parts]['shape'];

/** `Chain` itself, or else the text that the compiler's message shows. */
export type Includable<Chain extends AnyBlocks, V, After> = [Problem<Chain, V, After>] extends [never]
  ? Chain
  : Problem<Chain, V, After> | Fitting<V, After>;

/** With a type parameter among the variables, the compiler cannot tell whether there is a problem. It then asks for this. */
interface Fitting<V, After> {
  readonly [parts]: { readonly needs: (vars: V) => void; readonly shape: { readonly first: MayBegin<After> } };
}
type MayBegin<After> = After extends 'when'
  ? 'then'
  : After extends 'then' | 'anywhere'
    ? Exclude<ChainState, 'start'>
    : Exclude<ChainState, 'start' | 'then'>;

type Problem<Chain extends AnyBlocks, V, After> =
  Unmet<Parameters<Chain[typeof parts]['needs']>[0], V> | OutOfOrder<ShapeOf<Chain>['first'], After>;

type Unmet<Needs, V> = {
  [Name in keyof Needs & string]: Name extends keyof V
    ? [V[Name]] extends [Needs[Name]]
      ? never
      : `These blocks need the variable ${Name}, but it has another type here.`
    : Nothing extends Pick<Needs, Name>
      ? never
      : `These blocks need the variable ${Name}, and nothing before them gives it.`;
}[keyof Needs & string];

type OutOfOrder<First, After> = First extends 'start'
  ? 'This chain has no blocks.'
  : After extends 'anywhere'
    ? never
    : First extends 'then'
      ? After extends 'when' | 'then'
        ? never
        : 'These blocks begin with a then, which needs a when before it.'
      : After extends 'when'
        ? 'A when needs a then after it, and these blocks do not begin with one.'
        : never;
