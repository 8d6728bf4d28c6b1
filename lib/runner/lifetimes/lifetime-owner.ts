import type { Modifiers } from '../../model/modifiers.js';
import type { SpecModel } from '../../model/spec-model.js';
import type { Site } from '../../support/site.js';
import type { Listeners } from '../listeners/subscriptions.js';
import type { Acquire, ResourcePool } from './resources.js';

/** The run, a spec or a feature. */
export interface LifetimeOwner {
  readonly kind: 'run' | 'spec' | 'feature';
  readonly info: unknown;
  readonly listeners: () => Listeners;
  readonly timeout: () => number;
  readonly site?: Site;
  readonly modifiers?: Readonly<Modifiers>;
  readonly spec?: SpecModel | undefined;
  readonly outer?: LifetimeOwner;
  /** For a stepwise spec, the features and specs directly in it, in their order. */
  readonly steps?: LifetimeOwner[] | undefined;
  /** Called when there is something to close. */
  readonly arrangeClose?: () => void;
  /** In a worker: gets a run resource. */
  readonly remote?: Acquire;
  /** In a worker, whose `'run'` is only one file: the resources that outlast that. */
  readonly workerPool?: ResourcePool;
  /** In a worker: waits for the locks that this has to hold, and gives the function that lets them go. */
  readonly lock?: Lock | undefined;
}

export type Lock = () => Promise<() => void>;
