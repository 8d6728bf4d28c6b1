// The public types of extensions and modifiers.

import type { Loose } from './closed-types.js';
import type { DoubtName } from './doubt-names.js';
import type { Block, FeatureInfo, Iteration, Listener } from './events.js';
import type { Resource } from './resource-model.js';

/** Runs what an interceptor wraps, and rejects if that fails. */
export type Proceed = () => Promise<void>;

/**
 * A listener that has a name, and may act on features as well as observe them.
 *
 * @example const patient: Extension = { name: 'patient', visitFeature: (feature) => feature.timeout(60_000) };
 */
export interface Extension extends Listener {
  readonly name: string;
  /** Extensions that this one wraps, whatever order they were registered in. */
  readonly before?: readonly string[];
  /** Extensions that wrap this one. */
  readonly after?: readonly string[];
  /** Sees each feature before its tests are made, and may change it with any modifier. It cannot be async. */
  visitFeature?(feature: VisitedFeature): unknown;
  /** Wraps set-up, blocks and cleanup. It must await `proceed()`. */
  aroundIteration?(iteration: Iteration, proceed: Proceed): unknown;
  /** Wraps the `setup` of the specs. If it does not call `proceed()`, the specs' `setup` and `cleanup` are left out. */
  aroundSetup?(iteration: Iteration, proceed: Proceed): unknown;
  /** Wraps one block. An error from this method counts as the block's own. The method must await `proceed()`. */
  aroundBlock?(block: Block, proceed: Proceed): unknown;
}

/** A listener or an extension. */
export type Subscriber = Partial<Extension>;

/** The options of `.retry()`. */
export interface RetryOptions {
  /** How many more attempts may follow the first. */
  times: number;
  /** The pause before each retry, in milliseconds. */
  delay?: number;
  /** Retries only an error of this class, of one of these classes, or that this function accepts. */
  on?:
    | ((error: Error) => unknown)
    | (abstract new (...args: never) => unknown)
    | readonly (abstract new (...args: never) => unknown)[];
}

/** The modifiers, which may stand anywhere in a chain. On a spec they apply to every feature in it. */
export interface Modifiable<Row = Loose> {
  /** Leaves the tests pending. The reason reaches listeners and reports. */
  skip(reason?: string): this;
  /**
   * Leaves the tests pending if `condition` is true. A function is asked for each row, and a truthy answer skips that
   * row.
   */
  skipIf(condition: boolean | ((row: Row) => unknown), reason?: string): this;
  /** Leaves the tests pending unless `condition` holds. */
  requires(condition: boolean | ((row: Row) => unknown), reason?: string): this;
  /** Marks a known bug. The test is pending while it fails, and red once no row fails. */
  failing(reason?: string): this;
  /** The time for each iteration, in milliseconds; 0 is no limit. */
  timeout(ms: number): this;
  /** Makes up to this many more attempts after a failure, each from fresh set-up. */
  retry(times: number | RetryOptions): this;
  /** Runs each iteration up to this many times from fresh set-up, and stops at its first failure. */
  repeat(times: number): this;
  /** After a failure, skips the remaining rows of a feature, or the remaining features and specs of a spec. */
  stepwise(): this;
  /** Runs all rows in one Mocha test, which reports every failing row. */
  rollup(): this;
  /** Leaves out the `setup` and `cleanup` of the specs. */
  skipSetup(): this;
  /**
   * Says whether calls on doubles count if they come from code that an earlier iteration left running. Neither choice
   * raises a doubt.
   */
  leftoverCalls(how: 'count' | 'ignore'): this;
  /** Says that the code which raises these doubts is intended here, so the doubts neither warn nor fail. */
  allow(...names: [DoubtName, ...DoubtName[]]): this;
  /** Adds the tag `name`, and `name:key=value` for each attribute. */
  tag(name: string, attributes?: Readonly<Record<string, string | number | boolean>>): this;
  /** Adds a link to the reports. */
  link(url: string, title?: string): this;
  /** Stops the resource afterwards, so that its next user gets a new one. */
  dirties(resource: Resource): this;
  /** Under `--parallel`, keeps these tests from running while another worker holds a lock of the same name. */
  lock(name: string): this;
  /** Subscribes a listener for this feature or spec only. */
  listen(listener: Listener): this;
}

/**
 * A feature whose tests have not been made yet.
 *
 * @example const visitFeature = (feature: VisitedFeature) => feature.tags.includes('flaky') && feature.retry(2);
 */
export interface VisitedFeature extends FeatureInfo, Modifiable {
  /** Adds extensions or resources to this feature. */
  use(...items: (Extension | Resource)[]): this;
}
