import type * as TagExpressions from '@cucumber/tag-expressions';
import { misuse } from '../../model/errors.js';
import { lazyModule } from '../../support/load.js';
import { messageOf } from '../../values/printing/error-text.js';

const tagExpressions = lazyModule<typeof TagExpressions>('./packages/@cucumber/tag-expressions.cjs');

export interface TagExpression {
  matches(tags: readonly string[]): boolean;
  /** The tags that it names other than to leave them out. */
  readonly wanted: readonly string[];
}

/** Reads `smoke and not slow`, or the list `smoke,functional,-slow`. */
export function parseTagExpression(text: string): TagExpression {
  const isList = text.includes(',') || /^\s*-\S*\s*$/.test(text);
  try {
    if (text.trim() === '') throw new Error('It is empty.');
    if (isList) return parseList(text);
    const parsed: { evaluate(tags: string[]): boolean; toString(): string } = tagExpressions().parse(text);
    return { matches: (tags) => parsed.evaluate([...tags]), wanted: wantedIn(parsed.toString()) };
  } catch (error) {
    const reason = messageOf(error).replace(/^Tag expression ".*" could not be parsed because of syntax error: /, '');
    throw misuse(
      `The tag expression "${text}" is malformed. ${reason} Write "smoke and not slow", or a list such as smoke,functional,-slow.`,
    );
  }
}

function parseList(text: string): TagExpression {
  const entries = text.split(',').map((entry) => entry.trim());
  if (!entries.every((entry) => /^-?[^\s()-][^\s()]*$/.test(entry)))
    throw new Error('Each entry of a list must be one tag.');
  const wanted = entries.filter((entry) => !entry.startsWith('-'));
  const unwanted = entries.filter((entry) => entry.startsWith('-')).map((entry) => entry.slice(1));
  return {
    matches: (tags) =>
      (wanted.length === 0 || wanted.some((tag) => tags.includes(tag))) && !unwanted.some((tag) => tags.includes(tag)),
    wanted,
  };
}

/** `canonical` has brackets after every `not`, and a space around each bracket. */
function wantedIn(canonical: string): string[] {
  const wanted: string[] = [];
  const isNegated = [false];
  for (const [token] of canonical.matchAll(/not \(|(?:\\.|\S)+/g)) {
    if (token === '(' || token === 'not (') isNegated.push((token === '(') === isNegated.at(-1));
    else if (token === ')') isNegated.pop();
    else if (token !== 'and' && token !== 'or' && !isNegated.at(-1)) wanted.push(token.replace(/\\(.)/g, '$1'));
  }
  return wanted;
}
