import { raiseOrKeep } from '../context/bad-tables.js';
import type { DoubtName } from '../model/doubt-names.js';
import type { Site } from '../support/site.js';

/**
 * Raises a doubt because a table or a data file can be read in two ways.
 *
 * @param kind What is ambiguous, such as "header". Only the first doubt of each kind is raised.
 * @param message Starts with the place in the data, such as "prices.csv, line 3".
 * @param name The doubt's public name, if it is not the default one.
 */
export type RaiseDataDoubt = (kind: string, message: string, name?: DoubtName) => void;

/**
 * Returns the function that raises the doubts about one table or file. `site` is the call that reads the data. One call
 * may read several files, as in a loop, so `file` is needed to give each file its own doubts.
 */
export function createDataDoubtRaiser(defaultName: DoubtName, site: Site, file: string = ''): RaiseDataDoubt {
  const raisedKinds = new Set<string>();
  return (kind, message, name = defaultName) => {
    if (raisedKinds.has(kind)) return;
    raisedKinds.add(kind);
    raiseOrKeep({ name, variant: `${kind} ${file}`, site, message: () => message });
  };
}
