import type { RowModel } from '../../model/feature-model.js';
import type { SharedVariables } from '../lifetimes/lifetime.js';
import type { Acquire } from '../lifetimes/resources.js';
import type { Plan } from './plan.js';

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
  /** Whether a hook or fixture that may tidy up runs after the iteration. */
  readonly isMoreToCome: () => boolean;
}
