import { settings } from '../../context/settings.js';
import type { RunContext } from '../../mocha/add-on.js';
import type { Runnable } from '../../mocha/mocha-types.js';
import { misuse } from '../../model/errors.js';
import { portablePath } from '../../support/site.js';
import { parseTagExpression, type TagExpression } from './tag-expression.js';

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

  /** It goes by a hash of the file and the title, so that no other file, machine or worker has a say. */
  isInShard({ file, title }: Runnable): boolean {
    if (!this.#shard) return true;
    const { createHash } = process.getBuiltinModule('node:crypto');
    const key = `${portablePath(file ?? '')}\n${title}`;
    const hash = createHash('sha256').update(key).digest().readUInt32BE();
    return hash % this.#shard.count === this.#shard.index - 1;
  }

  /** The error for a run with no tests, if that is the doing of the expression. */
  emptyRunError(): Error | undefined {
    if (this.expressionText === undefined || this.#shard) return undefined;
    const known = this.#seenTags.size > 0 ? ` The tags in use are: ${[...this.#seenTags].toSorted().join(', ')}.` : '';
    return misuse(`The tag expression "${this.expressionText}" selects no test.${known}`);
  }

  /** The tags that the expression asks for and no test has, which are likely misspelt. A shard cannot tell. */
  unknownTags(): string[] {
    if (this.#shard || !this.#expression) return [];
    return this.#expression.wanted.filter((tag) => !this.#seenTags.has(tag));
  }

  #asksFor(tag: string): boolean {
    return this.#expression?.wanted.some((wanted) => wanted === tag || wanted.startsWith(`${tag}:`)) === true;
  }
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count)
    throw misuse(`The shard "${text}" is malformed. Write INDEX/COUNT, from 1, such as 2/4.`);
  return { index, count };
}
