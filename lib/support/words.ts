// Small helpers for the text of messages.

/** Matches each place in `1234567` where a comma belongs. */
const BEFORE_THOUSANDS = /\B(?=(\d{3})+$)/g;
const START_OF_NON_EMPTY_LINE = /^(?=.)/gm;

/** Returns `a`, `a and b`, or `a, b and c`. */
export function formatList(words: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  if (words.length < 2) return words.join('');
  const allButLast = words.slice(0, -1).join(', ');
  return `${allButLast} ${conjunction} ${words.at(-1)}`;
}

/** Returns `1 row`, or `2,000 rows`. */
export function pluralize(count: number, noun: string): string {
  const ending = count === 1 ? '' : 's';
  return `${formatNumber(count)} ${noun}${ending}`;
}

/** Returns `1,234,567` for 1234567. */
export function formatNumber(count: number): string {
  return String(count).replace(BEFORE_THOUSANDS, ',');
}

export function indent(text: string, prefix: string = '  '): string {
  return text.replace(START_OF_NON_EMPTY_LINE, prefix);
}

/** Joins the parts that exist, with a blank line between them. */
export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** Returns an escape such as `\u0007`, for a character that cannot be shown. */
export function unicodeEscape(character: string): string {
  const hex = character.charCodeAt(0).toString(16).padStart(4, '0');
  return `\\u${hex}`;
}
