import { misuse } from '../../model/errors.js';
import { grouped } from '../../support/words.js';

/** Copying and printing a value recurse, and the stack has room for not many more levels. */
export const DEEPEST = { json: 2000, yaml: 500 };
/** The least that a CSV cell, a JSON value and a YAML token take while their file is read. */
const BYTES_EACH = { csv: 90, json: 24, yaml: 250 };

export function tooDeep(place: string, limit: number): Error {
  return misuse(
    `${place}: the data is nested more than ${grouped(limit)} levels deep, which is the limit. Flatten it, or keep it as text.`,
  );
}

/** Refuses a file that would surely end the process for lack of memory, with no word of why. */
export function checkRoomFor(format: keyof typeof BYTES_EACH, pieces: number, file: string): void {
  if (pieces < 100_000) return;
  const room = roomForData();
  if (pieces * BYTES_EACH[format] < room) return;
  throw misuse(
    `${file} is too large for the ${grouped(Math.round(room / 2 ** 20))} MB that Node may use. ` +
      'Test a sample of it, or give Node more with --max-old-space-size.',
  );
}

/** V8's own figure includes its space for short-lived objects, which is half of a small heap. */
function roomForData(): number {
  const flags = [process.env['NODE_OPTIONS'], ...process.execArgv].join(' ');
  const megabytes = Array.from(flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)).at(-1)?.[1];
  return Number(megabytes) * 2 ** 20 || process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit * 0.9;
}
