// Recording inserts text into the lines of a spec file, so the columns in a stack are too high unless something applies the
// source map. This file corrects a column for the places that blockspec reports.

import { perFile } from '../../context/source-files.js';
import { withoutAdditions } from '../../support/function-source.js';
import { LINE_BREAK } from './mappings.js';
import { transformModule } from './transform-module.js';

/** Matches `.ts`, `.cts` and `.mts`. */
const TYPESCRIPT_EXTENSION = /\.[cm]?ts$/;

const instrumentedLinesOf = perFile((text, file) => {
  const format = TYPESCRIPT_EXTENSION.test(file) ? 'typescript' : undefined;
  return transformModule(text, file, format)?.source.split(LINE_BREAK);
});

/** Lines and columns start at 1. */
export function originalColumn(file: string, line: number, column: number): number {
  if (areStacksSourceMapped()) return column;
  const instrumentedLine = instrumentedLinesOf(file)?.[line - 1];
  if (instrumentedLine === undefined) return column;
  const textBefore = instrumentedLine.slice(0, column - 1);
  return withoutAdditions(textBefore).length + 1;
}

function areStacksSourceMapped(): boolean {
  if (process.sourceMapsEnabled) return true;
  // A tool such as source-map-support installs a formatter. Newer versions of Node have a default formatter too,
  // which is named `ErrorPrepareStackTrace`.
  const formatterName = Error.prepareStackTrace?.name;
  return formatterName !== undefined && formatterName !== 'ErrorPrepareStackTrace';
}
