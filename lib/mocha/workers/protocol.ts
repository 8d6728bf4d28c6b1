// Under --parallel, a worker sends a request as one line of JSON, and the main process replies with JSON.

import { isPlainObject } from '../../support/kinds.js';
import { className } from '../../text/print.js';

/** The environment variable in which workers find the socket's path. */
export const HOST_VARIABLE = 'BLOCKSPEC_RESOURCE_HOST';

/** Asks for the run resource with this key, or tells of a failure that came after the worker's last file. */
export type Request = { readonly key: string } | { readonly failure: string };

export interface Reply {
  readonly value?: unknown;
  readonly error?: {
    readonly name: string;
    readonly message: string;
    readonly stack: unknown;
    readonly isMisuse: boolean;
  };
}

/** The first part of `value` that JSON would damage, in words. */
export function jsonDamage(value: unknown, path: string, ancestors: readonly unknown[] = []): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
    return undefined;
  if (typeof value === 'number') return `${path} is ${value}`;
  if (value === undefined) return Array.isArray(ancestors.at(-1)) ? `${path} is undefined` : undefined;
  if (typeof value !== 'object') return `${path} is a ${typeof value}`;
  if (ancestors.includes(value)) return `${path} is circular`;
  if (!Array.isArray(value) && !isPlainObject(value)) return `${path} is an instance of ${className(value)}`;
  for (const [key, item] of Object.entries(value)) {
    const damage = jsonDamage(item, `${path}.${key}`, [...ancestors, value]);
    if (damage) return damage;
  }
  return undefined;
}
