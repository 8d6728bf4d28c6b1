import { interruptionError, isInterrupted } from '../../context/interruption.js';
import { reliesOn, type ResourceModel } from '../../model/resource-model.js';
import { getOrCreate } from '../../support/collections.js';
import { noop } from '../../support/functions.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, hasMethod } from '../../support/type-guards.js';
import { type Activity, type Failure, failureOf, fixtureActivity } from '../failures/failure.js';
import { addLateFailure } from '../failures/late-failures.js';
import { inOrderOfStopping, noteLiveResource } from './live-resources.js';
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
  /**
   * Stops `dirty` and the resources that rely on it, or with no argument all resources.
   */
  stop(dirty?: ResourceModel): Promise<Failure[]>;
}

/** The resources that one run, spec or iteration has started. */
export class ResourcePool implements Pool {
  /** The map is in the order of starting, so each resource comes after those that it uses. */
  readonly #held = new Map<ResourceModel, Promise<StartedResource>>();
  readonly #workerNumber: () => Promise<number>;

  /** `workerNumber` is called only to start a resource of the scope `'worker'`, whose `start` gets that number. */
  constructor(workerNumber: () => Promise<number> = async () => 0) {
    this.#workerNumber = workerNumber;
  }

  has(resource: ResourceModel): boolean {
    return this.#held.has(resource);
  }

  /** A failed start is kept too, so that it fails every test that needs it without being tried again. */
  async get(resource: ResourceModel, acquire: Acquire): Promise<StartedResource> {
    const used: Dictionary = {};
    const dependencies = this.has(resource) ? [] : resource.use;
    for (const dependency of dependencies) {
      const started = await acquire(dependency);
      if (started.failure) return started;
      setOwn(used, dependency.name, started.value);
    }
    return getOrCreate(this.#held, resource, () => start(resource, used, this.#workerNumber));
  }

  async stop(dirty?: ResourceModel): Promise<Failure[]> {
    const failures: Failure[] = [];
    for (const [resource, starting] of inOrderOfStopping([...this.#held], ([held]) => held)) {
      if (dirty && !reliesOn(resource, dirty)) continue;
      this.#held.delete(resource);
      const started = await starting;
      const stopFailures = await started.stop?.();
      if (stopFailures) failures.push(...stopFailures);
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

/** `used` has the values of the resources that this one uses. */
async function start(
  resource: ResourceModel,
  used: Dictionary,
  workerNumber: () => Promise<number>,
): Promise<StartedResource> {
  const { scope } = resource;
  const activity = resourceActivity(resource, 'start');
  const usedView = strictView(used, "List it in the resource's use.");
  let starting: Promise<unknown> | undefined;
  let stopping: Promise<Failure[]> | undefined;
  let noteStopped = noop;

  /** Waits for the start to end, and stops the resource. If the start failed or never began, there is nothing to stop. */
  function stopOnce(): Promise<Failure[]> {
    if (stopping) return stopping;
    const started = starting ?? Promise.reject();
    const stopped = started.then(
      (value) => stop(resource, value, usedView),
      () => [],
    );
    stopping = stopped.finally(noteStopped);
    return stopping;
  }

  try {
    const extraArgs = scope === 'worker' ? [{ worker: await workerNumber() }] : [];
    if (isInterrupted()) throw interruptionError();
    noteStopped = noteLiveResource(resource, stopOnce);
    const value = await runOutsideIteration(activity, limitOf(resource), () => {
      starting = Promise.resolve(resource.start(usedView, ...extraArgs));
      return starting;
    });
    return { value, stop: stopOnce };
  } catch (error) {
    // A start that has timed out may still succeed later, and the resource must then be stopped.
    void stopOnce().then((failures) => failures.forEach(addLateFailure));
    return { failure: failureOf(error, activity) };
  }
}

async function stop(resource: ResourceModel, value: unknown, used: Dictionary): Promise<Failure[]> {
  const activity = resourceActivity(resource, 'stop');
  const callStop = (): unknown => (resource.stop ? resource.stop(value, used) : dispose(value));
  try {
    await runOutsideIteration(activity, limitOf(resource), callStop);
    return [];
  } catch (error) {
    return [failureOf(error, activity)];
  }
}

function dispose(value: unknown): unknown {
  if (hasMethod(value, Symbol.asyncDispose)) return value[Symbol.asyncDispose]();
  return hasMethod(value, Symbol.dispose) ? value[Symbol.dispose]() : undefined;
}

/** Every resource of the scope `'run'` that this process has defined. */
export const runResources: ResourceModel[] = [];
