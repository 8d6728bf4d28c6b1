// Makes the stack of a failure, with only the frames that are of use to the user.

import { fileURLToPath } from 'node:url';
import { errorKindOf } from '../../model/errors.js';
import { safeGet } from '../../support/objects.js';
import { positionOf, type Site } from '../../support/site.js';
import { tracer } from '../../support/stderr.js';
import type { Failure } from './failure.js';

// The library is one bundled file, so this is the folder of all its code. A frame may name it by URL or by path.
const LIBRARY_URL = new URL('.', import.meta.url);
const LIBRARY_FOLDERS = [LIBRARY_URL.href, fileURLToPath(LIBRARY_URL)];

const UNHELPFUL_FRAMES = [
  // at Generator.next (<anonymous>)
  /\.(?:next|throw) \(<anonymous>\)/,
  // at new Promise (<anonymous>)
  /new Promise \(<anonymous>\)/,
  // at process.processImmediate (node:internal/timers:483:21)
  /[( ]node:(?:internal|async_hooks)/,
  // at callFn (/app/node_modules/mocha/lib/runnable.js:364:21)
  /[\\/]node_modules[\\/](?:mocha|chai|sinon|fast-check)[\\/]/,
];
const FRAME_START = /^\s+at /;
/** Matches the `5` of `at add (cart.js:12:5)`. */
const COLUMN_OF_FRAME = /\d+(?=\)?$)/;

/** `DEBUG=blockspec:stacks` asks for every frame. */
const keepsAllFrames = tracer('stacks') !== undefined;

/**
 * Returns a frame for the block that failed, then the error's own frames, then those of the code that called its async
 * steps, and last a frame for the block's `.include()`, if the block was included.
 */
export function stackFrames({ error, activity, stepCallers = [] }: Failure): string[] {
  const blockFrame = activity.site?.frame(activity.keyword);
  const ownFrames = usefulFramesOf(originalError(error));
  const errorFrames = [...ownFrames, ...missingFrames(stepCallers, ownFrames)].map(withOriginalColumn);
  const includeFrame = activity.includedAt?.frame('include');
  return [blockFrame, ...errorFrames, includeFrame].filter((frame) => frame !== undefined);
}

/** The frames of `sites` that point at the user's code, and at a place that no earlier frame has. */
function missingFrames(sites: readonly Site[], ownFrames: readonly string[]): string[] {
  const places = new Set(ownFrames.map(placeOf));
  const missing: string[] = [];
  for (const frame of sites.flatMap(framesOf)) {
    const place = placeOf(frame);
    if (!place || places.has(place) || isLibraryFrame(frame) || isUnhelpful(frame)) continue;
    places.add(place);
    missing.push(frame);
  }
  return missing;
}

function placeOf(frame: string): string | undefined {
  const position = positionOf(frame);
  return position && `${position.file}:${position.line}:${position.column}`;
}

/** One of our errors may wrap an error of the user's code, whose stack says more. */
function originalError(error: unknown): unknown {
  if (!errorKindOf(error)) return error;
  return safeGet(error, 'cause') || error;
}

function usefulFramesOf(error: unknown): string[] {
  const frames = framesOf(error);
  // An error that our code threw without meaning to is a bug in this library, and its frames are needed to find it.
  const isLibraryBug = !errorKindOf(error) && isLibraryFrame(frames[0] ?? '');
  if (keepsAllFrames || isLibraryBug) return frames;
  return frames.filter((frame) => !isLibraryFrame(frame) && !isUnhelpful(frame));
}

function framesOf(error: unknown): string[] {
  const stack = safeGet(error, 'stack');
  const message = safeGet(error, 'message');
  if (typeof stack !== 'string') return [];
  // The message may hold the stack of another error.
  const withoutMessage = typeof message === 'string' ? stack.replace(message, '') : stack;
  return withoutMessage.split('\n').filter((line) => FRAME_START.test(line));
}

function isLibraryFrame(frame: string): boolean {
  return LIBRARY_FOLDERS.some((folder) => frame.includes(folder));
}

function isUnhelpful(frame: string): boolean {
  return UNHELPFUL_FRAMES.some((pattern) => pattern.test(frame));
}

/** The plugin's additions to a line shift its columns. */
function withOriginalColumn(frame: string): string {
  return frame.replace(COLUMN_OF_FRAME, (column) => String(positionOf(frame)?.column ?? column));
}
