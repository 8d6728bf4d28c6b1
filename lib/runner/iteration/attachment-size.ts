// Refuses an attachment that would exhaust the heap. Otherwise Node would crash later, without naming the cause.

import type * as V8 from 'node:v8';
import { recordMisuse } from '../../context/current.js';
import { lazyModule } from '../../support/load.js';
import { show } from '../../values/printing/print.js';

const v8 = lazyModule<typeof V8>('node:v8');

const MEGABYTE = 2 ** 20;
/** On its way from a worker to the reports, an attachment is in the heap many times over, as text. */
const SHARE_OF_HEAP = 1 / 20;
/** An attachment of this many megabytes is accepted with any heap. */
const LOWEST_LIMIT = 16;
/** A report holds an attachment in base64, and no string can be longer than about 512 MB. */
const HIGHEST_LIMIT = 256;

export function checkAttachmentSize(name: string, content: string | Uint8Array): void {
  const megabytes = Math.ceil(Buffer.byteLength(content) / MEGABYTE);
  if (megabytes <= LOWEST_LIMIT) return;
  const limit = limitInMegabytes();
  if (megabytes <= limit) return;
  const otherFix = megabytes <= HIGHEST_LIMIT ? ' Or give Node a larger heap, with --max-old-space-size.' : '';
  throw recordMisuse(
    `attach() was given ${megabytes} MB for ${show(name)}, and the limit in this process is ${limit} MB. ` +
      `Write the content to a file, and attach its path.${otherFix}`,
  );
}

function limitInMegabytes(): number {
  const heapMegabytes = v8().getHeapStatistics().heap_size_limit / MEGABYTE;
  const share = Math.floor(heapMegabytes * SHARE_OF_HEAP);
  return Math.min(Math.max(share, LOWEST_LIMIT), HIGHEST_LIMIT);
}
