// A run whose tags select no test must fail. But without the plugin, the main process of a parallel run knows nothing
// of tags. So for each spec file, its worker leaves a mark in a shared folder. The worker that finds every file marked
// as empty fails the run.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atExit } from '../../context/exit.js';
import { withoutFakes } from '../../support/built-ins.js';
import { isAlive, listFolder, readText, remove } from '../../support/files/file-system.js';

/** Matches the start of a plain test, such as `it(`. */
const PLAIN_TEST = /\b(?:it|test|specify)\s*\(/;
/** Matches the name of this library, or the start of a chain, such as `feature(` or `feature<Row>(`. */
const USE_OF_BLOCKSPEC = /blockspec|\b(?:feature|spec)\s*[(<]/;

export interface FinishedFile {
  readonly file: string;
  /** Whether none of its tests was selected. */
  readonly isEmpty: boolean;
  /** All the spec files of the run. */
  readonly allFiles: readonly string[];
  /** Whether the tags select plain tests, which have no tags. */
  readonly runsPlainTests: boolean;
}

/** A mark is an empty file, whose name holds these three values. */
interface Mark {
  readonly workerPid: number;
  readonly fileIndex: number;
  readonly isEmpty: boolean;
}

/** Leaves the mark for a file. Returns true if it is now certain that no file of the run has a selected test. */
export function isLastOfEmptyRun({ file, isEmpty, allFiles, runsPlainTests }: FinishedFile): boolean {
  const temporaryFolder = process.getBuiltinModule('node:os').tmpdir();
  const folder = join(temporaryFolder, `blockspec-tally-${process.ppid}`);
  try {
    writeMark(folder, { workerPid: process.pid, fileIndex: allFiles.indexOf(file), isEmpty });
    // No worker exits before the last spec file has ended, so by then no other worker needs the folder.
    atExit(() => remove(folder));
    // The marks of workers that have ended are from an earlier run.
    const marks = readMarks(folder).filter(({ workerPid }) => isAlive(workerPid));
    if (marks.some((mark) => !mark.isEmpty)) return false;

    const markedIndexes = new Set(marks.map(({ fileIndex }) => fileIndex));
    const unmarkedFiles = allFiles.filter((_file, index) => !markedIndexes.has(index));
    if (unmarkedFiles.length === 0) return true;
    // A file with no mark is either still to run, or has only plain tests and never loads this library. The second kind
    // counts as empty if the tags leave plain tests out.
    return !runsPlainTests && unmarkedFiles.every(hasOnlyPlainTests);
  } catch {
    // With no folder to share, a worker cannot tell.
    return false;
  }
}

function writeMark(folder: string, { workerPid, fileIndex, isEmpty }: Mark): void {
  const name = [workerPid, fileIndex, isEmpty ? 1 : 0].join(' ');
  withoutFakes(() => {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(join(folder, name), '', { flag: 'wx' });
  });
}

function readMarks(folder: string): Mark[] {
  return listFolder(folder).map((name) => {
    const [workerPid = 0, fileIndex = -1, emptyFlag] = name.split(' ').map(Number);
    return { workerPid, fileIndex, isEmpty: Boolean(emptyFlag) };
  });
}

function hasOnlyPlainTests(file: string): boolean {
  const text = readText(file);
  return PLAIN_TEST.test(text) && !USE_OF_BLOCKSPEC.test(text);
}
