// Turns anything that was thrown into the plain form that a report holds.

import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stringifyAsMocha } from '../../mocha/internals/base-reporter.js';
import type { ErrorReport } from '../../model/report.js';
import { startFolder } from '../../support/files/start-folder.js';
import { safeGet } from '../../support/objects.js';
import { nameOf } from '../../values/printing/error-text.js';
import { show } from '../../values/printing/print.js';

/** Matches `    at add (cart.js:3:9)`, but not `    at run (node:internal/timers:5:1)`. */
const FRAME_OUTSIDE_NODE = /^\s+at (?!.*node:)/;
/** Captures `AssertionError` from a stack that starts with `AssertionError [ERR_ASSERTION]: …`. */
const NAME_IN_STACK = /^(\w+)(?: \[\w+\])?(?::|\n)/;

export function reportError(error: unknown): ErrorReport {
  const message = messageToReport(error);
  const rawStack = safeGet(error, 'stack');
  const stack = typeof rawStack === 'string' ? rawStack : '';
  // An error from a worker has lost its `name`, unless that was enumerable. So the name is read from the stack if
  // possible.
  const name = NAME_IN_STACK.exec(stack)?.[1] ?? nameOf(error);
  return { name, message, stack: framesIn(stack, message), ...diffSidesOf(error) };
}

/** For a failure that has no place in the user's code. The stack would show only blockspec's own frames. */
export function errorWithoutStack(message: string): Error {
  return Object.assign(new Error(message), { stack: `Error: ${message}` });
}

function messageToReport(error: unknown): string {
  const message = safeGet(error, 'message');
  if (typeof message === 'string') return message;
  return show(message ?? error);
}

function framesIn(stack: string, message: string): string | undefined {
  // The message is removed first, since its own lines may look like frames.
  return reportFrames(stack.replace(message, '').split('\n'));
}

/** Joins those of `lines` that are frames outside Node. Returns `undefined` if there are none. */
export function reportFrames(lines: readonly string[]): string | undefined {
  const frames = lines.filter((line) => FRAME_OUTSIDE_NODE.test(line));
  if (frames.length === 0) return undefined;
  return frames.map(withRelativePath).join('\n');
}

/** Paths are made relative to the folder in which the run started, so that a report reads the same from any machine. */
function withRelativePath(frame: string): string {
  const folder = startFolder() + sep;
  const folderUrl = pathToFileURL(folder).href;
  return frame.trim().replace(folderUrl, '').replace(folder, '');
}

/** Returns the error's `actual` and `expected` as text, if Mocha's own rule would draw a diff of them. */
function diffSidesOf(error: unknown): Pick<ErrorReport, 'actual' | 'expected'> {
  const actual = safeGet(error, 'actual');
  const expected = safeGet(error, 'expected');
  const haveSameType = typeTagOf(actual) === typeTagOf(expected);
  const hasDiff = haveSameType && expected !== undefined && safeGet(error, 'showDiff') !== false;
  if (!hasDiff) return {};
  return { actual: asText(actual), expected: asText(expected) };
}

/** Returns a text such as `[object Array]`. */
function typeTagOf(value: unknown): string {
  return Object.prototype.toString.call(value);
}

/** Most Mocha reporters have already replaced `actual` and `expected` with text, which must not be quoted again. */
function asText(value: unknown): string {
  return typeof value === 'string' ? value : stringifyAsMocha(value);
}
