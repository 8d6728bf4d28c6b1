import { settings } from '../../context/settings.js';
import type { RunContext } from '../../mocha/add-on.js';
import type { Runnable } from '../../mocha/mocha-types.js';
import { misuse } from '../../model/errors.js';
import { portablePath } from '../../support/site.js';
import { parseTagExpression, type TagExpression } from './tag-expression.js';

/** Matches `2/4`. */
const SHARD = /^(\d+)\/(\d+)$/;

interface Shard {
  /** It counts from 1. */
  readonly index: number;
  readonly count: number;
}

/** Which tests the tag expression and the shard ask for. */
export class Selection {
  readonly expressionText: string | undefined;
  /** True once the tags have left out a test. */
  hasLeftOut = false;
  readonly #expression: TagExpression | undefined;
  readonly #shard: Shard | undefined;
  readonly #seenTags = new Set<string>();

  constructor({ tags, shard }: RunContext['options']) {
    this.expressionText = tags ?? settings.tags;
    if (this.expressionText !== undefined) this.#expression = parseTagExpression(this.expressionText);
    if (shard !== undefined) this.#shard = parseShard(shard);
  }

  get isSharded(): boolean {
    return this.#shard !== undefined;
  }

  selects(tags: readonly string[]): boolean {
    for (const tag of tags) this.#seenTags.add(tag);
    const matchesExpression = this.#expression?.matches(tags) ?? true;
    const lacksOptIn = tags.some((tag) => settings.optInTags.includes(tag) && !this.#asksFor(tag));
    const isSelected = matchesExpression && !lacksOptIn;
    if (!isSelected) this.hasLeftOut = true;
    return isSelected;
  }

  /**
   * The answer depends only on a hash of the file and the title, so every machine and worker decides alike, whatever
   * other files there are.
   */
  isInShard({ file, title }: Runnable): boolean {
    if (!this.#shard) return true;
    const { createHash } = process.getBuiltinModule('node:crypto');
    const key = `${portablePath(file ?? '')}\n${title}`;
    const hash = createHash('sha256').update(key).digest().readUInt32BE();
    return hash % this.#shard.count === this.#shard.index - 1;
  }

  /** The error for a run with no tests, if the expression is the cause. */
  emptyRunError(): Error | undefined {
    if (this.expressionText === undefined || this.#shard) return undefined;
    const tagsInUse = [...this.#seenTags].toSorted();
    const known = tagsInUse.length > 0 ? ` The tags in use are: ${tagsInUse.join(', ')}.` : '';
    return misuse(`The tag expression "${this.expressionText}" selects no test.${known}`);
  }

  /**
   * The tags that the expression asks for and no test has, which are likely misspelt. A shard sees too few tests to
   * tell.
   */
  unknownTags(): string[] {
    if (this.#shard || !this.#expression) return [];
    return this.#expression.wanted.filter((tag) => !this.#seenTags.has(tag));
  }

  /** An expression that names an attribute, such as `db:kind=pg`, also asks for its tag. */
  #asksFor(tag: string): boolean {
    return this.#expression?.wanted.some((wanted) => wanted === tag || wanted.startsWith(`${tag}:`)) === true;
  }
}

function parseShard(text: string): Shard {
  const match = SHARD.exec(text);
  const index = match ? Number(match[1]) : 0;
  const count = match ? Number(match[2]) : 0;
  if (index < 1 || index > count)
    throw misuse(`The shard "${text}" is malformed. Write INDEX/COUNT, from 1, such as 2/4.`);
  return { index, count };
}
