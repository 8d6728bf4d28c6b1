import { allowDoubtsOutsideIterations } from '../../context/doubts.js';
import { isInterrupted } from '../../context/interruption.js';
import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { inherited, type Modifiers } from '../../model/modifiers.js';
import type { ResourceModel } from '../../model/resource-model.js';
import { type Fixture, fixturesOf, type SpecModel } from '../../model/spec-model.js';
import { getOrCreate } from '../../support/collections.js';
import { hasParameters } from '../../support/functions.js';
import { setOwn } from '../../support/objects.js';
import type { Site } from '../../support/site.js';
import { type Dictionary, isPlainObject } from '../../support/type-guards.js';
import { activityOf, type Failure, failureOf } from '../failures/failure.js';
import { globalResources, type Listeners } from '../listeners/subscriptions.js';
import { announce, runOutsideIteration, testLimit } from './outside-iteration.js';
import { type Acquire, type Pool, resourceActivity, ResourcePool, type StartedResource } from './resources.js';
import { strictView } from './strict-view.js';

/** The run, a spec or a feature. */
export interface LifetimeOwner {
  readonly kind: 'run' | 'spec' | 'feature';
  /** What listeners get with the owner's events, such as `specStarted` and `specFinished`. */
  readonly info: unknown;
  readonly listeners: () => Listeners;
  readonly timeout: () => number;
  readonly site?: Site;
  readonly modifiers?: Readonly<Modifiers>;
  readonly spec?: SpecModel | undefined;
  readonly outer?: LifetimeOwner;
  /** The lifetime waits for this before it opens. The failures that it returns fail each test in the lifetime. */
  readonly beforeOpening?: (() => Promise<Failure[]>) | undefined;
  /** Asks the owner to call `close` after its last test. A lifetime with nothing to close never asks, which saves a hook. */
  readonly arrangeClose?: () => void;
  /**
   * Only the run has this. It returns an add-on's pool for a resource, or `undefined` if the run's own pool is to hold
   * it.
   */
  readonly poolFor?: (resource: ResourceModel) => Pool | undefined;
}

/** What the tests in a lifetime have in common. */
export interface SharedVariables {
  readonly values: Dictionary;
  /** What went wrong in preparing the values. These failures fail each test in the lifetime. */
  readonly failures: readonly Failure[];
  /** Every resource that the tests use, including the resources that each iteration starts for itself. */
  readonly resources: readonly ResourceModel[];
}

export const NO_SHARED_VARIABLES: SharedVariables = { values: {}, failures: [], resources: [] };

const lifetimes = perRun(() => new WeakMap<LifetimeOwner, Lifetime>());

/** The owner's lifetime in this run. */
export function lifetimeOf(owner: LifetimeOwner): Lifetime {
  return getOrCreate(lifetimes(), owner, () => new Lifetime(owner));
}

/**
 * The time for which a run, a spec or a feature is under way, with its events, its `setupSpec` and its resources. It
 * opens for its first test, so what is left out of a run costs nothing.
 */
export class Lifetime {
  readonly #owner: LifetimeOwner;
  readonly #parent: Lifetime | undefined;
  readonly #pool = new ResourcePool();
  #isOpen = false;
  /** What went wrong in opening this lifetime. Each test inside the lifetime fails with these. */
  #openingFailures: Failure[] = [];
  /** True once a test has entered a spec or feature inside this lifetime. */
  #hasInnerTests = false;
  /** The listeners for an event such as `specFinished`. They are chosen when the lifetime opens. */
  #finishListeners: Listeners['runFinished'] = [];
  #hasSetupSpecBegun = false;
  /** The variables that `setupSpec` has returned so far. */
  #specVariables: Dictionary = {};
  #shared = NO_SHARED_VARIABLES;

  constructor(owner: LifetimeOwner) {
    this.#owner = owner;
    this.#parent = owner.outer && lifetimeOf(owner.outer);
  }

  /** Whether a fixture or a resource of this or an outer lifetime is still to end. */
  get hasWorkAtEnd(): boolean {
    const { spec } = this.#owner;
    const hasCleanup = spec !== undefined && fixturesOf(spec, 'cleanupSpec').length > 0;
    return hasCleanup || this.#shared.resources.length > 0 || this.#parent?.hasWorkAtEnd === true;
  }

