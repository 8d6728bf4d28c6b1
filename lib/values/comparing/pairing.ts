/**
 * Gives as many expected items as can be an actual item of their own, and tells which are left on either side. Matchers
 * overlap, so a first fit may have to move.
 */
export function unpaired<T>(
  expected: readonly T[],
  actual: readonly T[],
  fits: (expected: T, actual: T) => boolean,
  mostMissing: number,
): { missing: T[]; extra: T[] } {
  const partners = new Map<number, number>();
  const place = (wanted: number, tried: Set<number>): boolean => {
    for (let step = 0; step < actual.length; step++) {
      // Equal collections are mostly in the same order, so start at the same position.
      const offered = (wanted + step) % actual.length;
      if (tried.has(offered) || !fits(expected[wanted] as T, actual[offered] as T)) continue;
      tried.add(offered);
      const rival = partners.get(offered);
      if (rival === undefined || place(rival, tried)) {
        partners.set(offered, wanted);
        return true;
      }
    }
    return false;
  };
  const missing: T[] = [];
  for (const [wanted, item] of expected.entries())
    if (missing.length < mostMissing && !place(wanted, new Set())) missing.push(item);
  return { missing, extra: actual.filter((_item, offered) => !partners.has(offered)) };
}
