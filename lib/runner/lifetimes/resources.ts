import { interruptionError, isInterrupted } from '../../context/interruption.js';
import { reliesOn, type ResourceModel } from '../../model/resource-model.js';
import { getOrCreate } from '../../support/collections.js';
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
  const activity = resourceActivity(resource, 'start');
  const usedView = strictView(used, "List it in the resource's use.");
  try {
    const extraArgs = resource.scope === 'worker' ? [{ worker: await workerNumber() }] : [];
    if (isInterrupted()) throw interruptionError();
    const instance = new ResourceInstance(resource, usedView, () => resource.start(usedView, ...extraArgs));
    return { value: await instance.started, stop: instance.stop };
  } catch (error) {
    return { failure: failureOf(error, activity) };
  }
}

/** One start of a resource, and the stop that belongs to it. */
class ResourceInstance {
  /** The resource's value. It rejects if the start fails or times out. */
  readonly started: Promise<unknown>;
  readonly #resource: ResourceModel;
  readonly #used: Dictionary;
  readonly #noteStopped: () => void;
  /** What the user's `start` has returned. After a timeout, it may still be pending. */
  #starting: Promise<unknown> = Promise.resolve();
  #stopping: Promise<Failure[]> | undefined;

  constructor(resource: ResourceModel, used: Dictionary, callStart: () => unknown) {
    this.#resource = resource;
    this.#used = used;
    this.#noteStopped = noteLiveResource(resource, this.stop);
    this.started = runOutsideIteration(resourceActivity(resource, 'start'), limitOf(resource), () => {
      this.#starting = new Promise((resolve) => resolve(callStart()));
      return this.#starting;
    });
    this.started.catch(() => this.#stopIfItStartsLate());
  }

  /** Waits for the start, though no longer than its timeout, and stops the resource. Only the first call does any work. */
  readonly stop = (): Promise<Failure[]> => {
    this.#stopping ??= this.started.then(
      (value) => this.#callStop(value),
      () => [],
    );
    return this.#stopping;
  };

  /** A start that has timed out may still succeed later, and the resource must then be stopped. */
  #stopIfItStartsLate(): void {
    const stopLate = async (value: unknown): Promise<void> => {
      const stopping = this.#callStop(value);
      // The end of the run waits for this stop, whose failures go on the list here.
      this.#stopping = stopping.then(() => []);
      const failures = await stopping;
      failures.forEach(addLateFailure);
    };
    this.#starting.then(stopLate, this.#noteStopped);
  }

  #callStop(value: unknown): Promise<Failure[]> {
    return stop(this.#resource, value, this.#used).finally(this.#noteStopped);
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
