// Under --parallel, the main process starts each run resource when the first worker asks for it. Workers get a copy of
// its value.

import { listenForSignals } from '../../context/signals.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { askMain } from '../../mocha/workers/link.js';
import { mainLifetime } from '../../mocha/workers/main-process.js';
import { misuse } from '../../model/errors.js';
import type { ResourceModel } from '../../model/resource-model.js';
import { type Failure, failureOf } from '../../runner/failures/failure.js';
import { type Pool, resourceActivity, runResources, type StartedResource } from '../../runner/lifetimes/resources.js';
import { getOrCreate } from '../../support/collections.js';
import { isPlainObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';

/** A worker's view of the run resources, for one file. */
export class RemotePool implements Pool {
  readonly #held = new Map<ResourceModel, Promise<StartedResource>>();

  get(resource: ResourceModel): Promise<StartedResource> {
    listenForSignalsOnce();
    return getOrCreate(this.#held, resource, () => acquireFromMain(resource));
  }

  /** There is nothing to do, as only the main process stops run resources. */
  async stop(): Promise<Failure[]> {
    return [];
  }
}

let isListening = false;

/** The signal of Ctrl-C reaches each worker too. One that uses a run resource must live to clean up its iteration. */
function listenForSignalsOnce(): void {
  if (!isListening) listenForSignals();
  isListening = true;
}

async function acquireFromMain(resource: ResourceModel): Promise<StartedResource> {
  try {
    if (briefing().link) return { value: await askMain('resource', resource.key()) };
    throw misuse(
      `Under --parallel, the run resource "${resource.name}" is started by the main process. ` +
        'Add --require blockspec/plugin, and define the resource in a module that is loaded with --require too.',
    );
  } catch (error) {
    return { failure: failureOf(error, resourceActivity(resource, 'start')) };
  }
}

/** In the main process: starts the resource with this key if need be, and returns its value. */
export async function valueForWorker(key: string): Promise<unknown> {
  const resource = runResources.find((candidate) => candidate.key() === key);
  const lifetime = mainLifetime();
  if (!resource || !lifetime) {
    throw misuse(
      'Under --parallel, a run resource is started by the main process, which does not load spec files. ' +
        "Define it in a module that is loaded with --require, or give it the scope 'spec'.",
    );
  }
  const { value, failure } = await lifetime.acquire(resource);
  if (failure) throw failure.error;
  const damage = jsonDamage(value, resource.name);
  if (!damage) return value;
  throw misuse(
    `Under --parallel, workers get a JSON copy of a run resource, but ${damage}. ` +
      "Give plain data, such as { url }, and open the live connection in a 'spec' resource, or a 'worker' one, that uses this one.",
  );
}

/** Describes the first part of `value` that would not survive JSON, as in `db.pool is an instance of Pool`. */
function jsonDamage(value: unknown, path: string, ancestors: readonly unknown[] = []): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  if (value === undefined) {
    // JSON drops such a property, which reads the same afterwards. But in an array it becomes `null`.
    const isInArray = Array.isArray(ancestors.at(-1));
    return isInArray ? `${path} is undefined` : undefined;
  }
  if (typeof value !== 'object') return `${path} is a ${typeof value}`;
  if (ancestors.includes(value)) return `${path} is circular`;
  if (!Array.isArray(value) && !isPlainObject(value)) return `${path} is an instance of ${className(value)}`;
  for (const [key, item] of Object.entries(value)) {
    const damage = jsonDamage(item, `${path}.${key}`, [...ancestors, value]);
    if (damage) return damage;
  }
  return undefined;
}
