// Finds a better text for an instance that Node would print as `Money {}`, or with more properties than a line can hold.

import { inspect } from '../../support/built-ins.js';
import { sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { withInspector } from '../../support/inspection.js';
import { hasMethod, isFunction, isPlainObject } from '../../support/type-guards.js';

/** Matches the start of Node's text for an instance, such as `Money {` or `Money [Tag] {`, and captures the class. */
const INSTANCE_PREFIX = /^([\w$]+)(?: \[[^\]]*\])? \{/;
/** Matches a getter that only returns a private field or its size, such as `get size() { return this.#items.length; }`. */
const TRIVIAL_GETTER = /^get\s+[\w$]+\s*\(\)\s*\{\s*return this\.#[\w$]+(?:\.length|\.size)?;?\s*\}$/;

/** Node's printer, with its options already chosen. */
export type Print = (value: unknown) => string;

type Field = readonly [name: string, value: unknown];

/** Returns `undefined` if Node's own text is good enough, or if there is no better one. */
export function instanceText(value: object, print: Print, limit: number): string | undefined {
  const printsWell =
    inspect.custom in value || isPlainObject(value) || Array.isArray(value) || ArrayBuffer.isView(value);
  if (printsWell) return undefined;

  const { message, outerHTML } = value as { message?: unknown; outerHTML?: unknown };
  const isSinonMatcher = hasMethod(value, 'and') && Object.hasOwn(value, 'test') && typeof message === 'string';
  if (isSinonMatcher) return message;
  const isDomElement = typeof outerHTML === 'string';
  if (isDomElement) return outerHTML;

  const defaultText = print(value);
  const name = INSTANCE_PREFIX.exec(defaultText)?.[1];
  if (name === undefined) return undefined;
  const looksEmpty = defaultText.endsWith(' {}') && Object.keys(value).length === 0;
  const isTooLong = defaultText.length > limit;
  if (!looksEmpty && !isTooLong) return undefined;

  const stringForm = customToString(value);
  if (stringForm !== undefined) return `${name}(${stringForm})`;
  // Hidden fields help only a text that looks empty. They would make a long text even longer.
  if (!looksEmpty) return undefined;

  const fieldTexts = readHiddenFields(value)
    .filter(([, field]) => !isFunction(field))
    .map(([key, field]) => `${key}: ${print(field)}`);
  return fieldTexts.length > 0 ? `${name} { ${fieldTexts.join(', ')} }` : undefined;
}

/** Returns the result of `toString()`, unless that throws or is the default, such as `[object Object]`. */
function customToString(value: object): string | undefined {
  // oxlint-disable-next-line typescript/no-base-to-string
  const text: unknown = tryOr(() => value.toString(), undefined);
  return typeof text === 'string' && !text.startsWith('[object ') ? text : undefined;
}

/**
 * Returns the values of the trivial getters, or if the class has none, the `#private` fields. No other getter is run,
 * because printing must have no side effects.
 */
function readHiddenFields(instance: object): Field[] {
  const prototype = Object.getPrototypeOf(instance) as object;
  const trivialGetters = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(
    ([, { get }]) => get && TRIVIAL_GETTER.test(sourceOf(get)),
  );
  if (trivialGetters.length > 0) return readGetters(instance, trivialGetters);

  const mayHavePrivateFields = isFunction(prototype.constructor) && sourceOf(prototype.constructor).includes('#');
  if (!mayHavePrivateFields) return [];
  return withInspector((inspection) => inspection.privateFieldsOf(instance)) ?? [];
}

function readGetters(instance: object, getters: readonly [string, PropertyDescriptor][]): Field[] {
  const fields: Field[] = [];
  for (const [name, { get }] of getters) {
    try {
      fields.push([name, get?.call(instance)]);
    } catch {
      // The getter is left out. It throws on a copy of an instance, for example, which has no private fields.
    }
  }
  return fields;
}
