// The libraries whose emitters can be watched, and the events that they hold back.

import { errorMonitor, EventEmitter } from 'node:events';
import { sourceOf } from '../../support/function-source.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { classOfPrototype, prototypesOf } from '../../values/describing/classes.js';
import { USE_A_LISTENER } from './watcher.js';

export interface EmitterLibrary {
  /** Has the `emit` that calls the listeners. */
  readonly prototype: { readonly emit: AnyFunction };
  readonly throwsUnhandledError: boolean;
  /** Returns a listener in the form in which the library's table holds it. */
  toEntry(listener: AnyFunction): unknown;
}

const NODE: EmitterLibrary = {
  prototype: EventEmitter.prototype as EmitterLibrary['prototype'],
  throwsUnhandledError: true,
  toEntry: (listener) => listener,
};

/** Matches code that gets hold of the listeners, such as `this.listeners(name)`. */
const READS_LISTENERS = /\.(?:listeners\(|rawListeners\(|_events\b)/;
/** Matches code that hands an event on, such as `super.emit(name)` or `emit.apply(this, args)`. */
const HANDS_ON = /\.emit\b|emit\w*\.(?:call|apply)\(/i;

/** Returns `undefined` if the target's events may not go through the `emit` of a library that is known. */
export function libraryOf(target: object): EmitterLibrary | undefined {
  const holders = [target, ...prototypesOf(target)];
  const library = holders.map(libraryOfHolder).find((found) => found !== undefined);
  if (!library) return undefined;

  const overrides = holders.map((holder) => ownValue(holder, 'emit')).filter(isFunction);
  const isBypassed = overrides.some((emit) => callsListenersItself(emit, library));
  return isBypassed ? undefined : library;
}

function libraryOfHolder(holder: object): EmitterLibrary | undefined {
  // An Express app does not inherit from `EventEmitter`. It has a copy of each method.
  if (ownValue(holder, 'setMaxListeners') === ownValue(NODE.prototype, 'setMaxListeners')) return NODE;

  const type = classOfPrototype(holder);
  const isEventEmitter3 = type !== undefined && ownValue(type, 'prefixed') === false;
  if (!isEventEmitter3) return undefined;
  return {
    prototype: holder as EmitterLibrary['prototype'],
    throwsUnhandledError: false,
    toEntry: (fn) => ({ fn, context: undefined, once: false }),
  };
}

function callsListenersItself(emit: AnyFunction, library: EmitterLibrary): boolean {
  const source = sourceOf(emit);
  return emit !== library.prototype.emit && READS_LISTENERS.test(source) && !HANDS_ON.test(source);
}

function ownValue(holder: object, key: string): unknown {
  return Object.getOwnPropertyDescriptor(holder, key)?.value;
}

/** The events that an emitter emits only while it has a listener for them. */
const ONLY_FOR_LISTENERS = new Set<PropertyKey>(['newListener', 'removeListener', errorMonitor]);

/** For an event that has no listener: returns the reason and the fix, if the target would hold that event back. */
export function reasonEventNeedsListener(target: object, name: PropertyKey): string | undefined {
  // A child process has a `channel` if it can send messages, and so has the `process` inside it.
  const isMessageOfProcess = name === 'message' && 'pid' in target && 'channel' in target;
  if (!isMessageOfProcess && !ONLY_FOR_LISTENERS.has(name)) return undefined;
  return `Node emits them only while they have a listener. ${USE_A_LISTENER}`;
}
