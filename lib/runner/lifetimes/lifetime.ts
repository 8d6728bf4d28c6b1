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
import { activity, activityOf, type Failure, failureOf } from '../failures/failure.js';
import { globalResources, type Listeners } from '../listeners/subscriptions.js';
import { announce, runOutsideIteration, testLimit } from './outside-iteration.js';
import { type Acquire, resourceActivity, ResourcePool, type StartedResource } from './resources.js';
import { strictView } from './strict-view.js';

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

/** Its lifetime in this run. */
export function lifetimeOf(owner: LifetimeOwner): Lifetime {
  return getOrCreate(lifetimes(), owner, () => new Lifetime(owner));
}

/** The time for which a run, spec or feature is under way. It opens for its first test, so what is left out costs nothing. */
export class Lifetime {
  readonly owner: LifetimeOwner;
  readonly parent: Lifetime | undefined;

  #isReached = false;
  #failedChild: Lifetime | undefined;
  /** Whether some test has needed it, and so has carried what went wrong in opening it. */
  #hasTests = false;
  readonly #pool: ResourcePool;
  #finishers: Listeners['runFinished'] | undefined;
  #failures: Failure[] = [];
  /** What `setupSpec` gave, once it has begun. */
  #given: Dictionary | undefined;
  #shared = NO_SHARED_VARIABLES;
  #unlock: (() => void) | undefined;
  constructor(owner: LifetimeOwner) {
    this.owner = owner;
    this.parent = owner.outer && lifetimeOf(owner.outer);
    this.#pool = new ResourcePool(owner.remote);
  }

  /** The first feature or spec directly in this one that failed, for `stepwise`. */
  get failedChild(): Lifetime | undefined {
    return this.#failedChild;
  }

