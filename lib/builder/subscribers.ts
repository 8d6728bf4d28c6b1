// The global `listen()` and `use()`. The methods of the same names on a feature or a spec are in modifier-table.ts.

import type { Listener } from '../model/events.js';
import type { Extension } from '../model/extension.js';
import type { Resource } from '../model/resource-model.js';
import { subscribe } from '../runner/listeners/subscriptions.js';
import { Site } from '../support/site.js';
import { checkExtensionsAndResources, checkListener } from './check-subscribers.js';
import { declareOnce } from './declare-once.js';

/**
 * Subscribes `listener` to every feature in the process, and returns a function that unsubscribes it.
 *
 * @example listen({ blockEntered: (block) => console.log(block.keyword, block.label) });
 */
export function listen(listener: Listener): () => void {
  const site = new Site(listen);
  return declareOnce(listen, () => {
    const unsubscribe = subscribe([checkListener(listener, 'listen()')], site);
    return { value: unsubscribe, undo: unsubscribe };
  });
}

/**
 * Adds extensions or resources to every feature in the process, and returns a function that removes them.
 *
 * @example use(captureOutput());
 */
export function use(...items: (Extension | Resource)[]): () => void {
  const site = new Site(use);
  return declareOnce(use, () => {
    const unsubscribe = subscribe(checkExtensionsAndResources(items, 'use()'), site);
    return { value: unsubscribe, undo: unsubscribe };
  });
}
