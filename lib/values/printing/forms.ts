// A form is the text for a type whose properties explain no failure, such as a DOM node. The user adds forms with
// `configure({ print })`, and blockspec has its own for responses and DOM nodes. Each returns `undefined` for other values.

import { settings } from '../../context/settings.js';
import { types } from '../../support/built-ins.js';
import { safeGet } from '../../support/objects.js';
import { warn } from '../../support/stderr.js';
import { deepCopies } from '../describing/copier.js';
import { isMock } from '../describing/doubles.js';
import { domText } from './dom.js';
import type { Print } from './instance-text.js';
import { responseText } from './responses.js';

type Form = (value: object, print: Print) => string | undefined;

/** The first one that returns a text wins, so the user can replace the built-in ones. */
const FORMS: readonly Form[] = [usersText, responseText, domText, promiseText];
const FORMS_IN_STORED_TEXT: readonly Form[] = [responseText];

const PROMISE_CLASS = /^WatchedPromise \[Promise\]/;
/** Matches from `, isObserved: ` or `, [Symbol(async_id_symbol)]: ` to the end. */
const PROMISE_INTERNALS = /, (?:isObserved|\[?Symbol\(async_id_symbol\)\]?): (?!.*, isObserved: ).*$/s;

let isStoredText = false;
let isPrintingCopy = false;
const printedWarnings = new Set<string>();

export function formOf(value: object, print: Print): string | undefined {
  for (const form of isStoredText ? FORMS_IN_STORED_TEXT : FORMS) {
    const text = form(value, print);
    if (text !== undefined) return text;
  }
  return undefined;
}

/**
 * Runs `work`, which makes a title, a label or a snapshot. Such a text must never change. It may hold the text of a matcher,
 * which prints its own arguments as for a message. So the rule must hold for all that `work` calls.
 */
export function asStoredText<T>(work: () => T): T {
  const wasStoredText = isStoredText;
  isStoredText = true;
  try {
    return work();
  } finally {
    isStoredText = wasStoredText;
  }
}

export function isInStoredText(): boolean {
  return isStoredText;
}

/** Runs `work`, which prints a copy. A copy has no private fields, so it is not the user's fault if `print` throws. */
export function whilePrintingCopy<T>(work: () => T): T {
  const wasPrintingCopy = isPrintingCopy;
  isPrintingCopy = true;
  try {
    return work();
  } finally {
    isPrintingCopy = wasPrintingCopy;
  }
}

function usersText(value: object): string | undefined {
  const { print } = settings;
  // A mock has every member, so it would look like any type.
  if (!print || isMock(value)) return undefined;
  try {
    // If `print` prints a matcher, that must not call `print` again.
    const text: unknown = asStoredText(() => print(value));
    if (text === undefined || typeof text === 'string') return text;
    warnOnce(
      `returned a value of the type ${typeof text}. Let it return a string, or undefined for a value that it does not know`,
    );
  } catch (error) {
    const isCopy = isPrintingCopy || deepCopies.has(value);
    if (!isCopy) warnOnce(`threw "${String(safeGet(error, 'message'))}", so the value is printed without it`);
  }
  return undefined;
}

/** Node would add the ids that its async hooks keep on a promise, and the fields of blockspec's own subclass. */
function promiseText(value: object, print: Print): string | undefined {
  if (!types.isPromise(value)) return undefined;
  return print(value).replace(PROMISE_CLASS, 'Promise').replace(PROMISE_INTERNALS, ' }');
}

/** A fault in `print` must not replace the failure that is being explained. */
function warnOnce(problem: string): void {
  if (!printedWarnings.has(problem)) warn(`The function print of configure() ${problem}.`);
  printedWarnings.add(problem);
}