  /** Says that a test in it has had its turn. */
  noteReached(): void {
    if (!this.#isReached) this.parent?.noteReached();
    this.#isReached = true;
  }

  unreachedBefore(step: Lifetime): Lifetime | undefined {
    const { steps = [] } = this.owner;
    return steps
      .slice(0, steps.indexOf(step.owner))
      .map(lifetimeOf)
      .find((earlier) => !earlier.#isReached);
  }

  /** Tells the specs around this that one of their steps has failed. */
  noteFailure(): void {
    if (!this.parent) return;
    this.parent.#failedChild ??= this;
    this.parent.noteFailure();
  }

  /** Whether a fixture or a resource of this or an outer lifetime is still to end. */
  get hasWorkAtEnd(): boolean {
    const { spec } = this.owner;
    const isOwn =
      this.#shared.resources.length > 0 || (spec !== undefined && fixturesOf(spec, 'cleanupSpec').length > 0);
    return isOwn || this.parent?.hasWorkAtEnd === true;
  }

  /** For a feature: what `enter` would give, if that has nothing to start or to tell. Promises are dear, and features many. */
  enterAtOnce(): SharedVariables | undefined {
    const {
      parent,
      owner: { listeners, modifiers },
    } = this;
    const { featureStarted, featureFinished } = listeners();
    const work = [featureStarted, featureFinished, modifiers?.resources, modifiers?.dirties, globalResources()];
    if (!parent || !parent.#hasTests || !parent.#finishers || work.some((list) => list?.length)) return undefined;
    return parent.#chain().every((outer) => outer.#shared.resources.length === 0) ? parent.#shared : undefined;
  }

  /** Opens this and the outer lifetimes as far as they are not open, and starts what their tests need. */
  async enter(): Promise<SharedVariables> {
    const outer = (await this.parent?.enter()) ?? NO_SHARED_VARIABLES;
    if (this.parent) this.parent.#hasTests = true;
    const { kind, info, site, listeners, timeout, modifiers, spec } = this.owner;
    if (!this.#finishers) {
      const { [`${kind}Started` as const]: starters, [`${kind}Finished` as const]: finishers } = listeners();
      this.#finishers = finishers;
      if (spec || finishers.length > 0 || modifiers?.dirties.length) this.owner.arrangeClose?.();
      if (spec && this.owner.lock) await this.#lock(this.owner.lock);
      if (starters.length > 0)
        this.#failures.push(...(await announce(starters, `${kind}Started`, info, timeout(), site)));
    }
    const own = [...(this.parent && !this.parent.parent ? globalResources() : []), ...(modifiers?.resources ?? [])];
    if (own.length === 0 && !spec && this.#failures.length === 0) return outer;

    const values = { ...outer.values };
    const failures = [...outer.failures];
    const resources = [...new Set([...outer.resources, ...own])];
    for (const resource of own)
      if (failures.length === 0) failures.push(...(await this.#provide(resource, resources, values)));
    if (spec && !this.#given && failures.length + this.#failures.length === 0) await this.#setUp(spec, values);
    return (this.#shared = {
      values: { ...values, ...this.#given },
      failures: [...failures, ...this.#failures],
      resources,
    });
  }

  /** The resource, from the lifetime that has it or should have it. */
  readonly acquire: Acquire = (resource): Promise<StartedResource> => {
    const chain = this.#chain();
    const root = chain.at(-1) as Lifetime;
    if (resource.scope === 'worker' && root.owner.workerPool) return root.owner.workerPool.get(resource, root.acquire);
    const fallback = resource.scope === 'spec' ? chain.find(({ owner }) => owner.kind === 'spec') : root;
    const home = chain.find((lifetime) => lifetime.#pool.has(resource)) ?? fallback ?? this;
    home.owner.arrangeClose?.();
    return home.#pool.get(resource, home.acquire);
  };

  async close(): Promise<Failure[]> {
    const failures = [...(await this.release()), ...(await this.finish())];
    if (failures.length > 0) this.noteFailure();
    return failures;
  }

  /** The first half of closing: fixtures and resources. */
  async release(): Promise<Failure[]> {
    const { kind, modifiers, spec } = this.owner;
    const failures = spec && this.#given ? await this.#cleanUp(spec) : [];
    if (kind === 'run' && !this.#hasTests) failures.push(...this.#failures.splice(0));
    failures.push(...(await this.#pool.stop()));
    const pools = this.#chain().flatMap((lifetime) => [lifetime.#pool, lifetime.owner.workerPool ?? []].flat());
    for (const dirty of modifiers?.dirties ?? []) for (const pool of pools) failures.push(...(await pool.stop(dirty)));
    this.#unlock?.();
    return failures;
  }

  /** The second half: listeners. */
  async finish(): Promise<Failure[]> {
    const { kind, info, site, timeout } = this.owner;
    const failures = await announce(this.#finishers ?? [], `${kind}Finished`, info, timeout(), site);
    [this.#finishers, this.#given, this.#shared, this.#failures] = [undefined, undefined, NO_SHARED_VARIABLES, []];
    return failures;
  }

  async #lock(lock: Lock): Promise<void> {
    try {
      this.#unlock = await lock();
    } catch (error) {
      this.#failures.push(failureOf(error, activity('lock', 'the wait for a lock', this.owner.site, true)));
    }
  }

  #chain(): Lifetime[] {
    return this.parent ? [this, ...this.parent.#chain()] : [this];
  }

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

  async #setUp(spec: SpecModel, values: Dictionary): Promise<void> {
    this.#given = {};
    for (const fixture of fixturesOf(spec, 'setupSpec')) {
      try {
        const given = await this.#run(
          fixture,
          strictView({ ...values, ...this.#given }, 'Only resources and earlier setupSpec calls give it variables.'),
        );
        if (isPlainObject(given)) this.#given = { ...this.#given, ...given };
      } catch (error) {
        this.#failures.push(failureOf(error, activityOf(fixture)));
        return;
      }
    }
  }

  async #cleanUp(spec: SpecModel): Promise<Failure[]> {
    const fixtures = fixturesOf(spec, 'cleanupSpec');
    // A resource that the last feature dirtied has been stopped, so a cleanupSpec that reads variables gets a new one.
    const known = this.#shared;
    const current = fixtures.some(({ body }) => body.length > 0) ? await this.enter() : known;
    const failures = current.failures.filter((failure) => !known.failures.includes(failure));
    for (const fixture of fixtures) {
      await this.#run(fixture, { ...current.values }).catch((error: unknown) =>
        failures.push(failureOf(error, activityOf(fixture))),
      );
    }
    return failures;
  }

  #run(fixture: Fixture, vars: Dictionary): Promise<unknown> {
    const { spec, info, timeout } = this.owner;
    const undo = allowOutside(spec ? inherited(spec, 'allowed') : []);
    return runOutsideIteration(activityOf(fixture), testLimit(timeout()), () => fixture.body(vars, info)).finally(undo);
  }
}

/** The resource itself, or if each iteration starts its own, the longer-lived ones that it uses. */
function lastingPartsOf(resource: ResourceModel): ResourceModel[] {
  return resource.scope === 'iteration' ? resource.use.flatMap(lastingPartsOf) : [resource];
}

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
