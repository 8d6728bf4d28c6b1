import type { Site } from '../support/site.js';
import type { DoubtName } from './doubt-names.js';
import { misuse } from './errors.js';
import type { Link } from './events.js';
import type { Subscriber } from './extension.js';
import type { ResourceModel } from './resource-model.js';

export interface Reasoned {
  readonly reason: string | undefined;
}

/** A `skipIf` or `requires` that depends on the row. */
export interface SkipRule extends Reasoned {
  readonly test: (row: Record<string, unknown>) => unknown;
  /** The answer of `test` that skips the row. */
  readonly skipsOn: boolean;
  readonly site: Site;
}

export interface Retry {
  readonly times: number;
  readonly delay: number;
  readonly accepts: (error: unknown) => unknown;
}

/** What the modifiers said about one feature or spec. An add-on declares the members that only it reads. */
export interface Modifiers {
  timeout?: number;
  retry?: Retry;
  skip?: Reasoned;
  failing?: Reasoned;
  stepwise?: true;
  skipSetup?: true;
  leftoverCalls?: 'count' | 'ignore';
  readonly allowed: DoubtName[];
  readonly skipRules: SkipRule[];
  readonly subscribers: Subscriber[];
  readonly resources: ResourceModel[];
  readonly dirties: ResourceModel[];
  readonly tags: Tag[];
  readonly links: Link[];
}

/** Checks the arguments of a modifier's call, and notes them in `own`. `site` returns the place of the call. */
export type Modifier = (own: Modifiers, args: [never, never], site: () => Site) => unknown;

export interface Tag {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | boolean>>;
}

export interface Modified {
  readonly modifiers: Readonly<Modifiers>;
  readonly outer: Modified | undefined;
}

export function noModifiers(): Modifiers {
  return { allowed: [], skipRules: [], subscribers: [], resources: [], dirties: [], tags: [], links: [] };
}

/** The setting of the innermost feature or spec that has one. */
export function nearest<Key extends keyof Modifiers>(
  owner: Modified | undefined,
  key: Key,
): Modifiers[Key] | undefined {
  return owner && (owner.modifiers[key] ?? nearest(owner.outer, key));
}

/** The entries of the enclosing specs, outermost first, and then the owner's. */
export function inherited<Key extends 'allowed' | 'skipRules' | 'subscribers' | 'tags'>(
  owner: Modified,
  key: Key,
): Modifiers[Key] {
  return (
    owner.outer ? [...inherited(owner.outer, key), ...owner.modifiers[key]] : owner.modifiers[key]
  ) as Modifiers[Key];
}

/** Each tag's name, and each attribute as `name:key=value`. An inner attribute overrides an outer one. */
export function tagsOf(owner: Modified): string[] {
  const tags = inherited(owner, 'tags');
  if (tags.length === 0) return [];
  const merged = new Map<string, Tag['attributes']>();
  for (const { name, attributes } of tags) merged.set(name, { ...merged.get(name), ...attributes });
  return [...merged].flatMap(([name, attributes]) => [
    name,
    ...Object.entries(attributes).map(([key, value]) => `${name}:${key}=${value}`),
  ]);
}

const WRITABLE = /^(?!-|(?:and|or|not)$)[^\s(),\\]+$/;

/** A tag must be something that an expression can name. */
export function checkTag(tag: string): string {
  if (WRITABLE.test(tag)) return tag;
  throw misuse(
    `"${tag}" cannot be a tag, because no expression could select it. A tag has no space, comma, bracket or backslash, ` +
      'does not start with "-", and is not "and", "or" or "not".',
  );
}
