// What modifiers such as `.timeout()` and `.tag()` have set on a feature or spec, and how a feature inherits those
// settings from its specs.

import type { Site } from '../support/site.js';
import type { DoubtName } from './doubt-names.js';
import { misuse } from './errors.js';
import type { Link } from './events.js';
import type { Subscriber } from './extension.js';
import type { ResourceModel } from './resource-model.js';

/** Says that a modifier such as `.skip()` or `.failing()` applies, and holds the reason if the user gave one. */
export interface Mark {
  readonly reason: string | undefined;
}

/** A `skipIf` or `requires` that depends on the row. */
export interface SkipRule extends Mark {
  readonly test: (row: Record<string, unknown>) => unknown;
  /** The answer of `test` that skips the row: true for `skipIf`, and false for `requires`. */
  readonly skipsOn: boolean;
  readonly site: Site;
}

export interface Retry {
  readonly times: number;
  readonly delay: number;
  /** Returns a truthy value for an error that is to be retried. */
  readonly accepts: (error: unknown) => unknown;
}

/**
 * What the modifiers said about one feature or spec. An add-on extends this interface with the members that no other
 * code reads.
 */
export interface Modifiers {
  timeout?: number;
  retry?: Retry;
  skip?: Mark;
  failing?: Mark;
  stepwise?: true;
  skipSetup?: true;
  leftoverCalls?: 'count' | 'ignore';
  /** The doubts that `.allow()` has named. */
  readonly allowed: DoubtName[];
  readonly skipRules: SkipRule[];
  readonly subscribers: Subscriber[];
  readonly resources: ResourceModel[];
  readonly dirties: ResourceModel[];
  readonly tags: Tag[];
  readonly links: Link[];
}

/**
 * The function behind a modifier such as `.timeout(500)`. It checks `args`, which are whatever the user passed, and
 * stores the setting in `modifiers`. `site` returns the place of the user's call.
 *
 * The type of `args` says nothing about the real arguments. It uses `never` because the compiler accepts `never` for a
 * parameter of any type, so no modifier needs a cast to check its arguments.
 */
export type Modifier = (modifiers: Modifiers, args: [never, never], site: () => Site) => unknown;

export interface Tag {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | boolean>>;
}

/** A feature or a spec, with the spec around it. */
export interface Modified {
  readonly modifiers: Readonly<Modifiers>;
  readonly outer: Modified | undefined;
}

export function noModifiers(): Modifiers {
  return { allowed: [], skipRules: [], subscribers: [], resources: [], dirties: [], tags: [], links: [] };
}

/** The value of `key` on `owner`, or else on the nearest spec around `owner` that has a value. */
export function nearest<Key extends keyof Modifiers>(
  owner: Modified | undefined,
  key: Key,
): Modifiers[Key] | undefined {
  if (!owner) return undefined;
  return owner.modifiers[key] ?? nearest(owner.outer, key);
}

/** The entries of the enclosing specs, outermost first, and then the owner's. */
export function inherited<Key extends 'allowed' | 'skipRules' | 'subscribers' | 'tags'>(
  owner: Modified,
  key: Key,
): Modifiers[Key] {
  const entries = owner.modifiers[key];
  if (!owner.outer) return entries;
  return [...inherited(owner.outer, key), ...entries] as Modifiers[Key];
}

/** Each tag's name, and each attribute as `name:key=value`. An inner attribute overrides an outer one. */
export function tagsOf(owner: Modified): string[] {
  const tags = inherited(owner, 'tags');
  if (tags.length === 0) return [];
  const attributesByTag = new Map<string, Tag['attributes']>();
  for (const { name, attributes } of tags) {
    attributesByTag.set(name, { ...attributesByTag.get(name), ...attributes });
  }
  const texts: string[] = [];
  for (const [name, attributes] of attributesByTag) {
    texts.push(name);
    for (const [key, value] of Object.entries(attributes)) texts.push(`${name}:${key}=${value}`);
  }
  return texts;
}

/** Matches `smoke` and `db:kind=pg`, but not `-slow`, `not` or `two words`. */
const VALID_TAG = /^(?!-|(?:and|or|not)$)[^\s(),\\]+$/;

/** Returns `tag`, or throws if no tag expression could name it. */
export function checkTag(tag: string): string {
  if (VALID_TAG.test(tag)) return tag;
  throw misuse(
    `"${tag}" cannot be a tag, because no expression could select it. A tag has no space, comma, bracket or backslash, ` +
      'does not start with "-", and is not "and", "or" or "not".',
  );
}
