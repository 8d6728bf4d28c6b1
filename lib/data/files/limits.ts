import { misuse } from '../../model/errors.js';
import { grouped } from '../../text/words.js';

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
  const { heap_size_limit: room } = process.getBuiltinModule('node:v8').getHeapStatistics();
  if (pieces * BYTES_EACH[format] < room) return;
  throw misuse(
    `${file} is too large for the ${grouped(Math.round(room / 2 ** 20))} MB that Node may use. ` +
      'Test a sample of it, or give Node more with --max-old-space-size.',
  );
}
