// In two cases we must know whether sinon is the code that is looking at one of our objects. Only the stack can show that.

import type { SinonStatic } from 'sinon';
import { loadNow } from '../../support/load.js';
import { ESM_SINON } from './load-sinon.js';

/** This many frames reach from a function of this file, through the Proxy trap that called it, into sinon. */
const FRAMES_TO_SINON = 5;

/** Matches a path inside sinon or one of its helper packages, such as "/sinon/" or "\@sinonjs\". */
const SINON_FOLDER = /[\\/]@?sinon(?:js)?[\\/]/;

/** sinon's `isMatcher` calls `isPrototypeOf`. Once V8 has optimised that call, only the former has a frame. */
const PROTOTYPE_CHECK = /\b(?:isPrototypeOf\b|isMatcher)/;

/**
 * For a Proxy's `get` trap: whether sinon is reading `key` to see if a method is a spy already. sinon refuses to stub a method that
 * has a `calledBefore`, and its `checkWrappedMethod` reads that member for no other purpose.
 */
export function isSinonAboutToStub(key: PropertyKey): boolean {
  return key === 'calledBefore' && nearestFrames().includes('checkWrappedMethod');
}

/** For a Proxy's `getPrototypeOf` trap: returns the copy of sinon that is calling `isPrototypeOf`, if any is. */
export function findSinonCheckingPrototype(): SinonStatic | undefined {
  const frames = nearestFrames();
  const start = frames.search(PROTOTYPE_CHECK);
  const callerFrames = start === -1 ? '' : frames.slice(start);
  if (callerFrames.includes('sinon-esm.js')) return loadNow<{ default: SinonStatic }>(ESM_SINON).default;
  if (SINON_FOLDER.test(callerFrames)) return loadNow<SinonStatic>('sinon');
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
