// V8's check for side effects is cautious, and refuses many built-ins that change nothing, such as `toUpperCase`. This file
// knows which built-ins are pure, so that they can run without that check if they cannot reach any of the user's code.

import { isDeepStrictEqual, types } from 'node:util';
import { sourceOf } from '../../support/function-source.js';
import { type AnyFunction, isFunction, isObject } from '../../support/type-guards.js';

/** A larger structure takes too long to check. */
const MAX_CHECKED_VALUES = 100_000;

const ITERATING_METHOD_NAMES = [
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

interface BuiltIns {
  /** These are pure if their receiver and arguments are primitives or regular expressions. */
  readonly primitiveMethods: Set<unknown>;
  /** These are pure if reading their receiver and arguments runs no code. */
  readonly comparers: Set<unknown>;
  /** These array methods only call their callback, so they are as pure as the callback is. */
  readonly iteratingMethods: Set<unknown>;
  /** These return a new array each time. */
  readonly arrayCreators: Set<unknown>;
  /** These array methods change only the order of their own array, so they are pure when they run on a copy. */
  readonly reorderingMethods: Set<unknown>;
}

let cachedBuiltIns: BuiltIns | undefined;

function builtIns(): BuiltIns {
  cachedBuiltIns ??= collectBuiltIns();
  return cachedBuiltIns;
}

function collectBuiltIns(): BuiltIns {
  return {
    primitiveMethods: new Set([
      ...nativeMethodsOf(String.prototype),
      ...nativeMethodsOf(Number.prototype),
      ...nativeMethodsOf(RegExp.prototype, ['test', 'exec']),
    ]),
    comparers: new Set([isDeepStrictEqual, Reflect.get(Buffer.prototype, 'equals'), Buffer.compare]),
    iteratingMethods: new Set(nativeMethodsOf(Array.prototype, ITERATING_METHOD_NAMES)),
    arrayCreators: new Set([
      ...nativeMethodsOf(Array.prototype, ['slice', 'map', 'filter', 'concat', 'flat', 'flatMap']),
      ...nativeMethodsOf(Object, ['keys', 'values', 'entries']),
      ...nativeMethodsOf(String.prototype, ['split']),
      Array.from,
    ]),
    reorderingMethods: new Set(nativeMethodsOf(Array.prototype, ['sort', 'reverse'])),
  };
}

/** A method that the user has added or stubbed is not native, and so is left out. */
function nativeMethodsOf(holder: object, names: readonly string[] = Object.getOwnPropertyNames(holder)): unknown[] {
  const members = names.map((name): unknown => Object.getOwnPropertyDescriptor(holder, name)?.value);
  return members.filter((member) => isFunction(member) && sourceOf(member).includes('[native code]'));
}

/** Whether this call is known to change nothing, and to run none of the user's code. */
export function isPureCall(fn: AnyFunction, receiver: unknown, args: readonly unknown[]): boolean {
  const { comparers, primitiveMethods } = builtIns();
  if (comparers.has(fn)) {
    // An imported function may be called on its module, as in `util.isDeepStrictEqual(a, b)`, but never reads that
    // module.
    const ignoresReceiver = fn === isDeepStrictEqual;
    return isSafeToRead(args) && (ignoresReceiver || isSafeToRead(receiver));
  }
  return primitiveMethods.has(fn) && [receiver, ...args].every(isPrimitiveOrPlainRegExp);
}

function isPrimitiveOrPlainRegExp(value: unknown): boolean {
  if (!isObject(value)) return true;
  return types.isRegExp(value) && Object.getPrototypeOf(value) === RegExp.prototype;
}

/**
 * Whether all of `root` can be read without running a getter or a Proxy's trap. `accepts` is an extra test for each
 * object.
 */
export function isSafeToRead(root: unknown, accepts: (value: object) => boolean = () => true): boolean {
  // The loop also visits the values that are added to the set while it runs.
  const reachable = new Set<unknown>([root]);
  for (const value of reachable) {
    if (!isObject(value) || ArrayBuffer.isView(value)) continue;
    if (types.isProxy(value) || !accepts(value) || reachable.size > MAX_CHECKED_VALUES) return false;
    if (typeof value === 'function') continue;

    if (types.isMap(value) || types.isSet(value)) {
      for (const item of value) reachable.add(item);
    }
    for (const key of Reflect.ownKeys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, key);
      const isEnumerableAccessor = property?.enumerable && !('value' in property);
      if (isEnumerableAccessor) return false;
      if (isObject(property?.value)) reachable.add(property.value);
    }
  }
  return true;
}

/** With the flag `g` or `y`, a search starts at `lastIndex` and moves it. A second search may then have another result. */
export function isStatefulRegExp(value: unknown): boolean {
  return types.isRegExp(value) && (value.global || value.sticky);
}

export function isArrayCreator(fn: unknown): boolean {
  return builtIns().arrayCreators.has(fn);
}

export function isIteratingMethod(fn: unknown): boolean {
  return builtIns().iteratingMethods.has(fn);
}

export function isReorderingMethod(fn: unknown): boolean {
  return builtIns().reorderingMethods.has(fn);
}