  /**
   * A synchronous shortcut for a feature's `enter()`. If `enter()` would have nothing to start and no listener to call,
   * this returns the same variables. Otherwise it returns `undefined`. The shortcut saves several promises for each
   * feature, which the benchmark of many small features shows.
   */
  enterAtOnce(): SharedVariables | undefined {
    const parent = this.#parent;
    const isParentReady = parent !== undefined && parent.#hasInnerTests && parent.#isOpen;
    if (!isParentReady || this.#hasWorkOfItsOwn()) return undefined;
    // A resource of an outer lifetime may have been dirtied, and would have to start again.
    const usesResources = parent.#chain().some((outer) => outer.#shared.resources.length > 0);
    return usesResources ? undefined : parent.#shared;
  }

  #hasWorkOfItsOwn(): boolean {
    const { listeners, modifiers } = this.#owner;
    const { featureStarted, featureFinished } = listeners();
    if (featureStarted.length > 0 || featureFinished.length > 0) return true;
    if (modifiers && (modifiers.resources.length > 0 || modifiers.dirties.length > 0)) return true;
    return globalResources().length > 0;
  }

  /** Opens the outer lifetimes and then this one, unless they are open already, and starts what their tests need. */
  async enter(): Promise<SharedVariables> {
    const outer = (await this.#parent?.enter()) ?? NO_SHARED_VARIABLES;
    if (this.#parent) this.#parent.#hasInnerTests = true;
    if (!this.#isOpen) await this.#open();

    const { spec } = this.#owner;
    const ownResources = this.#ownResources();
    const addsNothing = ownResources.length === 0 && !spec && this.#openingFailures.length === 0;
    if (addsNothing) return outer;

    const values = { ...outer.values };
    const failures = [...outer.failures];
    const resources = [...new Set([...outer.resources, ...ownResources])];
    for (const resource of ownResources) {
      if (failures.length > 0) break;
      const startFailures = await this.#provide(resource, resources, values);
      failures.push(...startFailures);
    }
    const hasFailed = failures.length > 0 || this.#openingFailures.length > 0;
    const mayBeginSetup = !this.#hasSetupSpecBegun && !hasFailed && !isInterrupted();
    if (spec && mayBeginSetup) await this.#runSetupSpec(spec, values);
    this.#shared = {
      values: { ...values, ...this.#specVariables },
      failures: [...failures, ...this.#openingFailures],
      resources,
    };
    return this.#shared;
  }

  /**
   * Returns a started resource. If no lifetime holds the resource yet, it is started in the lifetime that fits its
   * scope.
   */
  readonly acquire: Acquire = (resource): Promise<StartedResource> => {
    const chain = this.#chain();
    const run = chain.at(-1) as Lifetime;
    const otherPool = run.#owner.poolFor?.(resource);
    if (otherPool) return otherPool.get(resource, run.acquire);
    let home = chain.find((lifetime) => lifetime.#pool.has(resource));
    home ??= resource.scope === 'spec' ? this.#nearestSpec() : run;
    home.#owner.arrangeClose?.();
    return home.#pool.get(resource, home.acquire);
  };

  /** For a resource of the scope `'spec'`, a feature that is in no spec counts as its own spec. */
  #nearestSpec(): Lifetime {
    return this.#chain().find((lifetime) => lifetime.#owner.kind === 'spec') ?? this;
  }

  async close(): Promise<Failure[]> {
    const releaseFailures = await this.release();
    const listenerFailures = await this.finish();
    return [...releaseFailures, ...listenerFailures];
  }

  /** The first half of closing: it runs `cleanupSpec`, and stops resources. */
  async release(): Promise<Failure[]> {
    const { kind, modifiers, spec } = this.#owner;
    const failures = spec && this.#hasSetupSpecBegun ? await this.#runCleanupSpec(spec) : [];
    // If the run had no test, no test has reported the opening failures, so they are reported here.
    if (kind === 'run' && !this.#hasInnerTests) failures.push(...this.#openingFailures.splice(0));
    failures.push(...(await this.#pool.stop()));
    for (const dirty of modifiers?.dirties ?? []) {
      for (const pool of this.#poolsThatMayHold(dirty)) failures.push(...(await pool.stop(dirty)));
    }
    return failures;
  }

  /** The second half of closing: it calls the listeners. */
  async finish(): Promise<Failure[]> {
    const { kind, info, site, timeout } = this.#owner;
    const failures = await announce(this.#finishListeners, `${kind}Finished`, info, timeout(), site);
    this.#isOpen = false;
    this.#finishListeners = [];
    this.#hasSetupSpecBegun = false;
    this.#specVariables = {};
    this.#shared = NO_SHARED_VARIABLES;
    this.#openingFailures = [];
    return failures;
  }

  async #open(): Promise<void> {
    const { kind, info, site, listeners, timeout, modifiers, spec, beforeOpening } = this.#owner;
    const startListeners = listeners()[`${kind}Started`];
    this.#finishListeners = listeners()[`${kind}Finished`];
    this.#isOpen = true;
    const dirtiesResources = modifiers !== undefined && modifiers.dirties.length > 0;
    if (spec || this.#finishListeners.length > 0 || dirtiesResources) this.#owner.arrangeClose?.();
    if (beforeOpening) this.#openingFailures.push(...(await beforeOpening()));
    if (startListeners.length > 0) {
      this.#openingFailures.push(...(await announce(startListeners, `${kind}Started`, info, timeout(), site)));
    }
  }

  /**
   * The resources of the owner's `.use()`. A spec or feature that is in no other spec also gets the global resources.
   */
  #ownResources(): readonly ResourceModel[] {
    const isDirectlyInRun = this.#parent !== undefined && this.#parent.#parent === undefined;
    const declared = this.#owner.modifiers?.resources ?? [];
    return isDirectlyInRun ? [...globalResources(), ...declared] : declared;
  }

  /** This lifetime, and then the lifetimes around it. The run is the last. */
  #chain(): Lifetime[] {
    return this.#parent ? [this, ...this.#parent.#chain()] : [this];
  }

  #poolsThatMayHold(resource: ResourceModel): Pool[] {
    return this.#chain().flatMap((lifetime) => {
      const otherPool = lifetime.#owner.poolFor?.(resource);
      return otherPool ? [lifetime.#pool, otherPool] : [lifetime.#pool];
    });
  }

  /**
   * Starts `resource` if need be, and adds its value to `values` under the resource's name. `resourcesInUse` are all
   * the resources of the same tests, whose names must not clash.
   */
  async #provide(
    resource: ResourceModel,
    resourcesInUse: readonly ResourceModel[],
    values: Dictionary,
  ): Promise<Failure[]> {
    if (resourcesInUse.some((other) => other !== resource && other.name === resource.name)) {
      const clash = misuse(
        `Two resources are named "${resource.name}", and one variable cannot hold both. Rename one.`,
      );
      return [failureOf(clash, resourceActivity(resource, 'start'))];
    }
    for (const needed of resourcesToStartFor(resource)) {
      const { value, failure } = await this.acquire(needed);
      if (failure) return [failure];
      // A resource that is only needed by another does not become a variable.
      if (needed === resource) setOwn(values, resource.name, value);
    }
    return [];
  }

  async #runSetupSpec(spec: SpecModel, values: Dictionary): Promise<void> {
    this.#hasSetupSpecBegun = true;
    for (const fixture of fixturesOf(spec, 'setupSpec')) {
      const known = { ...values, ...this.#specVariables };
      const vars = strictView(known, 'Only resources and earlier setupSpec calls give it variables.');
      try {
        const returned = await this.#runFixture(fixture, vars);
        if (isPlainObject(returned)) this.#specVariables = { ...this.#specVariables, ...returned };
      } catch (error) {
        this.#openingFailures.push(failureOf(error, activityOf(fixture)));
        return;
      }
    }
  }

  async #runCleanupSpec(spec: SpecModel): Promise<Failure[]> {
    const fixtures = fixturesOf(spec, 'cleanupSpec');
    const readsVariables = fixtures.some(({ body }) => hasParameters(body));
    const before = this.#shared;
    // If the last feature has dirtied a resource, that resource has been stopped. Entering again starts a new one.
    const current = readsVariables ? await this.enter() : before;
    // The tests have reported the earlier failures already.
    const failures = current.failures.filter((failure) => !before.failures.includes(failure));
    for (const fixture of fixtures) {
      try {
        await this.#runFixture(fixture, { ...current.values });
      } catch (error) {
        failures.push(failureOf(error, activityOf(fixture)));
      }
    }
    return failures;
  }

  #runFixture(fixture: Fixture, vars: Dictionary): Promise<unknown> {
    const { spec, info, timeout } = this.#owner;
    const undo = allowDoubtsOutsideIterations(spec ? inherited(spec, 'allowed') : []);
    const callFixture = (): unknown => fixture.body(vars, info);
    return runOutsideIteration(activityOf(fixture), testLimit(timeout()), callFixture).finally(undo);
  }
}

/**
 * The resources that must be started for `resource` before any iteration begins. Usually that is `resource` itself.
 *
 * A resource of the scope `'iteration'` is different, as each iteration starts its own. For a transaction that uses a
 * shared database, the result is only the database.
 */
function resourcesToStartFor(resource: ResourceModel): ResourceModel[] {
  if (resource.scope !== 'iteration') return [resource];
  return resource.use.flatMap(resourcesToStartFor);
}
