// Adds to each error in a report the lines of source code around the place where it was thrown.

import { linesOf } from '../../../context/source-files.js';
import type { Group, IterationReport, SourceReport, StepReport } from '../../../model/report.js';
import { fromStartFolder } from '../../../support/files/start-folder.js';
import { tryOr } from '../../../support/functions.js';
import { clip } from '../../../values/printing/print.js';
import { testsIn } from '../queries.js';

const LINES_AROUND = 3;
const MAX_LINE_LENGTH = 200;

/** Captures the path and the line from `at add (cart.js:3:9)`, or from `at async cart.js:3:9`. */
const STACK_FRAME = /^at (?:.*? \()?(?:async )?(.+?):(\d+):\d+\)?$/;
/** Matches the frame that blockspec adds for the place at which a failed block was included. */
const INCLUDE_FRAME = /^at include \(/;
const OWN_BUNDLE = /(?:^|[\\/])dist[\\/]blockspec\.cjs$/;

/** A line of the user's own code that a stack points at. */
interface Frame {
  readonly file: string;
  readonly line: number;
  readonly isInclude: boolean;
}

export function addErrorSources(root: Group): void {
  for (const test of testsIn(root)) {
    test.iterations.forEach(addToIteration);
    if (!test.error) continue;
    const isOfFeature = test.iterations.length > 0;
    const { stack } = test.error;
    test.error.source = isOfFeature ? sourceWithinFirstFrame(stack) : sourceAround(usersFramesIn(stack)[0]);
  }
}

function addToIteration({ failure, blocks, steps }: IterationReport): void {
  if (failure) failure.source ??= sourceWithinFirstFrame(failure.stack);
  addToSteps(steps);
  for (const block of blocks) addToSteps(block.steps);
}

function addToSteps(steps: readonly StepReport[] | undefined): void {
  for (const step of steps ?? []) {
    if (step.stack !== undefined) step.source ??= sourceWithinFirstFrame(step.stack);
    addToSteps(step.steps);
  }
}

/**
 * For a stack whose first frame is the line at which a block, a fixture or a step starts. The body may be many lines
 * long, so this looks for the innermost frame at or below that line. A condition that returned `false` has no such frame.
 */
function sourceWithinFirstFrame(stack: string | undefined): SourceReport | undefined {
  const [start, ...errorFrames] = usersFramesIn(stack);
  if (!start) return undefined;
  const frameInBody = errorFrames.find(
    ({ file, line, isInclude }) => file === start.file && line >= start.line && !isInclude,
  );
  return sourceAround(frameInBody ?? start);
}

function usersFramesIn(stack: string = ''): Frame[] {
  return stack
    .split('\n')
    .map(parseFrame)
    .filter((frame) => frame !== undefined);
}

function parseFrame(text: string): Frame | undefined {
  const match = STACK_FRAME.exec(text);
  if (!match) return undefined;
  const [, path = '', lineText] = match;
  const file = isUsersFile(path) ? findReadableFile(path) : undefined;
  if (!file) return undefined;
  const line = Number(lineText);
  return line <= linesOfFile(file).length ? { file, line, isInclude: INCLUDE_FRAME.test(text) } : undefined;
}

function sourceAround(frame: Frame | undefined): SourceReport | undefined {
  if (!frame) return undefined;
  const { file, line } = frame;
  const firstLine = Math.max(line - LINES_AROUND, 1);
  const lines = linesOfFile(file).slice(firstLine - 1, line + LINES_AROUND);
  return { file, line, firstLine, lines: lines.map((text) => clip(text, MAX_LINE_LENGTH)) };
}

function linesOfFile(file: string): string[] {
  return linesOf(fromStartFolder(file)) ?? [];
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
