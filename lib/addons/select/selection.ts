import { settings } from '../../context/settings.js';
import { keepChildren, removeTests } from '../../mocha/internals/suite-tree.js';
import type { Options, Runnable, Suite } from '../../mocha/mocha-types.js';
import { optionOf } from '../../mocha/run/options.js';
import { misuse } from '../../model/errors.js';
import { portablePath } from '../../support/site.js';
import { parseTagExpression, type TagExpression } from './tag-expression.js';

/** Which tests the tags and the shard ask for. */
export class Selection {
  readonly text: string | undefined;
  readonly #expression: TagExpression | undefined;
  readonly #shard: { readonly index: number; readonly count: number } | undefined;
  /** True once the tags have left out a test. */
  hasLeftOut = false;
  readonly #seenTags = new Set<string>();

  constructor(options?: Options) {
    this.text = optionOf('tags', options) ?? settings.tags;
    this.#expression = this.text === undefined ? undefined : parseTagExpression(this.text);
    const shard = optionOf('shard', options);
    if (shard === undefined) return;
    const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
    if (index < 1 || index > count)
      throw misuse(`The shard "${shard}" is malformed. Write INDEX/COUNT, from 1, such as 2/4.`);
    this.#shard = { index, count };
  }

  get isNarrow(): boolean {
    return this.text !== undefined || this.isSharded;
  }

  /** Empty for a run with no tags and no shard. */
  get key(): string {
    return this.isNarrow ? JSON.stringify([this.text, this.#shard]) : '';
  }

  /** Whether this selects all that the selection with that key does. */
  covers(key: string): boolean {
    return key === this.key || (!this.isNarrow && settings.optInTags.length === 0);
  }

  get isSharded(): boolean {
    return this.#shard !== undefined;
  }

  selects(tags: readonly string[]): boolean {
    for (const tag of tags) this.#seenTags.add(tag);
    const isAskedFor = (tag: string): boolean =>
      this.#expression?.wanted.some((wanted) => wanted === tag || wanted.startsWith(`${tag}:`)) === true;
    const isSelected =
      (this.#expression?.matches(tags) ?? true) &&
      tags.every((tag) => !settings.optInTags.includes(tag) || isAskedFor(tag));
    this.hasLeftOut ||= !isSelected;
    return isSelected;
  }

  /** Takes out other shards' suites, and plain tests, which count as untagged. It leaves alone what is `compiled`. */
  prune(root: Suite, compiled: WeakSet<Suite> = new WeakSet()): void {
    if (this.#shard) keepChildren(root, (child) => this.#isInShard(child));
    if (!this.selects([])) dropTests(root, compiled);
  }

  /** The error for a run with no tests, if it is the expression's doing. */
  emptyRunError(): Error | undefined {
    if (this.text === undefined || this.#shard) return undefined;
    const known = this.#seenTags.size > 0 ? ` The tags in use are: ${[...this.#seenTags].toSorted().join(', ')}.` : '';
    return misuse(`The tag expression "${this.text}" selects no test.${known}`);
  }

  /** The tags that the expression asks for and no test has, which are likely misspelt. A shard cannot tell. */
  unknownTags(): string[] {
    return this.#shard ? [] : (this.#expression?.wanted.filter((tag) => !this.#seenTags.has(tag)) ?? []);
  }

  /** By a hash of its own file and title, so that no other file, machine or worker has a say. */
  #isInShard({ file, title }: Runnable): boolean {
    const { createHash } = process.getBuiltinModule('node:crypto');
    const key = `${portablePath(file ?? '')}\n${title}`;
    return (
      this.#shard !== undefined &&
      createHash('sha256').update(key).digest().readUInt32BE() % this.#shard.count === this.#shard.index - 1
    );
  }
}

function dropTests(suite: Suite, compiled: WeakSet<Suite>): void {
  if (compiled.has(suite)) return;
  removeTests(suite);
  for (const child of suite.suites) dropTests(child, compiled);
}

/** A suite that the selection emptied must not keep its `.only`, or the run would pass having run nothing. */
export function dropEmptySuites(suite: Suite): void {
  suite.suites.forEach(dropEmptySuites);
  keepChildren(
    suite,
    (child) => !('suites' in child) || (child as Suite).tests.length + (child as Suite).suites.length > 0,
  );
}
