// Instrumented code needs a source map, so that stacks and coverage still point at the user's code. Recording moves no
// line, but it moves columns, and tsx puts a whole file on one line.

import { pathToFileURL } from 'node:url';
import type remapping from '@jridgewell/remapping';
import type MagicString from 'magic-string';
import { sourceMapOf } from '../../support/files/source-map.js';
import { lazyModule } from '../../support/load.js';

const remapper = lazyModule<typeof remapping>('@jridgewell/remapping');

/** Returns the edited code, followed by a comment with its source map. */
export function withSourceMap(editor: MagicString, file: string): string {
  const maps: unknown[] = [mapOfEdits(editor, file)];
  const compilerMap = sourceMapOf(editor.original, file);
  if (compilerMap) maps.push(compilerMap);

  const composeMaps = remapper();
  const loadNoFurtherMap = (): null => null;
  const map = composeMaps(maps as never[], loadNoFurtherMap);
  const base64 = Buffer.from(map.toString()).toString('base64');

  // The URL is built on a separate line. If the whole comment were in one string, tools that search blockspec's own
  // code for a source map would find that string.
  const url = `data:application/json;base64,${base64}`;
  return [editor.toString(), `//# sourceMappingURL=${url}`].join('\n');
}

function mapOfEdits(editor: MagicString, file: string): object {
  const source = pathToFileURL(file).href;
  const map = editor.generateDecodedMap({ source, hires: 'boundary', includeContent: true });

  // A coverage tool ignores a whole file if its last line maps to nothing. The last line will be the comment with the
  // map, so that line is mapped to the last character of the code.
  const lines = editor.original.trimEnd().split('\n');
  const lastLine = lines.length - 1;
  const lastColumn = (lines.at(-1) as string).length - 1;
  const columnInNewCode = 0;
  const sourceIndex = 0;
  map.mappings.push([[columnInNewCode, sourceIndex, lastLine, lastColumn]]);
  return { ...map, version: 3 };
}
