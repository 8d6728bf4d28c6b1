// The resources of this process that have begun to start and have not yet stopped, whichever pool holds them.

import { atExit } from '../../context/exit.js';
import { listenForSignals } from '../../context/signals.js';
import type { ResourceModel, ResourceScope } from '../../model/resource-model.js';
import { noop } from '../../support/functions.js';
import { warn } from '../../support/stderr.js';
import type { Failure } from '../failures/failure.js';

type Stop = () => Promise<Failure[]>;

/** From the shortest scope to the longest. */
const SCOPES: readonly ResourceScope[] = ['iteration', 'spec', 'worker', 'run'];

const live = new Map<Stop, ResourceModel>();

/** Returns the function to call when the resource has stopped. */
export function noteLiveResource(resource: ResourceModel, stop: Stop): () => void {
  live.set(stop, resource);
  atExit(warnOfLiveResources);
  // Without a listener, a signal would end the process with no hook and no exit event, and leave a server or a database behind.
  const outlastsSpec = resource.scope === 'run' || resource.scope === 'worker';
  const stopListening = outlastsSpec ? listenForSignals() : noop;
  return () => {
    live.delete(stop);
    stopListening();
  };
}

/** A start that timed out may still be under way, or some code has called `process.exit()`. It is too late to wait for a stop. */
function warnOfLiveResources(): void {
  for (const { name } of live.values()) {
    warn(`The process is ending, but the resource "${name}" has not stopped. What it started may still be running.`);
  }
}

export async function stopLiveResources(): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const [stop] of inOrderOfStopping([...live], ([, resource]) => resource)) failures.push(...(await stop()));
  return failures;
}

/** `items` are in the order of starting. Shorter scopes stop first, and within a scope the last one that started does. */
export function inOrderOfStopping<Item>(items: readonly Item[], resourceOf: (item: Item) => ResourceModel): Item[] {
  const rankOf = (item: Item): number => SCOPES.indexOf(resourceOf(item).scope);
  return items.toReversed().toSorted((a, b) => rankOf(a) - rankOf(b));
}
