/** One value for the whole process, even when a loader makes two copies of this module. */
export function processWide<T>(name: string, create: () => T): T {
  // The build would take a bare `Symbol.for` from built-ins.ts, which itself starts here.
  const key = globalThis.Symbol.for('blockspec.shared');
  const values = ((globalThis as Record<symbol, Map<string, unknown> | undefined>)[key] ??= new Map());
  if (!values.has(name)) values.set(name, create());
  return values.get(name) as T;
}
