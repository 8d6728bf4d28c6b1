// Names for suites and tests that are the same in every process and every run.

import { portablePath } from '../support/site.js';
import type { Runnable, Suite } from './mocha-types.js';

/** The titles from the outermost suite down to a test or a row. */
export type Titles = readonly string[];

/** The root suite has no title, and is left out. */
export function titlesOf({ parent, title }: Runnable): string[] {
  return parent ? [...titlesOf(parent), title] : [];
}

/** A file's path from the folder in which the run started, or an empty text for no file. */
export function fileKey(file: string | undefined): string {
  return file ? portablePath(file) : '';
}

/** One text for a test or a suite. With no titles, it stands for the whole file. */
export function testKey(file: string, titles: Titles): string {
  return JSON.stringify([file, ...titles]);
}

export function keyOfRunnable(runnable: Runnable): string {
  return testKey(fileKey(runnable.file), titlesOf(runnable));
}

export function isSuite(runnable: Runnable): runnable is Suite {
  return 'suites' in runnable;
}
