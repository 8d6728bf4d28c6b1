// V8 refuses many built-ins that change nothing. These are run directly, where no code of the user's can be reached.

import { isDeepStrictEqual, types } from 'node:util';
import { sourceOf } from '../../support/function-source.js';
import { type AnyFunction, isFunction, isObject } from '../../support/type-guards.js';

const MOST_VALUES = 100_000;

function methodsOf(holder: object, names: readonly string[] = Object.getOwnPropertyNames(holder)): unknown[] {
  const members = names.map((name): unknown => Object.getOwnPropertyDescriptor(holder, name)?.value);
  return members.filter((member) => isFunction(member) && /\[native code\]/.test(sourceOf(member)));
}

/** Taken when first needed; a method that the user has added or stubbed is not native, and is left out. */
let known: Record<'onPrimitives' | 'onData' | 'visiting' | 'reordering' | 'copying', Set<unknown>> | undefined;

function builtIns(): NonNullable<typeof known> {
  const visiting = [
    'every',
    'some',
    'filter',
    'map',
    'flatMap',
    'find',
    'findIndex',
    'findLast',
    'findLastIndex',
    'reduce',
    'toSorted',
  ];
  return (known ??= {
    onPrimitives: new Set([
      ...methodsOf(String.prototype),
      ...methodsOf(Number.prototype),
      ...methodsOf(RegExp.prototype, ['test', 'exec']),
    ]),
    onData: new Set([isDeepStrictEqual, Reflect.get(Buffer.prototype, 'equals'), Buffer.compare]),
    visiting: new Set(methodsOf(Array.prototype, visiting)),
    copying: new Set([
      ...methodsOf(Array.prototype, ['slice', 'map', 'filter', 'concat', 'flat', 'flatMap']),
      ...methodsOf(Object, ['keys', 'values', 'entries']),
      ...methodsOf(String.prototype, ['split']),
      Array.from,
    ]),
    reordering: new Set(methodsOf(Array.prototype, ['sort', 'reverse'])),
  });
}

/** True if reading all of `root` runs no getter and no proxy trap. `accepts` may rule out more. */
export function isInert(root: unknown, accepts: (value: object) => boolean = () => true): boolean {
  const seen = new Set<unknown>([root]);
  for (const value of seen) {
    if (!isObject(value) || ArrayBuffer.isView(value)) continue;
    if (types.isProxy(value) || !accepts(value) || seen.size > MOST_VALUES) return false;
    if (typeof value === 'function') continue;
    if (types.isMap(value) || types.isSet(value))
      Set.prototype.forEach.call(new Set<unknown>(value), (item) => seen.add(item));
    for (const key of Reflect.ownKeys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, key);
      if (property?.enumerable && !('value' in property)) return false;
      if (isObject(property?.value)) seen.add(property.value);
    }
  }
  return true;
}

function isPlainRegExp(value: unknown): value is RegExp {
  return types.isRegExp(value) && Object.getPrototypeOf(value) === RegExp.prototype;
}

/** The call as a function that is safe to run without the guard, if it is. */
export function pureCall(fn: AnyFunction, receiver: unknown, args: readonly unknown[]): (() => unknown) | undefined {
  const { onPrimitives, onData } = builtIns();
  if (onData.has(fn) && isInert(args) && (fn === isDeepStrictEqual || isInert(receiver)))
    return () => Reflect.apply(fn, receiver, args);
  if (!onPrimitives.has(fn) || ![receiver, ...args].every((value) => !isObject(value) || isPlainRegExp(value)))
    return undefined;
  return () => Reflect.apply(fn, receiver, args);
}

/** A search with the flag g or y starts at `lastIndex`, and moves it, so it does not give the same again. */
export function isStateful(value: unknown): boolean {
  return types.isRegExp(value) && (value.global || value.sticky);
}

/** An array method that gives a new array each time. */
export function isCopying(fn: unknown): boolean {
  return builtIns().copying.has(fn);
}

/** An array method that only calls its callback, and so is as pure as that callback. */
export function isVisiting(fn: unknown): boolean {
  return builtIns().visiting.has(fn);
}

/** An array method that is pure when it is given a copy. */
export function isReordering(fn: unknown): boolean {
  return builtIns().reordering.has(fn);
}
