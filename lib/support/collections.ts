/** A `Map` or a `WeakMap`. */
interface MapLike<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** Returns the map's value for `key`. If there is none, it stores and returns what `create` makes. */
export function getOrCreate<Key, Value>(
  map: MapLike<Key, Value>,
  key: NoInfer<Key>,
  create: () => NoInfer<Value>,
): Value {
  const existing = map.get(key);
  if (existing !== undefined) return existing;
  const created = create();
  map.set(key, created);
  return created;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = getOrCreate(groups, keyOf(item), () => []);
    group.push(item);
  }
  return groups;
}

/** For an option that may be missing, be one value, or be an array of values. */
export function toArray(option: unknown): unknown[] {
  if (option === undefined || option === null) return [];
  return Array.isArray(option) ? option : [option];
}
