// Refuses data files that would overflow the stack or the heap.

import { misuse } from '../../model/errors.js';
import { formatNumber } from '../../support/words.js';

/** Copying and printing a value are recursive, and would overflow the stack on data that is nested much deeper. */
export const MAX_DEPTH = { json: 2000, yaml: 500 };

/** The least memory that one item needs while its file is read. An item is a CSV cell, a JSON value or a YAML token. */
const BYTES_PER_ITEM = { csv: 90, json: 24, yaml: 250 };
/** A file with fewer items fits in any heap. */
export const MIN_ITEMS_TO_CHECK = 100_000;
const USABLE_SHARE_OF_HEAP = 0.9;
const MEGABYTE = 2 ** 20;
/** Matches `--max-old-space-size=512`, also with underscores or a space, and captures the megabytes. */
const HEAP_SIZE_FLAG = /--max[-_]old[-_]space[-_]size[= ](\d+)/g;

export function tooDeepError(place: string, maxDepth: number): Error {
  return misuse(
    `${place}: the data is nested more than ${formatNumber(maxDepth)} levels deep, which is the limit. ` +
      'Flatten it, or keep it as text.',
  );
}

/** Throws if the file cannot fit in memory. Otherwise Node would crash, without saying which file was the cause. */
export function checkMemoryFor(format: keyof typeof BYTES_PER_ITEM, itemCount: number, file: string): void {
  if (itemCount < MIN_ITEMS_TO_CHECK) return;
  const availableBytes = usableHeapBytes();
  if (itemCount * BYTES_PER_ITEM[format] < availableBytes) return;

  const megabytes = formatNumber(Math.round(availableBytes / MEGABYTE));
  throw misuse(
    `${file} is too large for the ${megabytes} MB that Node may use. ` +
      'Test a sample of it, or give Node more with --max-old-space-size.',
  );
}

/**
 * Uses `--max-old-space-size` if it was given. V8's own figure is only the fallback, because it includes the space for
 * short-lived objects, which is half of a small heap.
 */
function usableHeapBytes(): number {
  const flags = [process.env['NODE_OPTIONS'], ...process.execArgv].join(' ');
  const lastFlag = Array.from(flags.matchAll(HEAP_SIZE_FLAG)).at(-1);
  const megabytes = lastFlag ? Number(lastFlag[1]) : 0;
  if (megabytes > 0) return megabytes * MEGABYTE;

  const heapLimit = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  return heapLimit * USABLE_SHARE_OF_HEAP;
}
