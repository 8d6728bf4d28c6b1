// Without the plugin, the main process of a parallel run knows nothing of tags. So each worker leaves a mark for each
// file in a folder that they share, and the one that finds every file marked as empty fails the run.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atExit } from '../../context/exit.js';
import { withoutFakes } from '../../support/built-ins.js';
import { isAlive, listFolder, readText, remove } from '../../support/files/file-work.js';

/** Notes whether `file` has a selected test. True if it is now sure that no file of the run has one. */
export function isLastOfEmptyRun(
  file: string,
  isEmpty: boolean,
  allFiles: readonly string[],
  untaggedRun: boolean,
): boolean {
  const folder = join(process.getBuiltinModule('node:os').tmpdir(), `blockspec-tally-${process.ppid}`);
  try {
    withoutFakes(() => {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileSync(join(folder, `${process.pid} ${allFiles.indexOf(file)} ${Number(isEmpty)}`), '', { flag: 'wx' });
    });
    // Workers end together, after the last file.
    atExit(() => remove(folder));
    // The marks of workers that have ended are those of an earlier run.
    const marks = listFolder(folder)
      .map((name) => name.split(' ').map(Number))
      .filter(([pid = 0]) => isAlive(pid));
    if (marks.some(([, , wasEmpty]) => !wasEmpty)) return false;
    const marked = new Set(marks.map(([, index]) => index));
    return allFiles.every((other, index) => marked.has(index) || (!untaggedRun && hasOnlyPlainTests(other)));
  } catch {
    // With no folder to share, a worker cannot tell.
    return false;
  }
}

/** Such a file may never load this library, and so leave no mark. */
function hasOnlyPlainTests(file: string): boolean {
  const text = readText(file);
  return /\b(?:it|test|specify)\s*\(/.test(text) && !/blockspec|\b(?:feature|spec)\s*[(<]/.test(text);
}
