// The grammar of a feature, as types. Each call returns a "stage", such as `AfterWhen`, which has only the methods that may
// come next. The stages are built from the `May...` interfaces, and pass these type parameters along:
//
// - `Row` is the columns.
// - `Known` is the variables so far, without the columns.
// - `BeforeWhen` is the variables from before the last `when`. A clause gets only those, as it is set up before the `when`.
// - `BeforeLast` is the variables from before the last block, and `LastValue` is the value of that block. `.as()` needs
//   both, because it replaces what the block added with one named variable.
// - `WhereSlot` is `false` once the feature has a `where`. Until then it is `[Shared]`, where `Shared` is the variables
//   that `fromFixtures` gets.
//
// On a method, `Returned` is what the body returns, and `ClauseAdds` is the variables that a clause adds.

import type { FixtureSource, Source } from '../../data/source.js';
import type { DefaultRow, DefaultTextRow } from '../../model/closed-types.js';
import type { Extension } from '../../model/extension.js';
import type { Resource } from '../../model/resource-model.js';
import type { Clause } from '../clauses.js';
import type { Label } from '../label.js';
import type { AddsOf, AfterChain, AnyBlocks, ChainShape, Includable, ShapeOf } from './blocks-types.js';
import type { MisplacedBlocks } from './order.js';
import type {
  Added,
  Body,
  Columns,
  Condition,
  Merge,
  Nothing,
  Provided,
  ValueOfThen,
  Vars,
  WithClause,
  WithoutOutcome,
  WithResult,
} from './variable-types.js';
import type {
  Anywhere,
  FeatureModifiers,
  IfRowsAreTyped,
  InferredRow,
  MayEnd,
  RowOf,
  WhereOptions,
} from './where-types.js';

interface MayStartWhen<Row, Known, WhereSlot> {
  /** The stimulus. Its value becomes `result`. */
  when<Returned>(
    label: Label<Vars<Row, Known>>,
    body: Body<Vars<Row, Known>, Returned>,
  ): AfterWhen<
    Row,
    Known,
    WithResult<Row, WithoutOutcome<Known>, Awaited<Returned>>,
    WithoutOutcome<Known>,
    Awaited<Returned>,
    WhereSlot
  >;
  when<Returned>(
    body: Body<Vars<Row, Known>, Returned>,
  ): AfterWhen<
    Row,
    Known,
    WithResult<Row, WithoutOutcome<Known>, Awaited<Returned>>,
    WithoutOutcome<Known>,
    Awaited<Returned>,
    WhereSlot
  >;
  when(
    label: Label<Vars<Row, Known>>,
  ): AfterWhen<Row, Known, WithoutOutcome<Known>, WithoutOutcome<Known>, undefined, WhereSlot>;
}

interface MayExpect<Row, Known, WhereSlot> {
  /** A condition that needs no `when`. With no body, the feature is pending. */
  expect<Returned>(
    label: Label<Vars<Row, Known>>,
    condition: Condition<Vars<Row, Known>, Returned, undefined>,
  ): AfterExpect<Row, Known, Awaited<Returned>, WhereSlot>;
  expect<Returned>(
    condition: Condition<Vars<Row, Known>, Returned, Label<Vars<Row, Known>>>,
  ): AfterExpect<Row, Known, Awaited<Returned>, WhereSlot>;
}

interface MayCleanUp<Row, Known, WhereSlot> extends MayEnd<Row, WhereSlot> {
  /** Always runs, also after a failure or a timeout. A variable that set-up did not reach is `undefined` here. */
  readonly cleanup: CleanupBlock<Row, Known, WhereSlot>;
}

interface GivenBlock<Row, Known, WhereSlot> {
  <Returned>(
    label: Label<Vars<Row, Known>>,
    body: Body<Vars<Row, Known>, Returned>,
  ): AfterGiven<Row, Merge<Known, Added<Awaited<Returned>>>, Known, Awaited<Returned>, WhereSlot>;
  <Returned>(
    body: Body<Vars<Row, Known>, Returned>,
  ): AfterGiven<Row, Merge<Known, Added<Awaited<Returned>>>, Known, Awaited<Returned>, WhereSlot>;
  (label: Label<Vars<Row, Known>>): AfterGiven<Row, Known, Known, undefined, WhereSlot>;
}

interface ThenBlock<Row, BeforeWhen, Known, WhereSlot> {
  // There is one overload for each number of arguments, so that the compiler reports a mistake once, and not for each form.
  <Returned, ClauseAdds = unknown>(
    label: Label<Vars<Row, Known>>,
    condition: Condition<Vars<Row, Known>, Returned, Clause<Vars<Row, BeforeWhen>, ClauseAdds> | undefined>,
  ): AfterThen<
    Row,
    BeforeWhen,
    WithClause<Row, Known, ClauseAdds>,
    Known,
    ValueOfThen<Returned, ClauseAdds>,
    WhereSlot
  >;
  <Returned, ClauseAdds = unknown>(
    condition: Condition<
      Vars<Row, Known>,
      Returned,
      Clause<Vars<Row, BeforeWhen>, ClauseAdds> | Label<Vars<Row, Known>>
    >,
  ): AfterThen<
    Row,
    BeforeWhen,
    WithClause<Row, Known, ClauseAdds>,
    Known,
    ValueOfThen<Returned, ClauseAdds>,
    WhereSlot
  >;
}

