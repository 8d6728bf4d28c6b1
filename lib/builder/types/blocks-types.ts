// The types of shared blocks. A chain knows which variables it needs and which it adds. A feature that includes the chain
// works out the rest. These are the type parameters:
//
// - `Needs` is the variables that the chain reads from the feature.
// - `Adds` is the variables that its blocks have added so far.
// - `Shape` is a `ChainShape`, which has the other facts that a feature needs about the chain.
// - `Variables` is all the variables that the next block gets.
// - `Returned` is what a body returns, and `ClauseAdds` is the variables that a clause adds.

import type { ChainState } from '../../model/grammar.js';
import type { Clause } from '../clauses.js';
import type { Label } from '../label.js';
import type { MisplacedBlocks } from './order.js';
import type {
  Added,
  Body,
  Condition,
  Merge,
  Nothing,
  ValueOfThen,
  WithoutOutcome,
  WithResult,
} from './variable-types.js';

/** This key exists only in the types. A chain's type arguments are read from it. */
declare const parts: unique symbol;

/** The names of the members appear in the declaration files of users who export shared blocks, so they must not change. */
export interface ChainShape {
  /** The kind of the first block, or `'start'` for an empty chain. */
  readonly first: ChainState;
  /** The kind of the last block, or `'start'` for an empty chain. */
  readonly kind: ChainState;
  /** The variables that the chain clears. This is `'result' | 'error'` if it has a `when`, and otherwise `never`. */
  readonly emptied: string;
  /** The variables that the chain had added before its last `when`. A clause can read only these. */
  readonly early: unknown;
  /** The variables that the chain had added before its last block. `.as()` needs these. */
  readonly before: unknown;
  /** The value of the last block, which `.as()` names. */
  readonly last: unknown;
}

type EmptyShape = { first: 'start'; kind: 'start'; emptied: never; early: Nothing; before: Nothing; last: undefined };

/** The variables after a chain has run: `Known`, without those that the chain clears, and with `Adds`. */
export type AfterChain<Known, Shape extends ChainShape, Adds> = Merge<Omit<Known, Shape['emptied']>, Adds>;

/**
 * The chain after one more block, which is of the kind `Kind`. For example, a `given` on an empty chain sets both `first`
 * and `kind` to `'given'`. `Before`, `Last`, `Emptied` and `Early` go into the `ChainShape` members of the same names.
 *
 * `Shape extends unknown` is always true. It makes the compiler show `Blocks<...>` in messages, and not this alias.
 */
type WithBlock<
  Needs,
  Shape extends ChainShape,
  Kind extends ChainState,
  Adds,
  Before,
  Last,
  Emptied extends string = never,
  Early = Shape['early'],
> = Shape extends unknown
  ? Blocks<
      Needs,
      Adds,
      {
        first: Shape['first'] extends 'start' ? Kind : Shape['first'];
        kind: Kind;
        emptied: Shape['emptied'] | Emptied;
        early: Early;
        before: Before;
        last: Last;
      }
    >
  : never;

interface Given<Needs, Adds, Shape extends ChainShape, Variables = AfterChain<Needs, Shape, Adds>> {
  <Returned>(
    label: Label<Variables>,
    body: Body<Variables, Returned>,
  ): WithBlock<Needs, Shape, 'given', Merge<Adds, Added<Awaited<Returned>>>, Adds, Awaited<Returned>>;
  <Returned = undefined>(
    body: Label<Variables> | Body<Variables, Returned>,
  ): WithBlock<Needs, Shape, 'given', Merge<Adds, Added<Awaited<Returned>>>, Adds, Awaited<Returned>>;
}

/**
 * `Before` is the part of `Adds` that is still there after this block. A `when` drops the `result` and `error` of an earlier
 * `when`, but an `and` that continues a `when` drops nothing.
 */
interface When<Needs, Adds, Shape extends ChainShape, Before, Early, Variables = AfterChain<Needs, Shape, Adds>> {
  <Returned>(
    label: Label<Variables>,
    body: Body<Variables, Returned>,
  ): WithBlock<
    Needs,
    Shape,
    'when',
    WithResult<Nothing, Before, Awaited<Returned>>,
    Before,
    Awaited<Returned>,
    'result' | 'error',
    Early
  >;
  <Returned = undefined>(
    body: Label<Variables> | Body<Variables, Returned>,
  ): WithBlock<
    Needs,
    Shape,
    'when',
    WithResult<Nothing, Before, Awaited<Returned>>,
    Before,
    Awaited<Returned>,
    'result' | 'error',
    Early
  >;
}

