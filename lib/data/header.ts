import { misuse } from '../model/errors.js';
import { setOwn } from '../support/objects.js';
import type { Dictionary } from '../support/type-guards.js';
import { counted } from '../support/words.js';
import { show } from '../values/printing/print.js';

/** Column names, checked; `place` starts each message. */
export function checkHeader(headings: readonly unknown[], place: string): readonly string[] {
  const seen = new Set<string>();
  for (const [index, heading] of headings.entries()) {
    if (heading === undefined || heading === '') {
      throw misuse(`${place}: column ${index + 1} has no heading. Give every column a name.`);
    }
    if (typeof heading !== 'string') {
      throw misuse(`${place}: the heading of column ${index + 1} is ${show(heading)}. A heading must be a name.`);
    }
    if (seen.has(heading))
      throw misuse(`${place}: the heading "${heading}" is repeated. Give each column its own name.`);
    seen.add(heading);
  }
  return [...seen];
}

export function raggedRow(place: string, cells: number, header: readonly string[], fix: string): Error {
  const columns = `${counted(header.length, 'column')} (${header.join(', ')})`;
  return misuse(`${place}: the row has ${counted(cells, 'cell')}, but the header has ${columns}. ${fix}`);
}

export function toRow(header: readonly string[], cells: readonly unknown[]): Dictionary {
  const row: Dictionary = {};
  for (const [index, heading] of header.entries()) setOwn(row, heading, cells[index]);
  return row;
}