interface CleanupBlock<Row, Known, WhereSlot> {
  <Returned>(
    label: Label<Vars<Row, Known>>,
    body?: Body<Vars<Row, Known>, Returned>,
  ): AfterCleanup<Row, Known, Awaited<Returned>, WhereSlot>;
  <Returned>(body: Body<Vars<Row, Known>, Returned>): AfterCleanup<Row, Known, Awaited<Returned>, WhereSlot>;
}

/** `Previous` is the kind of the last block. */
interface MayInclude<Row, BeforeWhen, Known, WhereSlot, Previous> {
  /** Puts shared blocks here, as if they were typed here. */
  include<Chain extends AnyBlocks>(
    blocks: Includable<Chain, Vars<Row, Known>, Previous>,
  ): AfterInclude<Row, BeforeWhen, Known, WhereSlot, ShapeOf<Chain>, Omit<AddsOf<Chain>, Columns<Row>>>;
}

/**
 * The stage after `.include()`. `Shape['emptied']` is `never` exactly if the included chain has no `when`, and in that case
 * `BeforeWhen` stays as it is. If the chain has a `when`, later clauses get the variables from before that `when`.
 */
type AfterInclude<Row, BeforeWhen, Known, WhereSlot, Shape extends ChainShape, Adds> = StageAfter<
  Shape['kind'],
  Row,
  [Shape['emptied']] extends [never] ? BeforeWhen : Merge<Known, Shape['early']>,
  AfterChain<Known, Shape, Adds>,
  AfterChain<Known, Shape, Shape['before']>,
  Shape['last'],
  WhereSlot
>;

/**
 * The stage after included blocks whose last block is of the kind `Kind`. For example, `'when'` leads to `AfterWhen`. Here,
 * unlike elsewhere, a `given` may follow a `given`, and an `expect` may follow an `expect`.
 */
type StageAfter<Kind, Row, BeforeWhen, Known, BeforeLast, LastValue, WhereSlot> = Kind extends 'given'
  ? AfterGiven<Row, Known, BeforeLast, LastValue, WhereSlot> & { readonly given: GivenBlock<Row, Known, WhereSlot> }
  : Kind extends 'when'
    ? AfterWhen<Row, BeforeWhen, Known, BeforeLast, LastValue, WhereSlot>
    : Kind extends 'then'
      ? AfterThen<Row, BeforeWhen, Known, BeforeLast, LastValue, WhereSlot>
      : AfterExpect<Row, Known, LastValue, WhereSlot> & MayExpect<Row, Known, WhereSlot>;

type WithVariable<Known, Name extends string, Value> = Merge<Known, Record<Name, Value>>;

/** The methods that may come before the first block. */
interface Beginning<Row, Known, WhereSlot>
  extends
    Pick<MisplacedBlocks, 'then' | 'and'>,
    MayInclude<Row, Known, Known, WhereSlot, 'start'>,
    FeatureModifiers<Row>,
    MayStartWhen<Row, Known, WhereSlot>,
    MayExpect<Row, Known, WhereSlot> {
  /** Sets the scene. The properties of a plain object that it returns become variables. */
  readonly given: GivenBlock<Row, Known, WhereSlot>;
}

/** A feature before its first block, once it has its rows. */
export interface BeforeBlocks<Row, Known, WhereSlot> extends Beginning<Row, Known, WhereSlot> {
  /** Adds extensions, or resources, each of which becomes a variable. */
  use<Items extends (Extension | Resource)[]>(
    ...items: Items
  ): BeforeBlocks<Row, Merge<Known, Provided<Items[number]>>, WhereSlot>;
}

/** A feature that has just been named. */
export interface FeatureStart<Row = DefaultRow, Known = Nothing, Shared = Nothing> extends Beginning<
  Row,
  Known,
  [Shared]
> {
  /** Adds extensions, or resources, each of which becomes a variable. */
  use<Items extends (Extension | Resource)[]>(
    ...items: Items
  ): FeatureStart<
    Row,
    Merge<Known, Provided<Items[number]>>,
    Merge<Shared, Provided<Exclude<Items[number], { scope: 'iteration' }>>>
  >;
  /** Sets the rows before the blocks, from the spec's fixtures. */
  where<Given extends RowOf<Row>>(
    rows: FixtureSource<Shared, Given>,
    options?: WhereOptions,
  ): IfRowsAreTyped<Row, Given, BeforeBlocks<InferredRow<Row, Given>, Known, false>>;
  /** Sets the rows before the blocks, as a text table. */
  where(
    table: TemplateStringsArray,
    ...values: unknown[]
  ): IfRowsAreTyped<Row, DefaultTextRow, BeforeBlocks<Row, Known, false>>;
  /** Sets the rows before the blocks, so that the columns' types are inferred. */
  where<Given extends RowOf<Row>>(
    rows: Source<Given>,
    options?: WhereOptions,
  ): IfRowsAreTyped<Row, Given, BeforeBlocks<InferredRow<Row, Given>, Known, false>>;
}