/** A clause is set up before the `when` runs, so it gets only the variables `BeforeWhen`. */
interface Then<
  Needs,
  Adds,
  Shape extends ChainShape,
  Variables = AfterChain<Needs, Shape, Adds>,
  BeforeWhen = Merge<Needs, Shape['early']>,
> {
  <Returned, ClauseAdds>(
    label: Label<Variables>,
    condition: Condition<Variables, Returned, Clause<BeforeWhen, ClauseAdds> | undefined>,
  ): WithBlock<Needs, Shape, 'then', Merge<Adds, ClauseAdds>, Adds, ValueOfThen<Returned, ClauseAdds>>;
  <Returned, ClauseAdds>(
    condition: Condition<Variables, Returned, Clause<BeforeWhen, ClauseAdds> | Label<Variables>>,
  ): WithBlock<Needs, Shape, 'then', Merge<Adds, ClauseAdds>, Adds, ValueOfThen<Returned, ClauseAdds>>;
}

interface Expect<Needs, Adds, Shape extends ChainShape, Variables = AfterChain<Needs, Shape, Adds>> {
  <Returned>(
    label: Label<Variables>,
    condition: Condition<Variables, Returned, undefined>,
  ): WithBlock<Needs, Shape, 'expect', Adds, Adds, Awaited<Returned>>;
  <Returned>(
    condition: Condition<Variables, Returned, Label<Variables>>,
  ): WithBlock<Needs, Shape, 'expect', Adds, Adds, Awaited<Returned>>;
}

/**
 * A chain of blocks that features can include. It reads the variables `Needs`, and adds `Adds`. Each call returns a new chain.
 *
 * @example const isAccepted = blocks<{ result: Order }>().then('it is accepted', ({ result }) => result.isAccepted);
 */
export interface Blocks<Needs = Nothing, Adds = Nothing, Shape extends ChainShape = EmptyShape> {
  readonly [parts]: { readonly needs: (vars: Needs) => void; readonly adds: Adds; readonly shape: Shape };

  // Each block can be called only if it may follow the last block. After a `when`, for example, `expect` is `Misplaced`.

  /** Sets the scene. The properties of a plain object that it returns become variables. */
  readonly given: Shape['kind'] extends 'start' | 'given' ? Given<Needs, Adds, Shape> : MisplacedBlocks['given'];
  /** The stimulus. Its value becomes `result`. */
  readonly when: Shape['kind'] extends 'when'
    ? MisplacedBlocks['when']
    : When<Needs, Adds, Shape, WithoutOutcome<Adds>, Adds>;
  /** A condition on what the `when` did, or a clause that wraps it. A chain may begin with one. */
  readonly then: Shape['kind'] extends 'given' | 'expect' ? MisplacedBlocks['then'] : Then<Needs, Adds, Shape>;
  /** A condition that needs no `when`. */
  readonly expect: Shape['kind'] extends 'when' ? MisplacedBlocks['expect'] : Expect<Needs, Adds, Shape>;
  /** Continues the block before it. */
  readonly and: {
    start: MisplacedBlocks['and'];
    given: Given<Needs, Adds, Shape>;
    when: When<Needs, Adds, Shape, Adds, Shape['early']>;
    then: Then<Needs, Adds, Shape>;
    expect: Expect<Needs, Adds, Shape>;
    cleanup: never;
  }[Shape['kind']];
  /** Keeps the last block's whole value under this name. */
  as<Name extends string>(name: Name): Blocks<Needs, Merge<Shape['before'], Record<Name, Shape['last']>>, Shape>;
  // An empty chain does not know which block will come before it. So it passes `'anywhere'`, which allows any first block.
  /** Continues with other shared blocks. */
  include<Other extends AnyBlocks>(
    blocks: Includable<
      Other,
      AfterChain<Needs, Shape, Adds>,
      Shape['kind'] extends 'start' ? 'anywhere' : Shape['kind']
    >,
  ): Joined<Needs, Adds, Shape, AddsOf<Other>, ShapeOf<Other>>;
}

