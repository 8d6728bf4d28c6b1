// Recognises objects whose class comes from Node or from the JavaScript engine, and not from the user's code.

import { isNative } from '../../support/function-source.js';
import { className, classOfPrototype, prototypesOf } from '../../values/describing/classes.js';
import { readProperty } from '../../values/describing/description.js';

/**
 * Whether the value is an instance of a class such as `URL`, `Headers` or `Temporal.PlainDate`. The fields of such an
 * object are internal, and differ between versions of Node, so a snapshot must not show them.
 */
export function isPlatformObject(value: object): boolean {
  const [prototype] = prototypesOf(value);
  const name = className(value);
  if (!prototype || name === 'Object') return false;
  if (isBuiltInGlobal(name, readProperty(prototype, 'constructor')) || isNativePrototype(prototype)) return true;

  // Temporal may come from a polyfill, which is neither global nor native.
  const tag = String(readProperty(value, Symbol.toStringTag));
  return tag.startsWith('Temporal.');
}

/** A class that the user's code assigns to `globalThis` is enumerable there, and a built-in class is not. */
function isBuiltInGlobal(name: string, constructor: unknown): boolean {
  return readProperty(globalThis, name) === constructor && !Object.keys(globalThis).includes(name);
}

/** Whether the prototype belongs to a native class. Its instances have internal slots, which JavaScript cannot list. */
export function isNativePrototype(prototype: object): boolean {
  const constructor = classOfPrototype(prototype);
  return constructor !== undefined && constructor.name !== 'Object' && isNative(constructor);
}
