// Without the plugin, the main process of a parallel run knows nothing of tags. So each worker leaves a mark for each
// file in a folder that they share, and the one that finds every file marked as empty fails the run.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Notes whether `file` has a selected test. True if it is now sure that no file of the run has one. */
export function isLastOfEmptyRun(
  file: string,
  isEmpty: boolean,
  allFiles: readonly string[],
  untaggedRun: boolean,
): boolean {
  const folder = join(process.getBuiltinModule('node:os').tmpdir(), `blockspec-tally-${process.ppid}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    removeAtExit(folder);
    writeFileSync(join(folder, `${process.pid} ${allFiles.indexOf(file)} ${Number(isEmpty)}`), '', { flag: 'wx' });
    // The marks of workers that have ended are those of an earlier run.
    const marks = readdirSync(folder)
      .map((name) => name.split(' ').map(Number))
      .filter(([pid]) => isAlive(pid));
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
  const text = readFileSync(file, 'utf8');
  return /\b(?:it|test|specify)\s*\(/.test(text) && !/blockspec|\b(?:feature|spec)\s*[(<]/.test(text);
}

function isAlive(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(pid, 0);
  } catch {
    return false;
  }
}

let isRemovalArranged = false;

/** Workers end together, after the last file. */
function removeAtExit(folder: string): void {
  if (!isRemovalArranged) process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  isRemovalArranged = true;
}
