// Prepares the two sides of `matches()` for a diff. A diff would show every matcher as a difference, so each matcher that matches
// is replaced by the actual value. If `{ id: _, total: 4 }` is expected and `{ id: 7, total: 3 }` is actual, the expected side
// becomes `{ id: 7, total: 4 }`.

import { collectDoubts } from '../../context/doubts.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import type { BothSides } from '../compared-values.js';
import { readProperty } from '../describing/description.js';
import { isOwnMatcher, isSinonMatcher, partialOf, type ValueMatcher } from '../matcher.js';
import { areEqual } from './equality.js';

const MAX_DEPTH = 20;
/** With shared references, even a few objects have very many paths. */
const MAX_VISITS = 100_000;

interface Place {
  readonly depth: number;
  readonly isInsideLike: boolean;
}

/** Inside `like()`, both sides have only the members that were compared. */
export function comparedParts(sides: BothSides): BothSides {
  return new MatcherReplacer({ keepsOtherMembers: false }).replace(sides, { depth: 0, isInsideLike: false });
}

/** The actual side stays whole. So inside `like()`, the expected side gets the members that were not compared. */
export function withWholeActual(sides: BothSides): BothSides {
  const { expected } = new MatcherReplacer({ keepsOtherMembers: true }).replace(sides, {
    depth: 0,
    isInsideLike: false,
  });
  return { actual: sides.actual, expected };
}

class MatcherReplacer {
  readonly #keepsOtherMembers: boolean;
  #visits = 0;

  constructor({ keepsOtherMembers }: { keepsOtherMembers: boolean }) {
    this.#keepsOtherMembers = keepsOtherMembers;
  }

  replace(sides: BothSides, { depth, isInsideLike }: Place): BothSides {
    const { actual, expected } = sides;
    if (!isObject(expected) || depth > MAX_DEPTH || this.#visits > MAX_VISITS) return sides;
    this.#visits++;
    if (isOwnMatcher(expected) || isSinonMatcher(expected)) return this.#replaceMatcher(expected, actual, depth);
    if (!isObject(actual) || !(Array.isArray(expected) || isPlainObject(expected))) return sides;

    const expectedMembers: Dictionary = {};
    /** It has the members that were compared, as far as `actual` has them. */
    const actualMembers: Dictionary = {};
    let isActualChanged = false;
    for (const [key, member] of Object.entries(expected)) {
      const actualMember = readProperty(actual, key);
      const replaced = this.replace({ actual: actualMember, expected: member }, { depth: depth + 1, isInsideLike });
      setOwn(expectedMembers, key, replaced.expected);
      if (key in actual) setOwn(actualMembers, key, replaced.actual);
      if (!Object.is(replaced.actual, actualMember)) isActualChanged = true;
    }

    if (isInsideLike && !Array.isArray(expected)) {
      const otherMembers = this.#keepsOtherMembers ? actual : {};
      return { actual: actualMembers, expected: { ...otherMembers, ...expectedMembers } };
    }
    return {
      actual: isActualChanged ? withMembers(actual, actualMembers) : actual,
      expected: withMembers(expected, expectedMembers),
    };
  }

  #replaceMatcher(matcher: ValueMatcher, actual: unknown, depth: number): BothSides {
    // This comparison is only for display, so its doubts are dropped.
    const [isMatch] = collectDoubts(() => areEqual(matcher, actual));
    if (isMatch) return { actual, expected: actual };
    const likeArgument = partialOf(matcher);
    if (!likeArgument) return { actual, expected: matcher };
    return this.replace({ actual, expected: likeArgument }, { depth: depth + 1, isInsideLike: true });
  }
}

/** Returns a copy of an array or a plain object, in which `members` take the place of its own. */
function withMembers(holder: object, members: Dictionary): object {
  if (Array.isArray(holder)) return holder.map((item: unknown, index) => (index in members ? members[index] : item));
  return isPlainObject(holder) ? { ...Object.fromEntries(Object.entries(holder)), ...members } : holder;
}
