import type * as TagExpressions from '@cucumber/tag-expressions';
import { misuse } from '../../model/errors.js';
import { lazyModule } from '../../support/load.js';
import { messageOf } from '../../values/printing/error-text.js';

const tagExpressions = lazyModule<typeof TagExpressions>('./packages/@cucumber/tag-expressions.cjs');

/** Matches `-slow`, which counts as a list although it has no comma. */
const ONE_EXCLUDED_TAG = /^\s*-\S*\s*$/;
/** Matches `smoke` and `-slow`, but not `a b`, `(a)` or `--a`. */
const LIST_ENTRY = /^-?[^\s()-][^\s()]*$/;
/** Matches the start of the parser's message, which says no more than ours does. */
const PARSER_PREAMBLE = /^Tag expression ".*" could not be parsed because of syntax error: /;
/** Matches `not (` as one token, or else a word, in which a backslash escapes the next character. */
const TOKEN = /not \(|(?:\\.|\S)+/g;
const ESCAPED_CHARACTER = /\\(.)/g;

export interface TagExpression {
  matches(tags: readonly string[]): boolean;
  /** The tags that the expression asks for. In `smoke and not slow`, that is only `smoke`. */
  readonly wanted: readonly string[];
}

/** Reads `smoke and not slow`, or the list `smoke,functional,-slow`. */
export function parseTagExpression(text: string): TagExpression {
  const isList = text.includes(',') || ONE_EXCLUDED_TAG.test(text);
  try {
    if (text.trim() === '') throw new Error('It is empty.');
    if (isList) return parseList(text);
    const parsed: { evaluate(tags: string[]): boolean; toString(): string } = tagExpressions().parse(text);
    return { matches: (tags) => parsed.evaluate([...tags]), wanted: wantedIn(parsed.toString()) };
  } catch (error) {
    const reason = messageOf(error).replace(PARSER_PREAMBLE, '');
    throw misuse(
      `The tag expression "${text}" is malformed. ${reason} Write "smoke and not slow", or a list such as smoke,functional,-slow.`,
    );
  }
}

function parseList(text: string): TagExpression {
  const entries = text.split(',').map((entry) => entry.trim());
  if (!entries.every((entry) => LIST_ENTRY.test(entry))) throw new Error('Each entry of a list must be one tag.');
  const wanted = entries.filter((entry) => !entry.startsWith('-'));
  const unwanted = entries.filter((entry) => entry.startsWith('-')).map((entry) => entry.slice(1));
  const matches = (tags: readonly string[]): boolean => {
    if (unwanted.some((tag) => tags.includes(tag))) return false;
    return wanted.length === 0 || wanted.some((tag) => tags.includes(tag));
  };
  return { matches, wanted };
}

/** `canonical` is the expression as the parser prints it, such as `( smoke and not ( slow ) )`. */
function wantedIn(canonical: string): string[] {
  const wanted: string[] = [];
  // For each bracket that is open: whether it is inside an odd number of `not`s.
  const negations: boolean[] = [];
  for (const [token] of canonical.matchAll(TOKEN)) {
    const isNegated = negations.at(-1) ?? false;
    if (token === 'and' || token === 'or') continue;
    if (token === '(') negations.push(isNegated);
    else if (token === 'not (') negations.push(!isNegated);
    else if (token === ')') negations.pop();
    else if (!isNegated) wanted.push(token.replace(ESCAPED_CHARACTER, '$1'));
  }
  return wanted;
}
