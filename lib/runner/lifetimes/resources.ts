import { reliesOn, type ResourceModel } from '../../model/resource-model.js';
import { getOrCreate } from '../../support/collections.js';
import { noop } from '../../support/functions.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, hasMethod } from '../../support/type-guards.js';
import { type Activity, type Failure, failureOf, fixtureActivity } from '../failures/failure.js';
import { addLateFailure } from '../failures/late-failures.js';
import { stopIfInterrupted } from './interruption.js';
import { type Limit, runOutsideIteration } from './outside-iteration.js';
import { strictView } from './strict-view.js';

/** A resource that was asked to start: its value, or why there is none. */
export interface StartedResource {
  readonly value?: unknown;
  readonly failure?: Failure;
  readonly stop?: () => Promise<Failure[]>;
}

/** Gets a resource from whichever pool it belongs in. */
export type Acquire = (resource: ResourceModel) => Promise<StartedResource>;

/** Holds resources that have been started. */
export interface Pool {
  /** Starts the resource unless it is held already. `acquire` gets the resources that it uses. */
  get(resource: ResourceModel, acquire: Acquire): Promise<StartedResource>;
  /** Stops all that rely on `dirty`, or with no argument all of them. The last that was started stops first. */
  stop(dirty?: ResourceModel): Promise<Failure[]>;
}

/** The resources that one run, spec or iteration has started. */
export class ResourcePool implements Pool {
  /** Each comes after those that it uses. */
  readonly #held = new Map<ResourceModel, Promise<StartedResource>>();
  readonly #workerNumber: () => Promise<number>;

  /** `workerNumber` is asked for a resource of the scope `'worker'`. */
  constructor(workerNumber: () => Promise<number> = async () => 0) {
    this.#workerNumber = workerNumber;
  }

  has(resource: ResourceModel): boolean {
    return this.#held.has(resource);
  }

  /** A failed start is kept too, so that it fails every test that needs it without being tried again. */
  async get(resource: ResourceModel, acquire: Acquire): Promise<StartedResource> {
    const used: Dictionary = {};
    for (const dependency of this.has(resource) ? [] : resource.use) {
      const held = await acquire(dependency);
      if (held.failure) return held;
      setOwn(used, dependency.name, held.value);
    }
    return getOrCreate(this.#held, resource, () => start(resource, used, this.#workerNumber));
  }

  async stop(dirty?: ResourceModel): Promise<Failure[]> {
    const failures: Failure[] = [];
    for (const [resource, held] of [...this.#held].toReversed()) {
      if (dirty && !reliesOn(resource, dirty)) continue;
      this.#held.delete(resource);
      failures.push(...((await (await held).stop?.()) ?? []));
    }
    return failures;
  }
}

function limitOf({ timeout }: ResourceModel): Limit {
  return { ms: timeout, fix: 'Make sure that its promise settles, or give the resource a longer timeout.' };
}

export function resourceActivity({ name, site }: ResourceModel, step: 'start' | 'stop'): Activity {
  return fixtureActivity('resource', `the ${step} of the resource "${name}"`, site);
}

async function start(
  resource: ResourceModel,
  used: Dictionary,
  worker: () => Promise<number>,
): Promise<StartedResource> {
  const what = resourceActivity(resource, 'start');
  const view = strictView(used, "List it in the resource's use.");
  let starting: Promise<unknown> | undefined;
  let stopping: Promise<Failure[]> | undefined;
  const stopOnce = (): Promise<Failure[]> =>
    (stopping ??= (starting ?? Promise.reject())
      .then(
        (value) => stop(resource, value, view),
        () => [],
      )
      .finally(withdraw));
  let withdraw = noop;
  try {
    const place = resource.scope === 'worker' ? [{ worker: await worker() }] : [];
    withdraw = stopIfInterrupted(stopOnce, resource.scope === 'run' || resource.scope === 'worker');
    const value = await runOutsideIteration(
      what,
      limitOf(resource),
      () => (starting = Promise.resolve(resource.start(view, ...place))),
    );
    return { value, stop: stopOnce };
  } catch (error) {
    // A start that was given up on may still succeed, and must then be stopped.
    void stopOnce().then((failures) => failures.forEach(addLateFailure));
    return { failure: failureOf(error, what) };
  }
}

async function stop(resource: ResourceModel, value: unknown, used: Dictionary): Promise<Failure[]> {
  const what = resourceActivity(resource, 'stop');
  try {
    await runOutsideIteration(what, limitOf(resource), () =>
      resource.stop ? resource.stop(value, used) : dispose(value),
    );
    return [];
  } catch (error) {
    return [failureOf(error, what)];
  }
}

function dispose(value: unknown): unknown {
  if (hasMethod(value, Symbol.asyncDispose)) return value[Symbol.asyncDispose]();
  return hasMethod(value, Symbol.dispose) ? value[Symbol.dispose]() : undefined;
}

/** Every resource of the scope `'run'` that this process has defined. */
export const runResources: ResourceModel[] = [];
