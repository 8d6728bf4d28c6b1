import { errorKindOf } from '../../model/errors.js';
import { safeGet } from '../../support/objects.js';
import { isObject } from '../../support/type-guards.js';
import { indent, paragraphs } from '../../support/words.js';
import { isError, show } from './print.js';

const DEEPEST_CAUSE = 5;
const remarks = new WeakMap<object, { text: string; isInstead: boolean }>();

/** An error's message, with the causes and aggregated errors that reporters would leave out. */
export function messageOf(error: unknown, depth: number = 0): string {
  const remark = isObject(error) && depth === 0 ? remarks.get(error) : undefined;
  if (!remark) return ownMessageOf(error, depth);
  return remark.isInstead ? remark.text : paragraphs(ownMessageOf(error, depth).trimEnd(), remark.text);
}

/** Adds to what is shown of an error, or replaces its message there, and leaves the error itself as it is. */
export function addRemark(error: unknown, text: string, isInstead: boolean): void {
  if (isObject(error)) remarks.set(error, { text, isInstead });
}

function ownMessageOf(error: unknown, depth: number): string {
  if (!isError(error)) return `A value that is no Error was thrown: ${show(error, 400)}`;
  try {
    let message = textOf(error.message);
    // Our own messages already tell their cause.
    if (errorKindOf(error) || depth === DEEPEST_CAUSE) return message;
    const { errors, cause } = error as { errors?: unknown; cause?: unknown };
    if (error instanceof AggregateError && Array.isArray(errors)) {
      for (const inner of errors) message += `\n${indent(describeError(inner, depth + 1))}`;
    }
    if (cause === undefined) return message;
    return `${message}\nCaused by: ${isError(cause) ? describeError(cause, depth + 1) : show(cause, 400)}`;
  } catch {
    return '[an error whose message cannot be read]';
  }
}

/** The message, after the error's name where that says something. */
export function describeError(error: unknown, depth: number = 0): string {
  const message = messageOf(error, depth);
  return isError(error) && !errorKindOf(error) ? `${nameOf(error)}: ${message}` : message;
}

export function nameOf(error: unknown): string {
  const name = isError(error) ? safeGet(error, 'name') : undefined;
  return typeof name === 'string' && name ? name : 'Error';
}

function textOf(message: unknown): string {
  return typeof message === 'string' ? message : show(message);
}

/** Whether `error` is what chai, sinon, `node:assert` or an `expect` in Jest's style throws. */
export function isAssertionFailure(error: unknown): boolean {
  return /^(?:Assert(?:ion)?|Expectation)Error\b/.test(nameOf(error)) || safeGet(error, 'matcherResult') !== undefined;
}
