import type { BlockModel, FeatureModel } from '../model/feature.js';
import { type Audience, audienceOf } from './audience.js';
import { type Activity, activity } from './failure.js';

/** A `when` with its `and`s, and the clauses of the `then` blocks after it. */
export interface WhenPlan {
  readonly parts: BlockModel[];
  /** `group` counts the `then`s, whose interactions must come in that order. */
  readonly clauses: { readonly block: BlockModel; readonly group: number }[];
}

/** What is the same for every row of a feature, worked out once. */
export interface Plan {
  readonly feature: FeatureModel;
  readonly steps: readonly (BlockModel | WhenPlan)[];
  readonly cleanup: readonly BlockModel[];
  readonly audience: () => Audience;
  /** What an iteration is doing while it is in no block or fixture. */
  readonly activity: Activity;
}

function isChange({ block }: WhenPlan['clauses'][number]): boolean {
  return block.clause?.type === 'changes';
}

export function planOf(feature: FeatureModel): Plan {
  const steps: (BlockModel | WhenPlan)[] = [];
  const cleanup: BlockModel[] = [];
  let when: WhenPlan | undefined;
  let group = 0;
  for (const block of feature.blocks) {
    if (block.keyword === 'when') steps.push((when = { parts: [], clauses: [] }));
    if (block.keyword === 'then') group++;
    // A value is read before any interaction is in force, so that reading it is not counted.
    if (block.clause?.type === 'changes')
      when?.clauses.splice(when.clauses.findLastIndex(isChange) + 1, 0, { block, group });
    else if (block.clause) when?.clauses.push({ block, group });
    if (block.kind === 'when') when?.parts.push(block);
    else (block.kind === 'cleanup' ? cleanup : steps).push(block);
  }
  const audience = audienceOf(feature.modifiers.listeners);
  return { feature, steps, cleanup, audience, activity: activity('feature', 'the feature', feature.site) };
}
