// Adds to each error in a report the lines of source code around the place where it was thrown.

import { linesOf } from '../../../context/source-files.js';
import type { ErrorReport, Group, SourceReport } from '../../../model/report.js';
import { fromStartFolder } from '../../../support/files/start-folder.js';
import { tryOr } from '../../../support/functions.js';
import { clip } from '../../../values/printing/print.js';
import { testsIn } from '../queries.js';

const LINES_AROUND = 3;
const MAX_LINE_LENGTH = 200;

/** Captures the path and the line from `at add (cart.js:3:9)`, or from `at async cart.js:3:9`. */
const STACK_FRAME = /^at (?:.*? \()?(?:async )?(.+?):(\d+):\d+\)?$/;
const OWN_BUNDLE = /(?:^|[\\/])dist[\\/]blockspec\.cjs$/;

export function addErrorSources(root: Group): void {
  for (const test of testsIn(root)) {
    for (const { failure } of test.iterations) {
      if (failure) failure.source ??= sourceOf(failure);
    }
    if (test.error) test.error.source = sourceOf(test.error);
  }
}

/** Uses the first frame of the stack that is in the user's own code. */
function sourceOf({ stack = '' }: ErrorReport): SourceReport | undefined {
  for (const frame of stack.split('\n')) {
    const source = sourceAround(frame);
    if (source) return source;
  }
  return undefined;
}

function sourceAround(frame: string): SourceReport | undefined {
  const match = STACK_FRAME.exec(frame);
  if (!match) return undefined;
  const [, path = '', lineText] = match;
  const file = findReadableFile(path);
  if (!file || !isUsersFile(file)) return undefined;

  const line = Number(lineText);
  const allLines = linesOf(fromStartFolder(file)) ?? [];
  if (line > allLines.length) return undefined;
  const firstLine = Math.max(line - LINES_AROUND, 1);
  const lines = allLines.slice(firstLine - 1, line + LINES_AROUND);
  return { file, line, firstLine, lines: lines.map((text) => clip(text, MAX_LINE_LENGTH)) };
}

/** If blockspec is linked into the project, its own bundle is in no node_modules. */
function isUsersFile(file: string): boolean {
  return !file.includes('node_modules') && !OWN_BUNDLE.test(file);
}

/** In the frame of an ES module, the path comes from a URL. So it may have `%20` for a space. */
function findReadableFile(path: string): string | undefined {
  const decodedPath = tryOr(() => decodeURIComponent(path), path);
  return [path, decodedPath].find((candidate) => linesOf(fromStartFolder(candidate)) !== undefined);
}
