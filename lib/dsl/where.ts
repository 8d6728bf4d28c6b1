import { collectRows } from '../data/collect.js';
import { isTemplateStrings, parseTemplateTable } from '../data/text-table.js';
import { misuse } from '../model/errors.js';
import type { WhereModel } from '../model/feature.js';
import { isIterable } from '../support/kinds.js';
import type { Site } from '../support/site.js';
import { BOOLEAN, checkOptions } from '../text/options.js';
import { show } from '../text/print.js';

export function whereOf([source, ...rest]: readonly unknown[], site: Site): WhereModel {
  const isText = isTemplateStrings(source);
  const options = isText ? undefined : (rest[0] as { allowEmpty?: boolean } | undefined);
  const { allowEmpty = false } = checkOptions('where()', options, { allowEmpty: BOOLEAN });
  const rows = isText ? parseTemplateTable(source, rest) : source;
  if (!isIterable(rows)) throw misuse(`where() needs rows, such as [{ a: 1 }, { a: 2 }], but got ${show(rows)}.`);
  const table = collectRows(rows);
  return { load: () => table, allowEmpty, site };
}
