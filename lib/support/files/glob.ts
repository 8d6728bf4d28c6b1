// Glob patterns, such as `shards/**/*.json`. Node 20 has no `fs.glob`.

import * as fs from 'node:fs';
import { sep } from 'node:path';
import type picomatch from 'picomatch';
import { withoutFakes } from '../built-ins.js';
import { tryOr } from '../functions.js';
import { lazyModule } from '../load.js';
import { listFolder, statsOf } from './file-system.js';

const loadPicomatch = lazyModule<typeof picomatch>('picomatch');

const GLOB_CHARACTER = /[*?[{(]/;

/** Whether the text has a character that is special in a pattern. It may still be the name of a file. */
export function looksLikeGlob(text: string): boolean {
  return GLOB_CHARACTER.test(text);
}

/**
 * Returns a function that tests a path with forward slashes. As in a shell, a wildcard matches no name that starts with a dot, and
 * a first `!` does not negate the pattern.
 */
export function globMatcher(pattern: string): (path: string) => boolean {
  const createMatcher = loadPicomatch();
  const matches = withoutFakes(() => createMatcher(withForwardSlashes(pattern), { nonegate: true, posix: true }));
  return (path) => withoutFakes(() => matches(path));
}

/** Returns the files that match, sorted. A relative pattern starts at the working folder, and so do the paths that it returns. */
export function expandGlob(pattern: string): string[] {
  const { base, rest } = splitAtLastFolder(withForwardSlashes(pattern));
  if (rest === '') return [];
  const depth = rest.includes('**') ? Infinity : rest.split('/').length;
  const matches = globMatcher(rest);
  const paths = [...filesBelow(base, depth)].filter((path) => matches(path.slice(base.length)));
  return paths.toSorted();
}

/** On Windows a backslash separates folders. Elsewhere it escapes the next character. */
function withForwardSlashes(pattern: string): string {
  return pattern.replaceAll(sep, '/');
}

/**
 * `base` is the longest start of the pattern that is a folder, with its last slash. So the brackets in a name such as
 * `Program Files (x86)` are not taken for a pattern.
 */
function splitAtLastFolder(pattern: string): { base: string; rest: string } {
  const slashes = Array.from(pattern.matchAll(/\//g), ({ index }) => index);
  const starts = slashes.map((index) => pattern.slice(0, index + 1));
  const base = starts.findLast((start) => tryOr(() => statsOf(start).isDirectory(), false)) ?? '';
  return { base, rest: pattern.slice(base.length) };
}

/** `folder` is empty, or ends with a slash. With a `depth` of 1, this yields only the folder's own files. */
function* filesBelow(folder: string, depth: number): Generator<string> {
  for (const name of listFolder(folder || '.')) {
    const path = folder + name;
    const stats = tryOr(() => statsOf(path), undefined);
    if (stats?.isFile()) yield path;
    if (!stats?.isDirectory() || depth === 1) continue;
    // A link may lead back to a folder above it.
    const couldNeverEnd = depth === Infinity && withoutFakes(() => fs.lstatSync(path).isSymbolicLink());
    if (!couldNeverEnd) yield* filesBelow(`${path}/`, depth - 1);
  }
}
