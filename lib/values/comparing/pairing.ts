import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { isObject } from '../../support/type-guards.js';
import { Description } from '../describing/description.js';
import { isOwnMatcher, isSinonMatcher } from '../matcher.js';

const FEW = 20;
const DEEPEST_LEAF = 3;
const WIDEST = 20;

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
  let index: Map<string, number[]> | undefined;
  /** First the same position, as equal collections are mostly in one order, then those that look alike, and then all. */
  function* candidatesFor(wanted: number): Generator<number> {
    if (wanted < actual.length && !partners.has(wanted)) yield wanted;
    if (actual.length > FEW) {
      const known = (index ??= indexOf(actual));
      const lists = leavesOf(expected[wanted]).map((leaf) => known.get(leaf) ?? []);
      const [rarest = []] = lists.toSorted((a, b) => a.length - b.length);
      // Each item takes the last that is free, so equal items do not go through each other's partners.
      while (rarest.length > 1 && partners.has(rarest.at(-1) as number)) rarest.pop();
      for (let at = rarest.length - 1; at >= 0; at--) yield rarest[at] as number;
    }
    yield* actual.keys();
  }
  const place = (wanted: number, tried: Set<number>): boolean => {
    for (const offered of candidatesFor(wanted)) {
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

/** The positions of the items that have each leaf. */
function indexOf(items: readonly unknown[]): Map<string, number[]> {
  const index = new Map<string, number[]>();
  for (const [position, item] of items.entries())
    for (const leaf of leavesOf(item)) getOrCreate(index, leaf, () => []).push(position);
  return index;
}

/** Some of the primitives in a value, each with its path. They only say where to look first, and decide nothing. */
function leavesOf(value: unknown, path: string = '', depth: number = 0): string[] {
  if (!isObject(value)) return [`${path}=${String(value)}`];
  if (isOwnMatcher(value)) return value.partial ? leavesOf(value.partial, path, depth) : [];
  if (depth === DEEPEST_LEAF || types.isProxy(value) || isSinonMatcher(value)) return [];
  const { kind, core, keys } = new Description(value);
  if (kind === 'primitive') return leavesOf(core, path);
  return keys
    .slice(0, WIDEST)
    .flatMap((key) =>
      leavesOf(Object.getOwnPropertyDescriptor(value, key)?.value, `${path}.${String(key)}`, depth + 1),
    );
}
