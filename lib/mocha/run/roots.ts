import type { Arrangement } from '../../addons/select/arrangement.js';
import type { Subscription } from '../../runner/listeners/subscriptions.js';
import { getOrCreate } from '../../support/collections.js';
import type { Options, Suite } from '../mocha-types.js';
import type { TestWrapper } from '../tests/test-wrapper.js';
import type { Progress } from './progress.js';

/** What is known of one root suite: that of the whole run, or under --parallel of one file. */
export interface RootState {
  /** Mocha's options, once a file has loaded. */
  options?: Options;
  /** In a worker, the spec files of the whole run. */
  allFiles?: readonly string[];
  testWrapper?: TestWrapper | undefined;
  /** Absent until the options have been read. */
  arrangement?: Arrangement | undefined;
  /** How often the tests of each feature with `.repeat()` run. */
  repeats?: Map<Suite, number>;
  /** Whether any failure was on record as the run began. */
  /** In a worker, the global listeners from before its file loaded. */
  subscribed?: readonly Subscription[];
  hasEarlierFailures?: boolean;
  /** The latest run, unless files have been loaded since. */
  progress?: Progress | undefined;
}

const states = new WeakMap<Suite, RootState>();

export function stateOf(root: Suite): RootState {
  return getOrCreate(states, root, () => ({}));
}
