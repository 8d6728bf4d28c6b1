// Turns the text of a cell into a value. Text tables and data files share these rules.

/** Matches `0`, `-1.5` and `2e10`, but not `007`, `+1` or `.5`. */
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const FRACTION_OR_EXPONENT = /[.eE]/;
/** Matches `10n` and `-3n`. */
const BIGINT = /^-?(?:0|[1-9]\d*)n$/;
/** Matches `1234e56`. A program would write that number as `1.234e59`, so such text is seldom meant as a number. */
const DIGITS_AROUND_E = /^\d{2,}e\d+$/;
/** The length of an abbreviated Git commit hash. */
const MIN_HASH_LENGTH = 7;

const KEYWORD_VALUES = new Map<string, unknown>([
  ['', undefined],
  ['undefined', undefined],
  ['null', null],
  ['true', true],
  ['false', false],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);

/** Parses a number in JSON's syntax. Returns `undefined` for other text, and for a number that is too large to keep. */
export function parseExactNumber(text: string): number | undefined {
  if (!JSON_NUMBER.test(text)) return undefined;
  const number = Number(text);
  const isExact = FRACTION_OR_EXPONENT.test(text) ? Number.isFinite(number) : Number.isSafeInteger(number);
  return isExact ? number : undefined;
}

/** Whether the text is a valid number only by chance, and more likely a commit hash, such as `1234e56`. */
export function looksLikeHash(text: string): boolean {
  return text.length >= MIN_HASH_LENGTH && DIGITS_AROUND_E.test(text);
}

/** Returns the value of an unquoted cell in a text table. */
export function parseUnquotedCell(text: string): unknown {
  if (KEYWORD_VALUES.has(text)) return KEYWORD_VALUES.get(text);
  if (BIGINT.test(text)) return BigInt(text.slice(0, -1));
  return parseExactNumber(text) ?? text;
}
