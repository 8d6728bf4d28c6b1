// Checks a header, and pairs it with the cells of a row. Tables, `zip()`, `combine()` and CSV files share this code. A
// `place`, such as "Table line 3", starts each message.

import { misuse } from '../model/errors.js';
import { setOwn } from '../support/objects.js';
import type { Dictionary } from '../support/type-guards.js';
import { pluralize } from '../support/words.js';
import { show } from '../values/printing/print.js';
import { noteHeadingOrder } from './heading-order.js';

/** Returns the headings as column names. Throws if a heading is missing, repeated or not a string. */
export function checkHeader(headings: readonly unknown[], place: string): readonly string[] {
  const names = new Set<string>();
  for (const [index, heading] of headings.entries()) {
    if (heading === undefined || heading === '') {
      throw misuse(`${place}: column ${index + 1} has no heading. Give every column a name.`);
    }
    if (typeof heading !== 'string') {
      throw misuse(`${place}: the heading of column ${index + 1} is ${show(heading)}. A heading must be a name.`);
    }
    if (names.has(heading)) {
      throw misuse(`${place}: the heading "${heading}" is repeated. Give each column its own name.`);
    }
    names.add(heading);
  }
  return [...names];
}

/** The error for a row that has more or fewer cells than the header. */
export function raggedRowError(place: string, cellCount: number, header: readonly string[], advice: string): Error {
  const cells = pluralize(cellCount, 'cell');
  const columns = pluralize(header.length, 'column');
  const names = header.join(', ');
  return misuse(`${place}: the row has ${cells}, but the header has ${columns} (${names}). ${advice}`);
}

export function toRow(header: readonly string[], cells: readonly unknown[]): Dictionary {
  const row: Dictionary = {};
  for (const [index, heading] of header.entries()) setOwn(row, heading, cells[index]);
  noteHeadingOrder(row, header);
  return row;
}
