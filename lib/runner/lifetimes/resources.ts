import { reliesOn, type ResourceModel } from '../../model/resource-model.js';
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

/** The resources that one run, spec or iteration has started. */
export class ResourcePool {
  /** Each comes after those that it uses. */
  readonly #held = new Map<ResourceModel, Promise<StartedResource>>();
  readonly #remote: Acquire | undefined;
  readonly #worker: () => Promise<number>;

  /** With `remote`, another process starts and stops the resources. `worker` gives the number of this process. */
  constructor(remote?: Acquire, worker: () => Promise<number> = async () => 0) {
    this.#remote = remote;
    this.#worker = worker;
  }

  has(resource: ResourceModel): boolean {
    return this.#held.has(resource);
  }

  /** A failed start is kept too, so that it fails every test that needs it without being tried again. */
  async get(resource: ResourceModel, acquire: Acquire): Promise<StartedResource> {
    const used: Dictionary = {};
    for (const dependency of this.has(resource) || this.#remote ? [] : resource.use) {
      const held = await acquire(dependency);
      if (held.failure) return held;
      setOwn(used, dependency.name, held.value);
    }
    let held = this.#held.get(resource);
    if (!held)
      this.#held.set(resource, (held = this.#remote ? this.#remote(resource) : start(resource, used, this.#worker)));
    return held;
  }

  /** Stops, last started first, all that rely on `root`, or all. */
  async stop(root?: ResourceModel): Promise<Failure[]> {
    const failures: Failure[] = [];
    for (const [resource, held] of [...this.#held].toReversed()) {
      if (root && !reliesOn(resource, root)) continue;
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