/**
 * A chain after it has included another. For example, a chain of one `given` that includes a `when` and a `then` has
 * `'given'` as its `first`, and `'then'` as its `kind`. Its `early` changes only if the other chain has a `when`.
 *
 * `Shape extends unknown` has the same purpose as in `WithBlock`.
 */
type Joined<Needs, Adds, Shape extends ChainShape, OtherAdds, OtherShape extends ChainShape> = Shape extends unknown
  ? Blocks<
      Needs,
      AfterChain<Adds, OtherShape, OtherAdds>,
      {
        first: Shape['first'] extends 'start' ? OtherShape['first'] : Shape['first'];
        kind: OtherShape['kind'];
        emptied: Shape['emptied'] | OtherShape['emptied'];
        early: [OtherShape['emptied']] extends [never] ? Shape['early'] : Merge<Adds, OtherShape['early']>;
        before: AfterChain<Adds, OtherShape, OtherShape['before']>;
        last: OtherShape['last'];
      }
    >
  : never;

/** Every chain of shared blocks fits this type. */
export interface AnyBlocks {
  readonly [parts]: { readonly needs: (vars: never) => void; readonly adds: unknown; readonly shape: ChainShape };
}
export type AddsOf<Chain extends AnyBlocks> = Chain[typeof parts]['adds'];
export type ShapeOf<Chain extends AnyBlocks> = Chain[typeof parts]['shape'];

// The rest of this file checks the argument of `.include()`. `Previous` is the kind of the block before the `.include()`,
// or `'anywhere'` if that block is not known.

/**
 * The type of the argument of `.include()`. It is `Chain` if the chain fits there. Otherwise it is a message, such as
 * `'This chain has no blocks.'`, which the compiler shows as it refuses the argument.
 */
export type Includable<Chain extends AnyBlocks, Variables, Previous> = [
  IncludeErrors<Chain, Variables, Previous>,
] extends [never]
  ? Chain
  : IncludeErrors<Chain, Variables, Previous> | Fitting<Variables, Previous>;

/**
 * In a generic function, the variables may depend on a type parameter, and then the compiler cannot work out
 * `IncludeErrors`. This type states the same rules in a form that the compiler can still check, though with worse messages.
 */
interface Fitting<Variables, Previous> {
  readonly [parts]: {
    readonly needs: (vars: Variables) => void;
    readonly shape: { readonly first: AllowedFirstKinds<Previous> };
  };
}

/**
 * The kinds of block that an included chain may begin with. After a `when`, that is only `'then'`. After a `then`, it is
 * any kind. After a `given`, for example, it is any kind but `'then'`.
 */
type AllowedFirstKinds<Previous> = Previous extends 'when'
  ? 'then'
  : Previous extends 'then' | 'anywhere'
    ? Exclude<ChainState, 'start'>
    : Exclude<ChainState, 'start' | 'then'>;

/** The union of all the messages about including the chain, or `never` if there is none. */
type IncludeErrors<Chain extends AnyBlocks, Variables, Previous> =
  | VariableErrors<Parameters<Chain[typeof parts]['needs']>[0], Variables>
  | OrderError<ShapeOf<Chain>['first'], Previous>;

/**
 * A message for each needed variable that has another type, or that is missing and not optional. For example,
 * `VariableErrors<{ auth: string }, { auth: number }>` is the message that `auth` has another type.
 * `Nothing extends Pick<Needs, Name>` is true if `Name` is optional.
 */
type VariableErrors<Needs, Variables> = {
  [Name in keyof Needs & string]: Name extends keyof Variables
    ? [Variables[Name]] extends [Needs[Name]]
      ? never
      : `These blocks need the variable ${Name}, but it has another type here.`
    : Nothing extends Pick<Needs, Name>
      ? never
      : `These blocks need the variable ${Name}, and nothing before them gives it.`;
}[keyof Needs & string];

/**
 * A message if a chain that begins with `First` may not follow `Previous`, and otherwise `never`. For example,
 * `OrderError<'then', 'given'>` is the message that a `then` needs a `when`, and `OrderError<'then', 'when'>` is `never`.
 */
type OrderError<First, Previous> = First extends 'start'
  ? 'This chain has no blocks.'
  : Previous extends 'anywhere'
    ? never
    : First extends 'then'
      ? Previous extends 'when' | 'then'
        ? never
        : 'These blocks begin with a then, which needs a when before it.'
      : Previous extends 'when'
        ? 'A when needs a then after it, and these blocks do not begin with one.'
        : never;
