import { raiseOrKeep } from '../context/bad-tables.js';
import type { DoubtName } from '../model/doubt-names.js';
import type { Site } from '../support/site.js';

/** Tells that a table or a file can be read in two ways. The message starts with the place in the data. */
export type DoubtData = (kind: string, message: string, name?: DoubtName) => void;

/** For the data that the call at `site` reads. Each kind is told once for each `source`. */
export function doubtsAt(usualName: DoubtName, site: Site, source: string = ''): DoubtData {
  const told = new Set<string>();
  return (kind, message, name = usualName) => {
    if (told.has(kind)) return;
    told.add(kind);
    raiseOrKeep({ name, variant: `${kind} ${source}`, site, message: () => message });
  };
}
