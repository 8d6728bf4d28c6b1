/** Returns what `work` returns, or `fallback` if it throws. */
export function tryOr<T, Fallback>(work: () => T, fallback: Fallback): T | Fallback {
  try {
    return work();
  } catch {
    return fallback;
  }
}

export function noop(): void {}
