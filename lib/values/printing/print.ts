// Prints any value on one line, for messages and titles.

import { withoutCountingCalls } from '../../context/current.js';
import { inspect, types } from '../../support/built-ins.js';
import { sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { isFunction, isObject } from '../../support/type-guards.js';
import { unicodeEscape } from '../../support/words.js';
import { affordableDepth } from './affordable-depth.js';
import { customTextOf, type PrintOptions, withCustomTexts } from './custom-texts.js';
import { asStoredText, formOf } from './forms.js';
import type { Print } from './instance-text.js';
import { responseText } from './responses.js';

const DEFAULT_LIMIT = 80;
const DEFAULT_DEPTH = 3;
const FULL_DEPTH = 12;
const BARE_STRING_LIMIT = 200;
export const FULL_LIMIT = 4000;
/** Matches a control character, or Unicode's line or paragraph separator. */
// oxlint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\u0000-\u001f\u007f-\u009f\u2028\u2029]/g;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
/** Matches a line such as `    at save (cart.js:3:9)`. After the last frame, Node prints ` {` and the error's properties. */
const STACK_FRAME = /\n\s+at .*?(?= \{|$)/gm;
const LINE_BREAK_WITH_SPACES = /\s*\n\s*/g;
/** Matches the first half of a surrogate pair, such as an emoji, whose second half was cut off. */
export const TRAILING_HIGH_SURROGATE = /[\ud800-\udbff]$/;

/** Prints a value as code, on one line of at most `limit` characters. It never throws. */
export function show(value: unknown, limit: number = DEFAULT_LIMIT): string {
  return printOnOneLine(value, { limit, isStable: false });
}

/** Prints a value for a title, a label or a cell. Snapshots are stored under titles, so this text must never change. */
export function showStably(value: unknown, limit: number = DEFAULT_LIMIT): string {
  if (!isObject(value)) return printOnOneLine(value, { limit, isStable: true });
  return asStoredText(() => printOnOneLine(value, { limit, isStable: true }));
}

/** Prints a value with much higher limits, so that the reader can paste it into a test. */
export function showInFull(value: unknown): string {
  return showStably(value, FULL_LIMIT);
}

/** Prints a value for use in a sentence. A string has no quotes, and a function with no name is shown as its code. */
export function showBare(value: unknown): string {
  if (value === '') return "''";
  if (typeof value === 'string') return escapeControls(clip(value, BARE_STRING_LIMIT));
  const isAnonymousFunction = isFunction(value) && !types.isProxy(value) && value.name === '';
  if (!isAnonymousFunction) return showStably(value);
  const code = sourceOf(value).replace(/\s+/g, ' ');
  return escapeControls(clip(code, DEFAULT_LIMIT));
}

/** Prints an HTTP response with its whole body. Returns `undefined` for any other value. */
export function showResponse(value: unknown): string | undefined {
  const print = printerFor(FULL_LIMIT);
  if (!isObject(value) || responseText(value, print) === undefined) return undefined;
  // The user may have a form of their own for it.
  const text = formOf(value, print) ?? '';
  return clip(text.replace(LINE_BREAK_WITH_SPACES, ' '), FULL_LIMIT);
}

/** Whether `show` prints the object's own properties, and not a text from its methods or its hidden state. */
export function isPrintedFromFields(value: object): boolean {
  if (inspect.custom in value) return false;
  return customTextOf(value, { print: printerFor(DEFAULT_LIMIT), limit: DEFAULT_LIMIT, isStable: false }) === undefined;
}

/** Whether the object prints by the user's `print`, or as a response or a DOM node. */
export function hasForm(value: object): boolean {
  return formOf(value, printerFor(DEFAULT_LIMIT)) !== undefined;
}

function printOnOneLine(value: unknown, { limit, isStable }: Omit<PrintOptions, 'print'>): string {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  try {
    const print = printerFor(limit);
    const text = withoutCountingCalls(() => {
      if (!isError(value)) return print(withCustomTexts(value, { print, limit, isStable }));
      const form = isStable ? undefined : formOf(value, print);
      return form ?? `${value.name}: ${value.message}`;
    });
    const line = text.replace(STACK_FRAME, '').replace(LINE_BREAK_WITH_SPACES, ' ');
    return clip(line, limit);
  } catch {
    return '[unprintable]';
  }
}

/**
 * `FULL_LIMIT` also raises the limits on depth and on the length of arrays, which would otherwise cut the value short
 * first.
 */
function printerFor(limit: number): Print {
  const isInFull = limit === FULL_LIMIT;
  const maxArrayLength = isInFull ? 500 : 20;
  return (value) => {
    const depth = isInFull ? affordableDepth(value, FULL_DEPTH) : DEFAULT_DEPTH;
    return inspect(value, { depth, breakLength: Infinity, compact: true, maxArrayLength, maxStringLength: limit });
  };
}

export function escapeControls(text: string): string {
  return text.replace(CONTROL_CHARACTER, (character) => SHORT_ESCAPES[character] ?? unicodeEscape(character));
}

/** Shortens `text` to at most `limit` characters, of which the last is then `…`. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const start = text.slice(0, limit - 1).replace(TRAILING_HIGH_SURROGATE, '');
  return `${start}…`;
}

/** This also accepts an error from another realm. It never throws, and runs no trap of a Proxy that it is passed. */
export function isError(value: unknown): value is Error {
  if (!isObject(value) || types.isProxy(value)) return false;
  return types.isNativeError(value) || tryOr(() => value instanceof Error, false);
}
