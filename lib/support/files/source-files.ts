import { withoutFakes } from '../built-ins.js';
import { orElse } from '../or-else.js';
import { processWide } from '../process-wide.js';
import { readText } from './file-work.js';

const readings = processWide('sourceFiles', () => new Map<object, Map<string, unknown>>());

/** Gives a function for what `read` makes of a file's text, once in a run. That is `undefined` if either fails. */
export function perFile<T>(read: (text: string, file: string) => T): (file: string) => T | undefined {
  return (file) => {
    const known = readings.get(read) ?? new Map<string, unknown>();
    readings.set(read, known);
    if (!known.has(file))
      known.set(
        file,
        orElse(() => withoutFakes(() => read(readText(file), file)), undefined),
      );
    return known.get(file) as T | undefined;
  };
}

export const linesOf = perFile((text) => text.split(/\r?\n/));

/** Under --watch, the next run has other text. */
export function forgetSourceFiles(): void {
  readings.clear();
}
