// A strict view of some variables throws for a name that is not there, where a plain object would return `undefined`.

import { misuse } from '../../model/errors.js';
import type { Dictionary } from '../../support/type-guards.js';

/** `await`, `JSON.stringify`, chai and Node's printer look for these on any object, so reading them is no mistake. */
const ALWAYS_READABLE = new Set(['then', 'toJSON', 'inspect']);

export function mayRead(values: Dictionary, name: string | symbol): boolean {
  return typeof name === 'symbol' || name in values || ALWAYS_READABLE.has(name);
}

/**
 * Returns `values` for a `setupSpec` or a resource to read. Reading a name that is missing throws, and `fix` ends that message.
 */
export function strictView(values: Dictionary, fix: string): Dictionary {
  return new Proxy(values, {
    get: (_values, name) => {
      if (mayRead(values, name)) return values[name as string];
      throw misuse(missingVariableMessage(name as string, Object.keys(values), fix));
    },
  });
}

/** The message for a name that is not among the `known` ones. Each `<name>` in `hint` is replaced with that name. */
export function missingVariableMessage(name: string, known: readonly string[], hint: string | undefined): string {
  const existing = known.length > 0 ? `The variables are: ${known.join(', ')}.` : 'There are no variables yet.';
  const fix = hint ?? `Return it from a given, as in () => ({ ${name} }), or make it a column.`;
  return `No variable is named "${name}". ${existing}\n${fix.replaceAll('<name>', name)}`;
}
