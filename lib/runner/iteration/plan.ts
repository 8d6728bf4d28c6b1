import type { LeftoverCalls } from '../../context/current.js';
import type { BlockModel, FeatureModel, RowModel } from '../../model/feature-model.js';
import { inherited, type Mark, nearest, type Retry, type SkipRule, tagsOf } from '../../model/modifiers.js';
import { type Fixture, fixturesOf, specsAround } from '../../model/spec-model.js';
import type { Dictionary } from '../../support/type-guards.js';
import { type Activity, createActivity, fixtureActivity } from '../failures/failure.js';
import type { SharedVariables } from '../lifetimes/lifetime.js';
import type { Acquire } from '../lifetimes/resources.js';
import { type Listeners, listenersOf } from '../listeners/subscriptions.js';

/** A `when` with its `and`s, and the clauses of the `then` blocks after it. */
export interface WhenPlan {
  readonly parts: BlockModel[];
  /** They are in the order in which they are set up. */
  readonly clauses: PlannedClause[];
}

interface PlannedClause {
  readonly block: BlockModel;
  /** The number of the clause's `then`. The calls of an earlier `then` must come before those of a later one. */
  readonly group: number;
}

/** A whole `when`, or any other single block. */
type Stage = BlockModel | WhenPlan;

export function isWhenPlan(stage: Stage): stage is WhenPlan {
  return 'parts' in stage;
}

/** What is the same for every row of a feature, worked out once. */
export interface Plan {
  readonly feature: FeatureModel;
  /** All the blocks before the cleanup blocks. */
  readonly stages: readonly Stage[];
  readonly cleanupBlocks: readonly BlockModel[];
  /** It is a function, because global listeners may come and go during a run. */
  readonly listeners: () => Listeners;
  /** What an iteration is doing while it is in no block or fixture. */
  readonly activity: Activity;
  /** What an iteration is doing while it is in an extension's `aroundSetup`. */
  readonly setUpActivity: Activity;
  readonly tags: readonly string[];
  readonly skipRules: readonly SkipRule[];
  readonly retry: Retry | undefined;
  readonly failing: Mark | undefined;
  readonly skipsSetup: boolean;
  readonly hasClauses: boolean;
  readonly leftoverCalls: LeftoverCalls | undefined;
  /** The `setup` fixtures of the specs, outermost first. */
  readonly setupFixtures: readonly Fixture[];
  /** The `cleanup` fixtures of the specs, innermost first. */
  readonly cleanupFixtures: readonly Fixture[];
}

export function planOf(feature: FeatureModel): Plan {
  const { blocks } = feature;
  const specs = specsAround(feature.outer);
  return {
    feature,
    stages: stagesOf(blocks),
    cleanupBlocks: blocks.filter(({ kind }) => kind === 'cleanup'),
    listeners: listenersOf(inherited(feature, 'subscribers')),
    activity: createActivity('feature', 'the feature', feature.site),
    setUpActivity: fixtureActivity('feature', 'an extension around the setup of the feature', feature.site),
    tags: Object.freeze(tagsOf(feature)),
    skipRules: inherited(feature, 'skipRules'),
    retry: nearest(feature, 'retry'),
    failing: nearest(feature, 'failing'),
    skipsSetup: nearest(feature, 'skipSetup') === true,
    hasClauses: blocks.some(({ clause }) => clause),
    leftoverCalls: nearest(feature, 'leftoverCalls'),
    setupFixtures: specs.flatMap((spec) => fixturesOf(spec, 'setup')),
    cleanupFixtures: specs.toReversed().flatMap((spec) => fixturesOf(spec, 'cleanup')),
  };
}

/**
 * A block with a clause appears twice: in the plan of its `when`, where the clause is set up, and as a stage, where the
 * clause is verified.
 */
function stagesOf(blocks: readonly BlockModel[]): Stage[] {
  const stages: Stage[] = [];
  let lastWhen: WhenPlan | undefined;
  let group = 0;
  for (const block of blocks) {
    // An `and` has a keyword of its own, but the kind of the block that it continues.
    const startsWhen = block.keyword === 'when';
    const startsThen = block.keyword === 'then';
    const isPartOfWhen = block.kind === 'when';

    if (startsWhen) {
      lastWhen = { parts: [], clauses: [] };
      stages.push(lastWhen);
    }
    if (startsThen) group++;
    if (block.clause && lastWhen) addClause(lastWhen, { block, group });
    if (isPartOfWhen) lastWhen?.parts.push(block);
    else if (block.kind !== 'cleanup') stages.push(block);
  }
  return stages;
}

/**
 * The `changes()` clauses are set up first. Such a clause may call a double to read its value, and no interaction must
 * count that call.
 */
function addClause({ clauses }: WhenPlan, clause: PlannedClause): void {
  if (isChange(clause)) {
    const afterLastChange = clauses.findLastIndex(isChange) + 1;
    clauses.splice(afterLastChange, 0, clause);
  } else {
    clauses.push(clause);
  }
}

function isChange({ block }: PlannedClause): boolean {
  return block.clause?.type === 'changes';
}

/** Which iteration to run: one attempt at one row of a feature. */
export interface Attempt {
  readonly plan: Plan;
  readonly row: RowModel;
  /** The holder of the iteration's name. For a generated row, `name` is a getter that makes it only on demand. */
  readonly titled: { readonly name: string };
  /** 1 for the first attempt, and one more for each retry. */
  readonly number: number;
  readonly timeout: number;
  readonly shared: SharedVariables;
  /** Gets a resource that outlasts the iteration. */
  readonly acquire: Acquire;
  /** A probe is no test, so its doubts, snapshots and late errors are ignored. */
  readonly isProbe?: true;
  /** Returns Mocha's `this`. */
  readonly context: () => Dictionary;
  /** Whether a hook or fixture that may tidy up runs after the iteration. */
  readonly hasLaterCleanup: () => boolean;
}
