import { misuse } from '../../model/errors.js';
import type { Dictionary } from '../../support/type-guards.js';

/** What `await`, `JSON.stringify`, chai and Node's printer look for on any object. */
const PROBES = new Set(['then', 'toJSON', 'inspect']);

export function mayRead(values: Dictionary, name: string | symbol): boolean {
  return typeof name === 'symbol' || name in values || PROBES.has(name);
}

/** For code that runs outside an iteration: reading a name that is not in `values` throws. */
export function strictView(values: Dictionary, fix: string): Dictionary {
  return new Proxy(values, {
    get: (_values, name) => {
      if (mayRead(values, name)) return values[name as string];
      throw misuse(missingVariable(name as string, Object.keys(values), fix));
    },
  });
}

export function missingVariable(name: string, known: readonly string[], ignored: string | undefined): string {
  const existing = known.length > 0 ? `The variables are: ${known.join(', ')}.` : 'There are no variables yet.';
  const fix = ignored ?? `Return it from a given, as in () => ({ ${name} }), or make it a column.`;
  return `No variable is named "${name}". ${existing}\n${fix.replaceAll('<name>', name)}`;
}
