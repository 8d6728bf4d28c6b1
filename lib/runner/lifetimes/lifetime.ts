import { allowOutside } from '../../context/doubts.js';
import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { inherited, type Modifiers } from '../../model/modifiers.js';
import type { ResourceModel } from '../../model/resource-model.js';
import { type Fixture, fixturesOf, type SpecModel } from '../../model/spec-model.js';
import { getOrCreate } from '../../support/collections.js';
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
  /** What listeners get when it starts and when it has finished. */
  readonly info: unknown;
  readonly listeners: () => Listeners;
  readonly timeout: () => number;
  readonly site?: Site;
  readonly modifiers?: Readonly<Modifiers>;
  readonly spec?: SpecModel | undefined;
  readonly outer?: LifetimeOwner;
  /** What must be waited for first. Its failures fail each test in the lifetime. */
  readonly beforeOpening?: (() => Promise<Failure[]>) | undefined;
  /** Called when there is something to close. */
  readonly arrangeClose?: () => void;
  /** For the run: the pool that is to hold a resource, if that is not the run's own. */
  readonly poolFor?: (resource: ResourceModel) => Pool | undefined;
}

/** What the tests in a lifetime have in common. */
export interface SharedVariables {
  readonly values: Dictionary;
  /** What went wrong in preparing them. It fails each of those tests. */
  readonly failures: readonly Failure[];
  /** Every resource that they use, also those that each iteration starts for itself. */
  readonly resources: readonly ResourceModel[];
}

export const NO_SHARED_VARIABLES: SharedVariables = { values: {}, failures: [], resources: [] };

const lifetimes = perRun(() => new WeakMap<LifetimeOwner, Lifetime>());

/** The owner's lifetime in this run. */
export function lifetimeOf(owner: LifetimeOwner): Lifetime {
  return getOrCreate(lifetimes(), owner, () => new Lifetime(owner));
}

/**
 * The time for which a run, a spec or a feature is under way, with its events, its `setupSpec` and its resources. It opens for
 * its first test, so what is left out of a run costs nothing.
 */
export class Lifetime {
  readonly #owner: LifetimeOwner;
  readonly #parent: Lifetime | undefined;
  readonly #pool = new ResourcePool();
  /** Whether some test has needed it, and so has reported what went wrong in opening it. */
  #hasTests = false;
  /** The listeners that heard it start, and so are to hear it finish. It is set while the lifetime is open. */
  #finishers: Listeners['runFinished'] | undefined;
  #openingFailures: Failure[] = [];
  /** The variables that `setupSpec` has returned. It is set once `setupSpec` has begun. */
  #specVariables: Dictionary | undefined;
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
   * For a feature: what `enter` would return, if that has nothing to start and nobody to tell. It saves several promises for each
   * feature, which the benchmark of many small features shows.
   */
  enterAtOnce(): SharedVariables | undefined {
    const parent = this.#parent;
    const isParentReady = parent !== undefined && parent.#hasTests && parent.#finishers !== undefined;
    if (!isParentReady) return undefined;
    const { listeners, modifiers } = this.#owner;
    const { featureStarted, featureFinished } = listeners();
    const work = [featureStarted, featureFinished, modifiers?.resources, modifiers?.dirties, globalResources()];
    if (work.some((list) => list?.length)) return undefined;
    // A resource of an outer lifetime may have been dirtied, and would have to start again.
    const usesResources = parent.#chain().some((outer) => outer.#shared.resources.length > 0);
    return usesResources ? undefined : parent.#shared;
  }

