import { withoutCountingCalls } from '../../context/current.js';
import { inspect, types } from '../../support/built-ins.js';
import { sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { isFunction, isObject } from '../../support/type-guards.js';
import { speltOut } from '../../support/words.js';
import { betterText, printable } from './printable.js';
import { responseText } from './responses.js';

const SHORT = 80;
const LONGEST_TEXT = 200;
const IN_FULL = 4000;
// oxlint-disable-next-line no-control-regex
const CONTROL = /[\u0000-\u001f\u007f-\u009f\u2028\u2029]/g;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** A value as code, on one line of at most `limit` characters. Never throws. */
export function show(value: unknown, limit: number = SHORT): string {
  return printed(value, limit, true);
}

/** For titles, labels and cells. Titles are snapshot keys, so this text must never change. */
export function showStably(value: unknown, limit: number = SHORT): string {
  return printed(value, limit, false);
}

/** A response with its whole body, or `undefined` for any other value. */
export function showResponse(value: unknown): string | undefined {
  const text = responseText(value, printerFor(IN_FULL));
  return text && clip(text.replace(/\s*\n\s*/g, ' '), IN_FULL);
}

function printed(value: unknown, limit: number, isForMessage: boolean): string {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  try {
    const print = printerFor(limit);
    const text = withoutCountingCalls(() =>
      isError(value) ? `${value.name}: ${value.message}` : print(printable(value, print, limit, isForMessage)),
    );
    return clip(text.replace(/\n\s+at .*?(?= \{|$)/gm, '').replace(/\s*\n\s*/g, ' '), limit);
  } catch {
    return '[unprintable]';
  }
}

/** As `show`, for a value that the reader must be able to type in again. */
export function showInFull(value: unknown): string {
  return showStably(value, IN_FULL);
}

function printerFor(limit: number): (value: unknown) => string {
  const [depth, maxArrayLength] = limit === IN_FULL ? [12, 500] : [3, 20];
  return (value) =>
    inspect(value, { depth, breakLength: Infinity, compact: true, maxArrayLength, maxStringLength: limit });
}

/** Whether `show` prints an object from its own fields, as opposed to asking it. */
export function isFromFields(value: object): boolean {
  return !(inspect.custom in value) && betterText(value, printerFor(SHORT), SHORT) === undefined;
}

/** A value as it reads in a sentence: strings have no quotes, and a function with no name is its code. */
export function showBare(value: unknown): string {
  if (isFunction(value) && !types.isProxy(value) && value.name === '')
    return escapeControls(clip(sourceOf(value).replace(/\s+/g, ' '), SHORT));
  if (typeof value !== 'string') return showStably(value);
  return value === '' ? "''" : escapeControls(clip(value, LONGEST_TEXT));
}

export function escapeControls(text: string): string {
  return text.replace(CONTROL, (c) => ESCAPES[c] ?? speltOut(c));
}

export function clip(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function isError(value: unknown): value is Error {
  if (!isObject(value)) return false;
  return types.isNativeError(value) || (!types.isProxy(value) && tryOr(() => value instanceof Error, false));
}
