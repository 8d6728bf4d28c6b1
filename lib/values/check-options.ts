import { type DoubtName, DOUBTS } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';
import type { Reasoned } from '../model/modifiers.js';
import { isFunction, isPlainObject } from '../support/type-guards.js';
import { listed } from '../support/words.js';
import { show } from './printing/print.js';

/** What a value must be, in words and as a test. */
export type Rule = readonly [wanted: string, accepts: (value: unknown) => boolean];

export const BOOLEAN: Rule = ['true or false', (value) => typeof value === 'boolean'];
export const FUNCTION: Rule = ['a function', isFunction];
export const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
export const NAME: Rule = ['a name', (value) => typeof value === 'string' && value.trim() !== ''];
export const NAMES: Rule = ['an array of names', (value) => Array.isArray(value) && value.every(NAME[1])];
export const MILLISECONDS: Rule = [
  'a number of milliseconds, 0 or more',
  (value) => typeof value === 'number' && value >= 0,
];
export const WHOLE_NUMBER: Rule = [
  'a whole number, 0 or more',
  (value) => Number.isInteger(value) && (value as number) >= 0,
];
export const TIMES: Rule = ['a whole number, 1 or more', (value) => WHOLE_NUMBER[1](value) && value !== 0];

export function checkValue<T>(caller: string, value: T, [wanted, accepts]: Rule): T {
  if (accepts(value)) return value;
  throw misuse(`${caller} needs ${wanted}, but got ${show(value)}.`);
}

/** The options that were given a value. A misspelt one would otherwise be ignored in silence. */
export function checkOptions<Options extends object>(
  caller: string,
  options: Options | undefined,
  rules: Record<keyof Options, Rule>,
): Options {
  if (options === undefined) return {} as Options;
  const names = Object.keys(rules);
  if (!isPlainObject(options))
    throw misuse(`${caller} needs an object with ${listed(names, 'or')}, but got ${show(options)}.`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!names.includes(name)) throw misuse(`${caller} has no option "${name}". It has: ${names.join(', ')}.`);
    checkValue(`The option ${name} of ${caller}`, value, rules[name as keyof Options]);
  }
  return Object.fromEntries(given) as Options;
}

/** A misspelt name would leave its doubt in force. */
export function checkDoubtNames(caller: string, names: readonly unknown[]): DoubtName[] {
  const wrong = names.findIndex((name) => typeof name !== 'string' || !Object.hasOwn(DOUBTS, name));
  if (wrong === -1) return [...names] as DoubtName[];
  throw misuse(
    `${caller} got ${show(names[wrong])}, which is no doubt's name. The names are: ${Object.keys(DOUBTS).toSorted().join(', ')}.`,
  );
}

export function checkReason(caller: string, reason: string | undefined): Reasoned {
  return { reason: reason === undefined ? undefined : checkValue(caller, reason, TEXT) };
}
