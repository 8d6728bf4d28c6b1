// Checks the arguments and options that users pass in. `caller` is always the text that starts the error message, such as
// `.timeout()`.

import { type DoubtName, DOUBTS } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';
import type { Mark } from '../model/modifiers.js';
import { isFunction, isPlainObject } from '../support/type-guards.js';
import { formatList } from '../support/words.js';
import { show } from './printing/print.js';

/** Says which values are valid. `wanted` is the wording for the error message. */
export type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const FUNCTION: Rule = ['a function', isFunction];
export const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
export const NAME: Rule = ['a name', isNonBlankString];
export const NAMES: Rule = ['an array of names', (value) => Array.isArray(value) && value.every(isNonBlankString)];
export const MILLISECONDS: Rule = [
  'a number of milliseconds, 0 or more',
  (value) => typeof value === 'number' && value >= 0,
];
export const WHOLE_NUMBER: Rule = ['a whole number, 0 or more', (value) => isInteger(value) && value >= 0];
export const TIMES: Rule = ['a whole number, 1 or more', (value) => isInteger(value) && value >= 1];

export function isNonBlankString(value: unknown): boolean {
  return typeof value === 'string' && value.trim() !== '';
}

function isInteger(value: unknown): value is number {
  return Number.isInteger(value);
}

/** Returns `value` if the rule accepts it, and throws otherwise. */
export function checkValue<T>(caller: string, value: T, [wanted, accepts]: Rule): T {
  if (accepts(value)) return value;
  throw misuse(`${caller} needs ${wanted}, but got ${show(value)}.`);
}

/**
 * Returns the options whose value is not `undefined`. An option with no rule is refused, because a misspelt option would
 * otherwise be silently ignored.
 */
export function checkOptions<Options extends object>(
  caller: string,
  options: Options | undefined,
  rules: Record<keyof Options, Rule>,
): Options {
  if (options === undefined) return {} as Options;
  const names = Object.keys(rules);
  if (!isPlainObject(options)) {
    throw misuse(`${caller} needs an object with ${formatList(names, 'or')}, but got ${show(options)}.`);
  }
  const definedOptions = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of definedOptions) {
    if (!names.includes(name)) throw misuse(`${caller} has no option "${name}". It has: ${names.join(', ')}.`);
    checkValue(`The option ${name} of ${caller}`, value, rules[name as keyof Options]);
  }
  return Object.fromEntries(definedOptions) as Options;
}

/** An unknown name is refused, because a misspelt name would not turn off the doubt that the user meant. */
export function checkDoubtNames(caller: string, names: readonly unknown[]): DoubtName[] {
  for (const name of names) {
    if (typeof name === 'string' && Object.hasOwn(DOUBTS, name)) continue;
    const validNames = Object.keys(DOUBTS).toSorted().join(', ');
    throw misuse(`${caller} got ${show(name)}, which is no doubt's name. The names are: ${validNames}.`);
  }
  return [...names] as DoubtName[];
}

/** Checks the optional reason of a modifier, as in `.skip('not built yet')`. */
export function checkReason(caller: string, reason: string | undefined): Mark {
  if (reason !== undefined) checkValue(caller, reason, TEXT);
  return { reason };
}
