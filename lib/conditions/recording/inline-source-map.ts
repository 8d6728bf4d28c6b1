// Instrumented code needs a source map, so that stacks and coverage still point at the user's code. Recording moves no
// line, but it moves columns, and tsx puts a whole file on one line. So the new map is the compiler's, with its columns
// shifted.

import { pathToFileURL } from 'node:url';
import { type SourceMap, sourceMapOf } from '../../support/files/source-map.js';
import { type Insertions, withInsertions } from './insertions.js';
import { identityMappings, shiftMappings } from './mappings.js';

const COMMENT_START = '//# sourceMappingURL=';
/** Matches a comment that is the last thing in a file, and is not the end of a string or of a block comment. */
const FINAL_COMMENT = /^\/\/# sourceMappingURL=[^\s'"`*]+\s*$/;

interface MapWithMappings extends SourceMap {
  readonly mappings: string;
}

/** The comment is often longer than the code, and would be parsed, stored and compiled for nothing. */
export function withoutMapComment(code: string): string {
  const start = code.lastIndexOf(COMMENT_START);
  const isFinal = start !== -1 && FINAL_COMMENT.test(code.slice(start));
  return isFinal ? code.slice(0, start) : code;
}

/** Returns the code with its insertions, followed by a comment with its source map. */
export function withSourceMap(editor: Insertions, file: string): string {
  const compilerMap = sourceMapOf(editor.original, file);
  const code = compilerMap ? withoutMapComment(editor.original) : editor.original;
  const map = hasMappings(compilerMap) ? compilerMap : identityMap(code, file);

  const insertions = editor.inOrder();
  const mappings = shiftMappings(map.mappings, code, insertions);
  const base64 = Buffer.from(JSON.stringify({ ...map, version: 3, mappings })).toString('base64');

  // The new comment takes the place of the compiler's, or else gets a line of its own.
  const separator = code === editor.original ? '\n' : '';
  // The URL is built on a separate line. If the whole comment were in one string, tools that search blockspec's own
  // code for a source map would find that string.
  const url = `data:application/json;base64,${base64}`;
  return withInsertions(code, insertions) + separator + COMMENT_START + url;
}

function hasMappings(map: SourceMap | undefined): map is MapWithMappings {
  return map !== undefined && 'mappings' in map && typeof map.mappings === 'string';
}

function identityMap(code: string, file: string): MapWithMappings & { readonly names: readonly string[] } {
  // c8 reports full coverage for a file whose map lacks the content.
  return { sources: [pathToFileURL(file).href], sourcesContent: [code], names: [], mappings: identityMappings(code) };
}
