import { announcePatch } from '../../context/patches.js';
import { sourceOf } from '../../support/function-source.js';
import type { AnyFunction } from '../../support/type-guards.js';

/** Mocha's listeners for SIGINT can be known only by their name or their text. */
const IS_MOCHAS = {
  parallel: (listener: AnyFunction): boolean => listener.name === 'sigIntListener',
  watch: (listener: AnyFunction): boolean => sourceOf(listener).includes('[mocha] cleaning up'),
};

/** Removes the listener for Ctrl-C of Mocha's parallel runner or of its watch, and returns it. */
export function takeMochasSignalListener(owner: keyof typeof IS_MOCHAS): AnyFunction | undefined {
  const listener = (process.listeners('SIGINT') as AnyFunction[]).find(IS_MOCHAS[owner]);
  if (!listener) return undefined;
  process.off(announcePatch('mochasInterrupt'), listener);
  return listener;
}
