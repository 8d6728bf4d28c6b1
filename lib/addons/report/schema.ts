// Small functions that combine into a schema for JSON:
//
//   const cart = objectWith({ items: arrayOf(objectWith({ price: NUMBER })) });
//   cart({ items: [{ price: 'free' }] }); // '.items[0].price'

import { isPlainObject } from '../../support/type-guards.js';

/** Returns the path from `value` to its first invalid part, or `undefined` if all of it is valid. */
export type Schema = (value: unknown) => string | undefined;

/** The path for a value that is itself invalid. */
const EMPTY_PATH = '';

export const STRING = satisfying((value) => typeof value === 'string');
export const NUMBER = satisfying(Number.isFinite);
export const BOOLEAN = oneOf(true, false);

function satisfying(isValid: (value: unknown) => boolean): Schema {
  return (value) => (isValid(value) ? undefined : EMPTY_PATH);
}

export function oneOf(...choices: unknown[]): Schema {
  return satisfying((value) => choices.includes(value));
}

export function optional(schema: Schema): Schema {
  return (value) => (value === undefined ? undefined : schema(value));
}

/** Lets a schema refer to itself, as the schema of a tree must. */
export function lazy(getSchema: () => Schema): Schema {
  return (value) => {
    const schema = getSchema();
    return schema(value);
  };
}

export function arrayOf(itemSchema: Schema): Schema {
  return (value) => {
    if (!Array.isArray(value)) return EMPTY_PATH;
    for (const [index, item] of value.entries()) {
      const innerPath = itemSchema(item);
      if (innerPath !== undefined) return `[${index}]${innerPath}`;
    }
    return undefined;
  };
}

/** The object may have more members than these. */
export function objectWith(memberSchemas: Record<string, Schema>): Schema {
  return (value) => {
    if (!isPlainObject(value)) return EMPTY_PATH;
    for (const [key, memberSchema] of Object.entries(memberSchemas)) {
      const innerPath = memberSchema(value[key]);
      if (innerPath !== undefined) return `.${key}${innerPath}`;
    }
    return undefined;
  };
}
