// Turns anything that was thrown into text for a failure's message.

import { errorKindOf } from '../../model/errors.js';
import { safeGet } from '../../support/objects.js';
import { isObject } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { isError, show } from './print.js';

const MAX_CAUSE_DEPTH = 5;
const MAX_VALUE_LENGTH = 400;
/** Matches `AssertionError` (chai and Node), and `AssertError` and `ExpectationError` (sinon). */
const ASSERTION_ERROR_NAME = /^(?:Assert(?:ion)?|Expectation)Error\b/;

/** Text that blockspec shows with an error. It is kept here, so that the user's error object is not changed. */
interface Remark {
  readonly text: string;
  readonly replacesMessage: boolean;
}

const remarks = new WeakMap<object, Remark>();

/** Makes `messageOf` show `text` after the error's message, or instead of it. */
export function addRemark(error: unknown, text: string, replacesMessage: boolean): void {
  if (isObject(error)) remarks.set(error, { text, replacesMessage });
}

/**
 * Returns an error's message, with its remark, and with the causes and aggregated errors that reporters would leave out.
 * `depth` says how many other errors this error is inside. Only the remark of the outermost error is shown.
 */
export function messageOf(error: unknown, depth: number = 0): string {
  const isOutermost = depth === 0;
  const remark = isObject(error) && isOutermost ? remarks.get(error) : undefined;
  if (remark?.replacesMessage) return remark.text;
  const message = messageWithoutRemark(error, depth);
  return remark ? paragraphs(message.trimEnd(), remark.text) : message;
}

/** Returns the name and the message, as in `TypeError: x is null`. For blockspec's own errors, the name is left out. */
export function describeError(error: unknown, depth: number = 0): string {
  const message = messageOf(error, depth);
  const needsName = isError(error) && !isBlockspecError(error);
  return needsName ? `${nameOf(error)}: ${message}` : message;
}

/** The text that a matcher reads: a string itself, or an error's own message. Any other value has none. */
export function textOf(value: unknown): string | undefined {
  const text = isError(value) ? safeGet(value, 'message') : value;
  return typeof text === 'string' ? text : undefined;
}

export function nameOf(error: unknown): string {
  const name = isError(error) ? safeGet(error, 'name') : undefined;
  return typeof name === 'string' && name !== '' ? name : 'Error';
}

/** Whether `error` is what chai, sinon, `node:assert` or an `expect` in Jest's style throws. */
export function isAssertionFailure(error: unknown): boolean {
  return ASSERTION_ERROR_NAME.test(nameOf(error)) || safeGet(error, 'matcherResult') !== undefined;
}

function messageWithoutRemark(error: unknown, depth: number): string {
  if (!isError(error)) return `A value that is no Error was thrown: ${show(error, MAX_VALUE_LENGTH)}`;
  try {
    const message: unknown = error.message;
    const text = typeof message === 'string' ? message : show(message);
    // The messages of blockspec's own errors already include their cause.
    if (isBlockspecError(error)) return text;
    if (depth === MAX_CAUSE_DEPTH) return text;
    return [text, ...describeInnerErrors(error, depth + 1)].join('\n');
  } catch {
    return '[an error whose message cannot be read]';
  }
}

function describeInnerErrors(error: Error, depth: number): string[] {
  const { errors, cause } = error as { errors?: unknown; cause?: unknown };
  const lines: string[] = [];
  if (error instanceof AggregateError && Array.isArray(errors)) {
    for (const inner of errors) lines.push(indent(describeError(inner, depth)));
  }
  if (cause !== undefined) {
    const causeText = isError(cause) ? describeError(cause, depth) : show(cause, MAX_VALUE_LENGTH);
    lines.push(`Caused by: ${causeText}`);
  }
  return lines;
}

function isBlockspecError(error: Error): boolean {
  return Boolean(errorKindOf(error));
}
