// Node's printer prints an object again for each path that leads to it. If many members share their own members, the number
// of paths grows exponentially with the depth.

import { types } from '../../support/built-ins.js';
import { isObject } from '../../support/type-guards.js';
import { dataPropertyOf, Description } from '../describing/description.js';

const MAX_PRINTED_OBJECTS = 100_000;

/** Returns the greatest depth, up to `maxDepth`, to which Node prints `value` in a moment. */
export function affordableDepth(value: unknown, maxDepth: number): number {
  if (!isObject(value)) return maxDepth;
  let pathCounts = new Map<object, number>([[value, 1]]);
  let total = 0;
  for (let depth = 0; depth < maxDepth; depth++) {
    pathCounts = nextLevel(pathCounts);
    for (const count of pathCounts.values()) total += count;
    // Up to the first level, Node's own limit on the length of arrays is enough.
    if (total > MAX_PRINTED_OBJECTS) return Math.max(depth, 1);
  }
  return maxDepth;
}

/** Each map says how many paths of one length lead to each object. */
function nextLevel(pathCounts: ReadonlyMap<object, number>): Map<object, number> {
  const next = new Map<object, number>();
  for (const [holder, count] of pathCounts) {
    for (const member of membersOf(holder).filter(isObject)) next.set(member, (next.get(member) ?? 0) + count);
  }
  return next;
}

/** Node is never asked to print more items of an array than this. */
const MAX_ITEMS = 1000;

function membersOf(holder: object): unknown[] {
  if (types.isProxy(holder)) return [];
  const { keys, entries } = new Description(holder);
  const printedKeys = Array.isArray(holder) ? keys.slice(0, MAX_ITEMS) : keys;
  return [...printedKeys.map((key) => dataPropertyOf(holder, key)), ...[...entries].flat()];
}
