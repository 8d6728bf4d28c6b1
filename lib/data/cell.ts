const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const BIGINT = /^-?(?:0|[1-9]\d*)n$/;
const WORDS = new Map<string, unknown>([
  ['', undefined],
  ['undefined', undefined],
  ['null', null],
  ['true', true],
  ['false', false],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);

/** The number that `text` spells in JSON, unless a number would lose it. */
export function exactNumber(text: string): number | undefined {
  if (!JSON_NUMBER.test(text)) return undefined;
  const number = Number(text);
  const exact = /[.eE]/.test(text) ? Number.isFinite(number) : Number.isSafeInteger(number);
  return exact ? number : undefined;
}

/** A commit id such as `1234e56`. No program writes a number that way. */
export function isHash(text: string): boolean {
  return text.length >= 7 && /^\d{2,}e\d+$/.test(text);
}

/** The value of an unquoted cell in a text table. */
export function typedCell(text: string): unknown {
  if (WORDS.has(text)) return WORDS.get(text);
  if (BIGINT.test(text)) return BigInt(text.slice(0, -1));
  return exactNumber(text) ?? text;
}
