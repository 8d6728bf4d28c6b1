// JavaScript puts a key such as `2025` before the other keys of an object, so a row does not keep the order of such
// headings. This file remembers that order for reports. Titles use the object's own order, as a title must never change.

const WHOLE_NUMBER = /^\d+$/;

/** It has only the rows whose headings JavaScript may have reordered. */
const headingsByRow = new WeakMap<object, readonly string[]>();

export function noteHeadingOrder(row: object, headings: readonly string[]): void {
  if (headings.some((heading) => WHOLE_NUMBER.test(heading))) headingsByRow.set(row, headings);
}

/** Call this for a row that was made from another row. */
export function copyHeadingOrder(original: object, copy: object): void {
  const headings = headingsByRow.get(original);
  if (headings) headingsByRow.set(copy, headings);
}

/** Returns the names of a row's columns, in the order in which they were written. */
export function headingsOf(row: object): string[] {
  const keys = Object.keys(row);
  const headings = headingsByRow.get(row);
  if (!headings) return keys;
  // A copy may have lost or gained columns.
  const keptHeadings = headings.filter((heading) => Object.hasOwn(row, heading));
  return [...new Set([...keptHeadings, ...keys])];
}
