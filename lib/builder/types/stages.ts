// The grammar, as types: each stage has only the methods that may come next.
// `Row` is the columns, and `Known` the variables so far. `Before` is what was known before the last block, and `Last`
// what that block gave, both for `.as()`. `Open` is false once there is a `where`; until then it holds the variables
// that `fromFixtures` gets.

import type { FixtureSource, Source } from '../../data/source.js';
import type { Loose } from '../../model/events.js';
import type { Extension } from '../../model/extension.js';
import type { Resource } from '../../model/resource-model.js';
import type { Clause } from '../clauses.js';
import type { Label } from '../label.js';
import type { AddsOf, AnyBlocks, Includable, Shape, ShapeOf, With } from './blocks-types.js';
import type { Order } from './order.js';
import type {
  Added,
  Body,
  Columns,
  Condition,
  Merge,
  Nothing,
  Provided,
  Reset,
  ValueOfThen,
  Vars,
  WithClause,
  WithResult,
} from './variable-types.js';
import type { Anywhere, End, FeatureModifiers, Inferred, RowOf, WhereOptions } from './where-types.js';

interface MayAct<Row, Known, Open> {
  /** The stimulus. Its value becomes `result`. */
  when<R>(
    label: Label<Vars<Row, Known>>,
    body: Body<Vars<Row, Known>, R>,
  ): AfterWhen<Row, Known, WithResult<Row, Reset<Known>, Awaited<R>>, Reset<Known>, Awaited<R>, Open>;
  when<R>(
    body: Body<Vars<Row, Known>, R>,
  ): AfterWhen<Row, Known, WithResult<Row, Reset<Known>, Awaited<R>>, Reset<Known>, Awaited<R>, Open>;
  when(label: Label<Vars<Row, Known>>): AfterWhen<Row, Known, Reset<Known>, Reset<Known>, undefined, Open>;
}

interface MayExpect<Row, Known, Open> {
  /** A condition that needs no `when`. With no body, the feature is pending. */
  expect<R>(
    label: Label<Vars<Row, Known>>,
    condition: Condition<Vars<Row, Known>, R, undefined>,
  ): AfterExpect<Row, Known, Awaited<R>, Open>;
  expect<R>(
    condition: Condition<Vars<Row, Known>, R, Label<Vars<Row, Known>>>,
  ): AfterExpect<Row, Known, Awaited<R>, Open>;
}

interface MayCleanUp<Row, Known, Open> extends End<Row, Open> {
  /** Always runs, also after a failure or a timeout. A variable that set-up did not reach is `undefined` here. */
  readonly cleanup: CleanupBlock<Row, Known, Open>;
}

interface GivenBlock<Row, Known, Open> {
  <R>(
    label: Label<Vars<Row, Known>>,
    body: Body<Vars<Row, Known>, R>,
  ): AfterGiven<Row, Merge<Known, Added<Awaited<R>>>, Known, Awaited<R>, Open>;
  <R>(body: Body<Vars<Row, Known>, R>): AfterGiven<Row, Merge<Known, Added<Awaited<R>>>, Known, Awaited<R>, Open>;
  (label: Label<Vars<Row, Known>>): AfterGiven<Row, Known, Known, undefined, Open>;
}

/** `Early` is what a clause sees: the variables from before the `when`. */
interface ThenBlock<Row, Early, Known, Open> {
  // One overload for each number of arguments, so that the compiler has only one thing to say of a mistake.
  <R, A = unknown>(
    label: Label<Vars<Row, Known>>,
    condition: Condition<Vars<Row, Known>, R, Clause<Vars<Row, Early>, A> | undefined>,
  ): AfterThen<Row, Early, WithClause<Row, Known, A>, Known, ValueOfThen<R, A>, Open>;
  <R, A = unknown>(
    condition: Condition<Vars<Row, Known>, R, Clause<Vars<Row, Early>, A> | Label<Vars<Row, Known>>>,
  ): AfterThen<Row, Early, WithClause<Row, Known, A>, Known, ValueOfThen<R, A>, Open>;
}

interface CleanupBlock<Row, Known, Open> {
  <R>(label: Label<Vars<Row, Known>>, body?: Body<Vars<Row, Known>, R>): AfterCleanup<Row, Known, Awaited<R>, Open>;
  <R>(body: Body<Vars<Row, Known>, R>): AfterCleanup<Row, Known, Awaited<R>, Open>;
}

interface MayInclude<Row, Early, Known, Open, After> {
  /** Puts shared blocks here, as if they were typed here. */
  include<Chain extends AnyBlocks>(
    blocks: Includable<Chain, Vars<Row, Known>, After>,
  ): AfterInclude<Row, Early, Known, Open, ShapeOf<Chain>, Omit<AddsOf<Chain>, Columns<Row>>>;
}

type AfterInclude<Row, Early, Known, Open, S extends Shape, Adds> = StageOf<
  S['kind'],
  Row,
  [S['emptied']] extends [never] ? Early : Merge<Known, S['early']>,
  With<Known, S, Adds>,
  With<Known, S, S['before']>,
  S['last'],
  Open
>;

/** A `given` or an `expect` may follow its own kind there. */
type StageOf<Kind, Row, Early, Known, Before, Last, Open> = Kind extends 'given'
  ? AfterGiven<Row, Known, Before, Last, Open> & { readonly given: GivenBlock<Row, Known, Open> }
  : Kind extends 'when'
    ? AfterWhen<Row, Early, Known, Before, Last, Open>
    : Kind extends 'then'
      ? AfterThen<Row, Early, Known, Before, Last, Open>
      : AfterExpect<Row, Known, Last, Open> & MayExpect<Row, Known, Open>;

