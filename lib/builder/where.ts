import { doubtsAt } from '../data/data-doubts.js';
import { doubtArbitraries } from '../data/generated-source.js';
import { checkSource, loadRows, readRows } from '../data/source.js';
import { isTemplateStrings, parseTemplateTable } from '../data/text/text-table.js';
import type { WhereModel } from '../model/feature-model.js';
import { isIterable } from '../support/kinds.js';
import type { Site } from '../support/site.js';
import { BOOLEAN, checkOptions } from '../values/check-options.js';

/** Rows that are at hand are copied at once, so that a later change to them has no effect. */
export function whereOf([first, ...rest]: readonly unknown[], site: Site): Omit<WhereModel, 'doubts'> {
  const isText = isTemplateStrings(first);
  const options = isText ? undefined : (rest[0] as { allowEmpty?: boolean } | undefined);
  const { allowEmpty = false } = checkOptions('where()', options, { allowEmpty: BOOLEAN });
  const source = isText ? parseTemplateTable(first, rest, doubtsAt('ambiguous-table', site)) : first;
  if (isIterable(source)) return { rows: doubtArbitraries(readRows(source), site), allowEmpty, site };
  checkSource(source);
  return { rows: (feature) => loadRows(source, feature), allowEmpty, site };
}
