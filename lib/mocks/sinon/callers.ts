// In two cases we must know whether sinon is the code that is looking at one of our objects. Only the stack can show that.

import type { SinonStatic } from 'sinon';
import { loadNow } from '../../support/load.js';
import { loadImportedSinon } from './load-sinon.js';

/** This many frames reach from a function of this file, through the Proxy trap that called it, into sinon. */
const FRAMES_TO_SINON = 5;

/** Matches a path inside sinon or one of its helper packages, such as "/sinon/" or "\@sinonjs\". */
const SINON_FOLDER = /[\\/]@?sinon(?:js)?[\\/]/;

/** Matches a frame that has a line and a column. The frame of a built-in function has none. */
const FRAME_IN_FILE = /:\d+:\d+\)?$/;

/**
 * For a Proxy's `get` trap: whether sinon is reading `key` to see if a method is a spy already. sinon refuses to stub a method that
 * has a `calledBefore`, and its `checkWrappedMethod` reads that member for no other purpose.
 */
export function isSinonAboutToStub(key: PropertyKey): boolean {
  return key === 'calledBefore' && nearestFrames().includes('checkWrappedMethod');
}

/**
 * For a Proxy's `getPrototypeOf` trap: returns the copy of sinon that is asking for the prototype, if any is. It goes by the
 * caller's file alone, because V8's optimiser and source maps change the names of functions in a stack.
 */
export function findSinonCheckingPrototype(): SinonStatic | undefined {
  const frames = nearestFrames().split('\n');
  // The first two frames are this function and the trap.
  const [, , caller = ''] = frames.filter((frame) => FRAME_IN_FILE.test(frame));
  if (caller.includes('sinon-esm.js')) return loadImportedSinon();
  if (SINON_FOLDER.test(caller)) return loadNow<SinonStatic>('sinon');
  return undefined;
}

function nearestFrames(): string {
  const holder: { stack?: unknown } = {};
  const limitBefore = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES_TO_SINON;
  Error.captureStackTrace(holder, nearestFrames);
  Error.stackTraceLimit = limitBefore;
  return String(holder.stack);
}
