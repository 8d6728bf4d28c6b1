import { withoutFakes } from '../support/built-ins.js';
import { readText } from '../support/files/file-system.js';
import { tryOr } from '../support/functions.js';
import { perRun } from './run.js';

/**
 * Returns a function that reads a file and returns what `parse` makes of its text. Each file is read only once in a run. The
 * function returns `undefined` if the file cannot be read, or if `parse` throws.
 */
export function perFile<T>(parse: (text: string, file: string) => T): (file: string) => T | undefined {
  const resultsInRun = perRun(() => new Map<string, T | undefined>());
  return (file) => {
    const results = resultsInRun();
    if (!results.has(file)) {
      const readAndParse = (): T => withoutFakes(() => parse(readText(file), file));
      results.set(file, tryOr(readAndParse, undefined));
    }
    return results.get(file);
  };
}

export const linesOf = perFile((text) => text.split(/\r?\n/));
