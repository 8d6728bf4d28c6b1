import type { webcrypto } from 'node:crypto';
import { types } from 'node:util';
import type { Comparer } from './comparer.js';
import { cannotTell, differ, type Found, isClear } from './difference.js';
import { canPair } from './pairing.js';

/** What a built-in holds where no property shows it. */
export interface Inner {
  readonly found: Found;
  /** False for bytes, which would be compared again one at a time. */
  readonly hasProperties: boolean;
}

export function bytesOf(value: ArrayBufferView | ArrayBufferLike): Buffer {
  return ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : Buffer.from(value);
}

/** Compares what two built-ins of one class hold; `undefined` for any other object. */
export function compareBuiltIns(comparer: Comparer, expected: object, actual: object): Inner | undefined {
  const verdict = (isSame: boolean, hasProperties: boolean = true): Inner => ({
    found: isSame ? undefined : differ(expected, actual),
    hasProperties,
  });
  if (ArrayBuffer.isView(expected) || types.isAnyArrayBuffer(expected))
    return verdict(bytesOf(expected).equals(bytesOf(actual as typeof expected)), false);
  if (Array.isArray(expected)) return verdict(expected.length === (actual as unknown[]).length);
  if (expected instanceof Error || types.isNativeError(expected)) return verdict(true);
  const primitive = primitiveIn(expected);
  if (primitive !== undefined) return verdict(Object.is(primitive, primitiveIn(actual)));
  if (types.isCryptoKey(expected) && types.isCryptoKey(actual)) return verdict(isSameKey(expected, actual));

  const rest = unsharedItems(comparer, expected, actual);
  if (!rest) return undefined;
  if (canPair(...rest, (one, other) => !comparer.compare(one, other))) return verdict(true);
  let unsure: Found;
  const mayPair = canPair(...rest, (one, other) => {
    const found = comparer.compare(one, other);
    if (found?.unsure) unsure ??= found;
    return !isClear(found);
  });
  return mayPair && unsure
    ? { found: cannotTell(unsure.expected, unsure.actual, unsure.unsure), hasProperties: true }
    : verdict(false);
}

/** Read through the built-in's own method, since a subclass's may throw. */
export function primitiveIn(value: object): unknown {
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (types.isRegExp(value)) return RegExp.prototype.toString.call(value);
  if (!types.isBoxedPrimitive(value)) return undefined;
  if (types.isNumberObject(value)) return Number.prototype.valueOf.call(value);
  if (types.isStringObject(value)) return String.prototype.valueOf.call(value);
  return types.isBooleanObject(value) ? Boolean.prototype.valueOf.call(value) : value.valueOf();
}

function isSameKey(expected: webcrypto.CryptoKey, actual: webcrypto.CryptoKey): boolean {
  const { KeyObject } = process.getBuiltinModule('node:crypto');
  return KeyObject.from(expected).equals(KeyObject.from(actual));
}

/** The items of two Sets, or the entries of two Maps, that a look-up does not pair. */
function unsharedItems(comparer: Comparer, expected: object, actual: object): [unknown[], unknown[]] | undefined {
  if (types.isSet(expected) && types.isSet(actual))
    return [[...expected].filter((item) => !actual.has(item)), [...actual].filter((item) => !expected.has(item))];
  if (!types.isMap(expected) || !types.isMap(actual)) return undefined;
  const agreed = new Set(
    [...expected.keys()].filter((key) => actual.has(key) && !comparer.compare(expected.get(key), actual.get(key))),
  );
  const rest = (map: Map<unknown, unknown>): unknown[] => [...map].filter(([key]) => !agreed.has(key));
  return [rest(expected), rest(actual)];
}
