// Standard Schema is the interface that zod, valibot, ArkType and other validators have in common.

import { safeGet } from '../support/objects.js';
import { hasMethod, isObject } from '../support/type-guards.js';

export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type Validation<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A schema from any library that follows Standard Schema, such as zod or valibot. */
export interface StandardSchema<Output> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Validation<Output> | Promise<Validation<Output>>;
  };
}

export function isStandardSchema(value: unknown): value is StandardSchema<unknown> {
  return hasMethod(safeGet(value, '~standard'), 'validate');
}

/** Returns a path such as `lines.0.price`. It is empty for an issue about the whole value. */
export function pathOfIssue({ path = [] }: Issue): string {
  const keys = Array.from(path, (segment) => (isObject(segment) ? segment.key : segment));
  return keys.map(String).join('.');
}
