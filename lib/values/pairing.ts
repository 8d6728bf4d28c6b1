/** Whether each expected item can be given an actual item of its own. Matchers overlap, so a first fit may have to move. */
export function canPair<T>(
  expected: readonly T[],
  actual: readonly T[],
  fits: (expected: T, actual: T) => boolean,
): boolean {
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
  return expected.length === actual.length && expected.every((_item, wanted) => place(wanted, new Set()));
}