type Named<Known, Name extends string, Value> = Merge<Known, Record<Name, Value>>;

interface Beginning<Row, Known, Open>
  extends
    Pick<Order, 'then' | 'and'>,
    MayInclude<Row, Known, Known, Open, 'start'>,
    FeatureModifiers<Row>,
    MayAct<Row, Known, Open>,
    MayExpect<Row, Known, Open> {
  /** Sets the scene. The properties of a plain object that it returns become variables. */
  readonly given: GivenBlock<Row, Known, Open>;
}

/** A feature before its first block, once it has its rows. */
export interface BeforeBlocks<Row, Known, Open> extends Beginning<Row, Known, Open> {
  /** Adds extensions, or resources, each of which becomes a variable. */
  use<Items extends (Extension | Resource)[]>(
    ...items: Items
  ): BeforeBlocks<Row, Merge<Known, Provided<Items[number]>>, Open>;
}

/** A feature that has just been named. */
export interface FeatureStart<Row = Loose, Known = Nothing, Shared = Nothing> extends Beginning<Row, Known, [Shared]> {
  /** Adds extensions, or resources, each of which becomes a variable. */
  use<Items extends (Extension | Resource)[]>(
    ...items: Items
  ): FeatureStart<
    Row,
    Merge<Known, Provided<Items[number]>>,
    Merge<Shared, Provided<Exclude<Items[number], { scope: 'iteration' }>>>
  >;
  /** Gives the rows first, from the spec's fixtures. */
  where<Given extends RowOf<Row>>(
    rows: FixtureSource<Shared, Given>,
    options?: WhereOptions,
  ): BeforeBlocks<Inferred<Row, Given>, Known, false>;
  /** Gives the rows first, as a text table. */
  where(table: TemplateStringsArray, ...values: unknown[]): BeforeBlocks<Row, Known, false>;
  /** Gives the rows first, so that the columns' types are inferred. */
  where<Given extends RowOf<Row>>(
    rows: Source<Given>,
    options?: WhereOptions,
  ): BeforeBlocks<Inferred<Row, Given>, Known, false>;
}

export interface AfterGiven<Row, Known, Before, Last, Open>
  extends
    Pick<Order, 'then' | 'given'>,
    MayInclude<Row, Known, Known, Open, 'given'>,
    Anywhere<Row>,
    MayAct<Row, Known, Open>,
    MayExpect<Row, Known, Open> {
  /** Continues the `given`. */
  readonly and: GivenBlock<Row, Known, Open>;
  /** Keeps the last block's whole value under this name. */
  as<Name extends string>(name: Name): AfterGiven<Row, Named<Before, Name, Last>, Before, Last, Open>;
}

export interface AfterWhen<Row, Early, Known, Before, Last, Open>
  extends Pick<Order, 'when' | 'expect' | 'given'>, MayInclude<Row, Early, Known, Open, 'when'>, Anywhere<Row> {
  /** Continues the `when`. */
  and<R>(
    label: Label<Vars<Row, Known>>,
    body: Body<Vars<Row, Known>, R>,
  ): AfterWhen<Row, Early, WithResult<Row, Known, Awaited<R>>, Known, Awaited<R>, Open>;
  and<R>(
    body: Body<Vars<Row, Known>, R>,
  ): AfterWhen<Row, Early, WithResult<Row, Known, Awaited<R>>, Known, Awaited<R>, Open>;
  and(label: Label<Vars<Row, Known>>): AfterWhen<Row, Early, Known, Known, undefined, Open>;
  /** A condition on what the `when` did, or a clause that wraps it. With no body, the feature is pending. */
  readonly then: ThenBlock<Row, Early, Known, Open>;
  /** Keeps the last block's value under this name, instead of `result`. */
  as<Name extends string>(name: Name): AfterWhen<Row, Early, Named<Before, Name, Last>, Before, Last, Open>;
}

export interface AfterThen<Row, Early, Known, Before, Last, Open>
  extends
    Pick<Order, 'given'>,
    MayInclude<Row, Early, Known, Open, 'then'>,
    MayAct<Row, Known, Open>,
    MayExpect<Row, Known, Open>,
    MayCleanUp<Row, Known, Open> {
  /** Continues the `then`. Interactions in one `then` and its `and`s may come in any order. */
  readonly and: ThenBlock<Row, Early, Known, Open>;
  /** A further `then`, whose interactions must come after those before it. */
  readonly then: ThenBlock<Row, Early, Known, Open>;
  /** Keeps the last block's value under this name; after `thrown`, instead of `error`. */
  as<Name extends string>(name: Name): AfterThen<Row, Early, Named<Before, Name, Last>, Before, Last, Open>;
}

export interface AfterExpect<Row, Known, Last, Open>
  extends
    Pick<Order, 'then' | 'given'>,
    MayInclude<Row, Known, Known, Open, 'expect'>,
    MayAct<Row, Known, Open>,
    MayCleanUp<Row, Known, Open> {
  /** Continues the `expect`. */
  readonly and: MayExpect<Row, Known, Open>['expect'];
  /** Keeps the last block's value under this name. */
  as<Name extends string>(name: Name): AfterExpect<Row, Named<Known, Name, Last>, Last, Open>;
}

export interface AfterCleanup<Row, Known, Last, Open> extends End<Row, Open> {
  /** Continues the `cleanup`. It runs even if the part before it threw. */
  readonly and: CleanupBlock<Row, Known, Open>;
  /** Keeps the last block's value under this name. */
  as<Name extends string>(name: Name): AfterCleanup<Row, Named<Known, Name, Last>, Last, Open>;
}
