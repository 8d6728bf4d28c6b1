import { withoutFakes } from '../support/built-ins.js';
import { getOrCreate } from '../support/collections.js';
import { readText } from '../support/files/file-work.js';
import { tryOr } from '../support/functions.js';
import { perRun } from './run.js';

/** Gives a function for what `read` makes of a file's text, once in a run. That is `undefined` if either fails. */
export function perFile<T>(read: (text: string, file: string) => T): (file: string) => T | undefined {
  const readings = perRun(() => new Map<string, [T | undefined]>());
  const readAnew = (file: string): T | undefined =>
    tryOr(() => withoutFakes(() => read(readText(file), file)), undefined);
  return (file) => getOrCreate(readings(), file, (): [T | undefined] => [readAnew(file)])[0];
}

export const linesOf = perFile((text) => text.split(/\r?\n/));
