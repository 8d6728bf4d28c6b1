/** Returns what `work` returns, or `fallback` if it throws. */
export function tryOr<T, Fallback>(work: () => T, fallback: Fallback): T | Fallback {
  try {
    return work();
  } catch {
    return fallback;
  }
}

export function noop(): void {}

/** Whether `fn` declares a parameter. JavaScript does not count a rest parameter, or one with a default value. */
export function hasParameters(fn: (...args: never[]) => unknown): boolean {
  return fn.length > 0;
}
