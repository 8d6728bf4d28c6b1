import type { LeftoverCalls } from '../../context/current.js';
import type { BlockModel, FeatureModel, RowModel } from '../../model/feature-model.js';
import { inherited, nearest, type Reasoned, type Retry, type SkipRule, tagsOf } from '../../model/modifiers.js';
import { type Fixture, fixturesOf, specsAround } from '../../model/spec-model.js';
import { type Activity, createActivity, fixtureActivity } from '../failures/failure.js';
import type { SharedVariables } from '../lifetimes/lifetime.js';
import type { Acquire } from '../lifetimes/resources.js';
import { type Listeners, listenersOf } from '../listeners/subscriptions.js';

/** A `when` with its `and`s, and the clauses of the `then` blocks after it. */
export interface WhenPlan {
  readonly parts: BlockModel[];
  /** `group` is the number of the clause's `then`. The calls of an earlier `then` must come before those of a later one. */
  readonly clauses: { readonly block: BlockModel; readonly group: number }[];
}

/** What is the same for every row of a feature, worked out once. */
export interface Plan {
  readonly feature: FeatureModel;
  readonly stages: readonly (BlockModel | WhenPlan)[];
  readonly cleanup: readonly BlockModel[];
  readonly listeners: () => Listeners;
  /** What an iteration is doing while it is in no block or fixture. */
  readonly activity: Activity;
  readonly setUpActivity: Activity;
  readonly tags: readonly string[];
  readonly skipRules: readonly SkipRule[];
  readonly retry: Retry | undefined;
  readonly failing: Reasoned | undefined;
  readonly skipsSetup: boolean;
  readonly hasClauses: boolean;
  readonly leftoverCalls: LeftoverCalls | undefined;
  /** Of the specs, in the order in which they run. */
  readonly setups: readonly Fixture[];
  readonly cleanups: readonly Fixture[];
}

function isChange({ block }: WhenPlan['clauses'][number]): boolean {
  return block.clause?.type === 'changes';
}

export function planOf(feature: FeatureModel): Plan {
  const stages: (BlockModel | WhenPlan)[] = [];
  const cleanup: BlockModel[] = [];
  let when: WhenPlan | undefined;
  let group = 0;
  for (const block of feature.blocks) {
    if (block.keyword === 'when') stages.push((when = { parts: [], clauses: [] }));
    if (block.keyword === 'then') group++;
    // A value is read before any interaction is in force, so that reading it is not counted.
    if (block.clause?.type === 'changes')
      when?.clauses.splice(when.clauses.findLastIndex(isChange) + 1, 0, { block, group });
    else if (block.clause) when?.clauses.push({ block, group });
    if (block.kind === 'when') when?.parts.push(block);
    else (block.kind === 'cleanup' ? cleanup : stages).push(block);
  }
  const specs = specsAround(feature.outer);
  return {
    feature,
    stages,
    cleanup,
    listeners: listenersOf(inherited(feature, 'subscribers')),
    activity: createActivity('feature', 'the feature', feature.site),
    setUpActivity: fixtureActivity('feature', 'an extension around the setup of the feature', feature.site),
    tags: Object.freeze(tagsOf(feature)),
    skipRules: inherited(feature, 'skipRules'),
    retry: nearest(feature, 'retry'),
    failing: nearest(feature, 'failing'),
    skipsSetup: nearest(feature, 'skipSetup') === true,
    hasClauses: feature.blocks.some(({ clause }) => clause),
    leftoverCalls: nearest(feature, 'leftoverCalls'),
    setups: specs.flatMap((spec) => fixturesOf(spec, 'setup')),
    cleanups: specs.toReversed().flatMap((spec) => fixturesOf(spec, 'cleanup')),
  };
}

/** Which iteration to run: one attempt at one row of a feature. */
export interface Attempt {
  readonly plan: Plan;
  readonly row: RowModel;
  /** Has the iteration's name, which for a generated row is made only on demand. */
  readonly titled: { readonly name: string };
  /** 1, and one more for each retry. */
  readonly number: number;
  readonly timeout: number;
  readonly shared: SharedVariables;
  /** Gets a resource that outlasts the iteration. */
  readonly acquire: Acquire;
  /** A probe is no test: its doubts, snapshots and late errors count for nothing. */
  readonly isProbe?: true;
  /** Whether a hook or fixture that may tidy up runs after the iteration. */
  readonly isMoreToCome: () => boolean;
}
