import { isReference } from './kinds.js';

/** What `work` gives, or `fallback` if it throws. */
export function orElse<T, Fallback>(work: () => T, fallback: Fallback): T | Fallback {
  try {
    return work();
  } catch {
    return fallback;
  }
}

/** Reads a property of what may be anything, such as something thrown. */
export function peek(value: unknown, key: string): unknown {
  return isReference(value) ? orElse(() => (value as Record<string, unknown>)[key], undefined) : undefined;
}
