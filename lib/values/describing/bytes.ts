// Finds the properties that were added to a Buffer, a typed array, a DataView or an ArrayBuffer.

import util from 'node:util';
import { types } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { prototypeOf } from './classes.js';
import { ownKeys, readProperty } from './description.js';

type TypedArrayClass = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => object;

/** The function is read once, so that a test's later spy on it sees none of these calls. */
const { isDeepStrictEqual } = util;

const INDEX = /^\d+$/;

/** Returns the keys of the enumerable own properties, without the indexes of a typed array. */
export function keysBesideBytes(bytes: object): (string | symbol)[] {
  if (!types.isTypedArray(bytes)) return ownKeys(bytes);
  if (tryOr(() => hasOnlyIndexes(bytes), false)) return [];
  return ownKeys(bytes).filter((key) => typeof key === 'symbol' || !INDEX.test(key));
}

/**
 * Listing the keys of a large typed array takes seconds, since each index becomes a string. Node's comparison skips the
 * indexes, so it is asked whether the array equals a new view of the same memory.
 */
function hasOnlyIndexes(array: NodeJS.TypedArray): boolean {
  const BuiltInClass = readProperty(globalThis, array[Symbol.toStringTag]) as TypedArrayClass;
  const view = new BuiltInClass(array.buffer, array.byteOffset, array.length);
  Object.setPrototypeOf(view, prototypeOf(array));
  return isDeepStrictEqual(array, view);
}