  /** Opens this and the outer lifetimes as far as they are not open, and starts what their tests need. */
  async enter(): Promise<SharedVariables> {
    const outer = (await this.#parent?.enter()) ?? NO_SHARED_VARIABLES;
    if (this.#parent) this.#parent.#hasTests = true;
    if (!this.#finishers) await this.#open();

    const { spec } = this.#owner;
    const ownResources = this.#ownResources();
    if (ownResources.length === 0 && !spec && this.#openingFailures.length === 0) return outer;

    const values = { ...outer.values };
    const failures = [...outer.failures];
    const resources = [...new Set([...outer.resources, ...ownResources])];
    for (const resource of ownResources) {
      if (failures.length === 0) failures.push(...(await this.#provide(resource, resources, values)));
    }
    const hasFailed = failures.length + this.#openingFailures.length > 0;
    if (spec && !this.#specVariables && !hasFailed) await this.#runSetupSpec(spec, values);
    this.#shared = {
      values: { ...values, ...this.#specVariables },
      failures: [...failures, ...this.#openingFailures],
      resources,
    };
    return this.#shared;
  }

  /** Gets a resource from the lifetime that has it, or that should have it. */
  readonly acquire: Acquire = (resource): Promise<StartedResource> => {
    const chain = this.#chain();
    const run = chain.at(-1) as Lifetime;
    const otherPool = run.#owner.poolFor?.(resource);
    if (otherPool) return otherPool.get(resource, run.acquire);
    const holder = chain.find((lifetime) => lifetime.#pool.has(resource));
    const nearestSpec = chain.find((lifetime) => lifetime.#owner.kind === 'spec');
    const home = holder ?? (resource.scope === 'spec' ? (nearestSpec ?? this) : run);
    home.#owner.arrangeClose?.();
    return home.#pool.get(resource, home.acquire);
  };

  async close(): Promise<Failure[]> {
    const failures = await this.release();
    return [...failures, ...(await this.finish())];
  }

  /** The first half of closing: it runs `cleanupSpec`, and stops resources. */
  async release(): Promise<Failure[]> {
    const { kind, modifiers, spec } = this.#owner;
    const failures = spec && this.#specVariables ? await this.#runCleanupSpec(spec) : [];
    if (kind === 'run' && !this.#hasTests) failures.push(...this.#openingFailures.splice(0));
    failures.push(...(await this.#pool.stop()));
    for (const dirty of modifiers?.dirties ?? []) {
      for (const pool of this.#poolsThatMayHold(dirty)) failures.push(...(await pool.stop(dirty)));
    }
    return failures;
  }

  /** The second half of closing: it tells listeners. */
  async finish(): Promise<Failure[]> {
    const { kind, info, site, timeout } = this.#owner;
    const failures = await announce(this.#finishers ?? [], `${kind}Finished`, info, timeout(), site);
    this.#finishers = undefined;
    this.#specVariables = undefined;
    this.#shared = NO_SHARED_VARIABLES;
    this.#openingFailures = [];
    return failures;
  }

  async #open(): Promise<void> {
    const { kind, info, site, listeners, timeout, modifiers, spec, beforeOpening } = this.#owner;
    const starters = listeners()[`${kind}Started`];
    this.#finishers = listeners()[`${kind}Finished`];
    if (spec || this.#finishers.length > 0 || modifiers?.dirties.length) this.#owner.arrangeClose?.();
    if (beforeOpening) this.#openingFailures.push(...(await beforeOpening()));
    if (starters.length > 0)
      this.#openingFailures.push(...(await announce(starters, `${kind}Started`, info, timeout(), site)));
  }

  /** The global resources count as those of each outermost spec or feature. */
  #ownResources(): ResourceModel[] {
    const isOutermost = this.#parent !== undefined && this.#parent.#parent === undefined;
    return [...(isOutermost ? globalResources() : []), ...(this.#owner.modifiers?.resources ?? [])];
  }

  /** This lifetime, and then those around it. The run is the last. */
  #chain(): Lifetime[] {
    return this.#parent ? [this, ...this.#parent.#chain()] : [this];
  }

  #poolsThatMayHold(resource: ResourceModel): Pool[] {
    return this.#chain().flatMap((lifetime) => {
      const otherPool = lifetime.#owner.poolFor?.(resource);
      return otherPool ? [lifetime.#pool, otherPool] : [lifetime.#pool];
    });
  }

  /** Starts `resource` if need be, and adds it to `values`. `all` are the resources that share those variables. */
  async #provide(resource: ResourceModel, all: readonly ResourceModel[], values: Dictionary): Promise<Failure[]> {
    if (all.some((other) => other !== resource && other.name === resource.name)) {
      const clash = misuse(
        `Two resources are named "${resource.name}", and one variable cannot hold both. Rename one.`,
      );
      return [failureOf(clash, resourceActivity(resource, 'start'))];
    }
    for (const needed of lastingPartsOf(resource)) {
      const { value, failure } = await this.acquire(needed);
      if (failure) return [failure];
      if (needed === resource) setOwn(values, resource.name, value);
    }
    return [];
  }

  async #runSetupSpec(spec: SpecModel, values: Dictionary): Promise<void> {
    this.#specVariables = {};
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
    // A resource that the last feature dirtied has been stopped, so a cleanupSpec that reads variables gets a new one.
    const readsVariables = fixtures.some(({ body }) => body.length > 0);
    const known = this.#shared;
    const current = readsVariables ? await this.enter() : known;
    const failures = current.failures.filter((failure) => !known.failures.includes(failure));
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
    const undo = allowOutside(spec ? inherited(spec, 'allowed') : []);
    return runOutsideIteration(activityOf(fixture), testLimit(timeout()), () => fixture.body(vars, info)).finally(undo);
  }
}

/** The resource itself, or if each iteration starts its own, the longer-lived ones that it uses. */
function lastingPartsOf(resource: ResourceModel): ResourceModel[] {
  return resource.scope === 'iteration' ? resource.use.flatMap(lastingPartsOf) : [resource];
}
