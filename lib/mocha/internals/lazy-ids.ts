// Mocha defines two getters for an id on each test and suite. A lean test or suite has them on its prototype instead.

import { getOrCreate } from '../../support/collections.js';

export const ID_KEYS: readonly PropertyKey[] = ['id', '__mocha_id__'];

/** Returns the descriptors of getters that make a unique id when it is first read. */
export function lazyIdGetters(): PropertyDescriptorMap {
  const prefix = Math.random().toString(36).slice(2);
  const ids = new WeakMap<object, string>();
  let count = 0;
  const nextId = (): string => {
    count++;
    return `${prefix}-${count}`;
  };
  function get(this: object): string {
    return getOrCreate(ids, this, nextId);
  }
  return Object.fromEntries(ID_KEYS.map((key) => [key, { get }]));
}
