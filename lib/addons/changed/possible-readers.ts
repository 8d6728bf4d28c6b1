// A module may put a path together, as in `join(__dirname, 'data', name)`. This finds the modules whose strings hint at a
// changed file. A hint makes a spec run, but it is too weak to show that no other spec reads the file.

import { basename, dirname, relative, resolve, sep } from 'node:path';
import { CODE_FILE, couldBePath, type ModuleGraph } from './module-graph.js';

/** Matches the last part of a path, such as the `case-` of `data/case-`, with which a template literal may begin. */
const LAST_PART = /[^/]*$/;
/** Matches the `*.json` of `data/*.json`. */
const FROM_WILDCARD = /\*.*/;
const EXTENSION = /\.\w+$/;

/** Matches the name of a module with which code can read or list files. */
const READS_FILES = /^(?:(?:node:)?fs(?:\/promises)?|fs-extra|graceful-fs|(?:fast-|tiny)?glob(?:by)?)$/;
export const MARKDOWN = /\.(?:md|markdown)$/i;
/** Matches a string such as `.md` or `*.{md,txt}`. */
const MENTIONS_MARKDOWN = /\b(?:md|markdown)\b/i;

/**
 * The modules that read files. Their paths may be computed, so any of them may read a data file that has changed. Most
 * Markdown is only for people, so it counts only for a module that mentions that format.
 */
export function fileReadersOf(changedFiles: readonly string[], graph: ModuleGraph): string[] {
  const dataFiles = changedFiles.filter((file) => !CODE_FILE.test(file) && !file.endsWith('.snap'));
  if (dataFiles.length === 0) return [];
  const isAllMarkdown = dataFiles.every((file) => MARKDOWN.test(file));
  return graph.modulesWhere(({ imports, strings }) => {
    if (![...imports].some((name) => READS_FILES.test(name))) return false;
    return !isAllMarkdown || [...strings].some((text) => MENTIONS_MARKDOWN.test(text));
  });
}

/** The modules with a string that ends in the name of a changed file, or that names a folder around one. */
export function possibleReadersOf(
  changedFiles: ReadonlySet<string>,
  graph: ModuleGraph,
  startFolder: string,
): string[] {
  const names = new Set([...changedFiles].flatMap((file) => namesFor(file, startFolder)));
  const paths = new Set(changedFiles);
  // The loop also reaches the folders that it adds.
  for (const path of paths) paths.add(dirname(path));

  const isHint = (text: string, file: string): boolean => {
    if (names.has(basename(text))) return true;
    return [dirname(file), startFolder].some((start) => paths.has(resolve(start, text)));
  };
  return graph.modulesWhere(({ strings, imports }, file) => {
    const texts = [...strings].filter((text) => !imports.has(text) && couldBePath(text));
    return texts.flatMap(pathsIn).some((text) => isHint(text, file));
  });
}

/** The path of a data file is often joined from parts, so the name of each folder around it is a hint too. */
function namesFor(file: string, startFolder: string): string[] {
  if (CODE_FILE.test(file)) return [basename(file)];
  return relative(startFolder, file).split(sep).filter(couldBePath);
}

/** The text as a path, and its folder if the rest may be a pattern or the start of a name. */
function pathsIn(text: string): string[] {
  // In a template literal, a slash may come after the folder that is filled in.
  const path = text.replace(/^\//, '').replace(FROM_WILDCARD, '');
  const paths = EXTENSION.test(path) ? [path] : [path, path.replace(LAST_PART, '')];
  return paths.filter(couldBePath);
}
