// A serial --watch empties the cache of require(), but Node keeps an ES module for good. Its tests would be left out, and a
// change to it would go unseen.

import { fileURLToPath } from 'node:url';
import { misuse } from '../../model/errors.js';
import { entryIn } from '../../support/entry-in.js';
import { statsOf } from '../../support/files/file-work.js';
import { inspecting } from '../../support/inspection.js';
import { orElse } from '../../support/or-else.js';
import { shortPath } from '../../support/site.js';
import { listed } from '../../text/words.js';
import { isInWorker } from '../internals/attach.js';
import type { Options } from '../mocha-types.js';

const loaded = new Map<string, number>();

/** The error for a run that could not have loaded the files as they are now. It must be asked in every run. */
export function staleModulesError(options: Options): Error | undefined {
  if (!options['watch'] || isInWorker(options)) return undefined;
  const specs = options['files'] as string[];
  const changedAt = (file: string): number => orElse(() => statsOf(file).mtimeMs, 0);
  const stale = [...loaded].flatMap(([file, at]) => (specs.includes(file) || changedAt(file) !== at ? file : []));
  for (const url of inspecting((inspection) => inspection.esModules()) ?? []) {
    // With a query, each load is that of another module.
    if (/^file:[^?]*$/.test(url) && !url.includes('/node_modules/')) {
      const file = fileURLToPath(url);
      entryIn(loaded, file, () => changedAt(file));
    }
  }
  if (stale.length === 0) return undefined;
  return misuse(
    `Under --watch, Mocha cannot load an ES module again, so this run lacks ${listed(stale.slice(0, 5).map(shortPath))}` +
      `${stale.length > 5 ? ' and more' : ''} as written now. Add --parallel, which starts afresh each time.`,
  );
}
