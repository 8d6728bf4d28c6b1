/** What `work` gives, or `fallback` if it throws. */
export function orElse<T, Fallback>(work: () => T, fallback: Fallback): T | Fallback {
  try {
    return work();
  } catch {
    return fallback;
  }
}
