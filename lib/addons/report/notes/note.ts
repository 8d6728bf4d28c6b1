// A note holds what a report needs to know about a Mocha suite, test or hook, beyond what Mocha itself reports.
//
// In a serial run, the reporter gets the very object that the note was put on. Under --parallel, it gets a plain copy
// from a worker, without any custom property. So the note is also added, as JSON, to what the object's `serialize()`
// returns.

import { applyPatch } from '../../../context/patches.js';
import type { Runnable } from '../../../mocha/mocha-types.js';

const NOTE_PROPERTY = 'blockspecNote';
const noteMakers = new WeakMap<object, () => unknown>();

/**
 * Puts a note on `target`, in place of any earlier note. `makeNote` is called only when the note is read or sent to the
 * main process, so it sees facts that come after this call.
 */
export function putNote(target: Runnable, makeNote: () => unknown): void {
  if (!noteMakers.has(target)) sendNoteWith(target);
  noteMakers.set(target, makeNote);
}

export function hasNote(target: Runnable): boolean {
  return noteMakers.has(target);
}

/** `target` is the object that the note was put on, or a copy of that object from a worker. */
export function noteOf(target: object): unknown {
  const json = (target as { [NOTE_PROPERTY]?: string })[NOTE_PROPERTY];
  if (json !== undefined) return JSON.parse(json);
  const makeNote = noteMakers.get(target);
  return makeNote?.();
}

function sendNoteWith(target: Runnable): void {
  applyPatch<() => object>('notes', target, (serialize) => {
    return function serializeWithNote() {
      const copy = Reflect.apply(serialize, target, []);
      return { ...copy, [NOTE_PROPERTY]: JSON.stringify(noteOf(target)) };
    };
  });
}
