const KEY = Symbol.for('blockspec.shared');

/** One value for the whole process, even when a loader makes two copies of this module. */
export function processWide<T>(name: string, create: () => T): T {
  const host = globalThis as { [KEY]?: Map<string, unknown> };
  const values = (host[KEY] ??= new Map());
  if (!values.has(name)) values.set(name, create());
  return values.get(name) as T;
}