export interface AfterGiven<Row, Known, BeforeLast, LastValue, WhereSlot>
  extends
    Pick<MisplacedBlocks, 'then' | 'given'>,
    MayInclude<Row, Known, Known, WhereSlot, 'given'>,
    Anywhere<Row>,
    MayStartWhen<Row, Known, WhereSlot>,
    MayExpect<Row, Known, WhereSlot> {
  /** Continues the `given`. */
  readonly and: GivenBlock<Row, Known, WhereSlot>;
  /** Keeps the last block's whole value under this name. */
  as<Name extends string>(
    name: Name,
  ): AfterGiven<Row, WithVariable<BeforeLast, Name, LastValue>, BeforeLast, LastValue, WhereSlot>;
}

export interface AfterWhen<Row, BeforeWhen, Known, BeforeLast, LastValue, WhereSlot>
  extends
    Pick<MisplacedBlocks, 'when' | 'expect' | 'given'>,
    MayInclude<Row, BeforeWhen, Known, WhereSlot, 'when'>,
    Anywhere<Row> {
  /** Continues the `when`. */
  and<Returned>(
    label: Label<Vars<Row, Known>>,
    body: Body<Vars<Row, Known>, Returned>,
  ): AfterWhen<Row, BeforeWhen, WithResult<Row, Known, Awaited<Returned>>, Known, Awaited<Returned>, WhereSlot>;
  and<Returned>(
    body: Body<Vars<Row, Known>, Returned>,
  ): AfterWhen<Row, BeforeWhen, WithResult<Row, Known, Awaited<Returned>>, Known, Awaited<Returned>, WhereSlot>;
  and(label: Label<Vars<Row, Known>>): AfterWhen<Row, BeforeWhen, Known, Known, undefined, WhereSlot>;
  /** A condition on what the `when` did, or a clause that wraps it. With no body, the feature is pending. */
  readonly then: ThenBlock<Row, BeforeWhen, Known, WhereSlot>;
  /** Keeps the last block's value under this name, instead of `result`. */
  as<Name extends string>(
    name: Name,
  ): AfterWhen<Row, BeforeWhen, WithVariable<BeforeLast, Name, LastValue>, BeforeLast, LastValue, WhereSlot>;
}

export interface AfterThen<Row, BeforeWhen, Known, BeforeLast, LastValue, WhereSlot>
  extends
    Pick<MisplacedBlocks, 'given'>,
    MayInclude<Row, BeforeWhen, Known, WhereSlot, 'then'>,
    MayStartWhen<Row, Known, WhereSlot>,
    MayExpect<Row, Known, WhereSlot>,
    MayCleanUp<Row, Known, WhereSlot> {
  /** Continues the `then`. Interactions in one `then` and its `and`s may come in any order. */
  readonly and: ThenBlock<Row, BeforeWhen, Known, WhereSlot>;
  /** A further `then`, whose interactions must come after those before it. */
  readonly then: ThenBlock<Row, BeforeWhen, Known, WhereSlot>;
  /** Keeps the last block's value under this name. After `thrown`, it keeps the error there, instead of in `error`. */
  as<Name extends string>(
    name: Name,
  ): AfterThen<Row, BeforeWhen, WithVariable<BeforeLast, Name, LastValue>, BeforeLast, LastValue, WhereSlot>;
}

export interface AfterExpect<Row, Known, LastValue, WhereSlot>
  extends
    Pick<MisplacedBlocks, 'then' | 'given'>,
    MayInclude<Row, Known, Known, WhereSlot, 'expect'>,
    MayStartWhen<Row, Known, WhereSlot>,
    MayCleanUp<Row, Known, WhereSlot> {
  /** Continues the `expect`. */
  readonly and: MayExpect<Row, Known, WhereSlot>['expect'];
  /** Keeps the last block's value under this name. */
  as<Name extends string>(name: Name): AfterExpect<Row, WithVariable<Known, Name, LastValue>, LastValue, WhereSlot>;
}

export interface AfterCleanup<Row, Known, LastValue, WhereSlot> extends MayEnd<Row, WhereSlot> {
  /** Continues the `cleanup`. It runs even if the part before it threw. */
  readonly and: CleanupBlock<Row, Known, WhereSlot>;
  /** Keeps the last block's value under this name. */
  as<Name extends string>(name: Name): AfterCleanup<Row, WithVariable<Known, Name, LastValue>, LastValue, WhereSlot>;
}
