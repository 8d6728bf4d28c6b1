// Says what is in an object. Copying, comparing, watching for a change and snapshots all use this file, so that they agree.

import { types } from '../../support/built-ins.js';
import { hasMethod, isIterable, isPlainObject } from '../../support/type-guards.js';
import { className, type ClassTraits, prototypeOf, traitsOf } from './classes.js';
import { isMock } from './doubles.js';

export type Kind =
  | 'mock'
  | 'function'
  /** An array. */
  | 'list'
  /** A plain object. */
  | 'data'
  | 'map'
  | 'set'
  /** An ArrayBuffer, or a view of one, such as a Buffer. */
  | 'bytes'
  /** An object that wraps one primitive: a Date, a RegExp, or a boxed value such as `new Number(1)`. */
  | 'primitive'
  | 'error'
  /** A promise, Blob or web stream, whose state cannot be read synchronously. */
  | 'sealed'
  /** An instance of any other class. */
  | 'instance';

/**
 * A getter is "fresh" if it returns a new object each time. A chain of them may never end, as in `n.negated.negated`, so
 * only this many are followed.
 */
export const MAX_FRESH_GETTER_DEPTH = 6;
/** An error's state is in these properties, which are not enumerable. The last two are those of a `SuppressedError`. */
export const ERROR_PROPERTIES = ['name', 'message', 'cause', 'errors', 'error', 'suppressed'];
const MAX_ITERATED_ITEMS = 1_000_000;
/** Matches `ReadableStream` and `WritableStream`. */
const WEB_STREAM_CLASS = /^(?:Read|Writ)ableStream$/;

interface PrimitiveWrapper {
  readonly matches: (value: object) => boolean;
  /** This is the built-in's own method, since a subclass's method may throw, and a test may stub it. */
  readonly unwrap: (this: never) => unknown;
}

const PRIMITIVE_WRAPPERS: readonly PrimitiveWrapper[] = [
  { matches: types.isDate, unwrap: Date.prototype.getTime },
  { matches: types.isRegExp, unwrap: RegExp.prototype.toString },
  { matches: types.isNumberObject, unwrap: Number.prototype.valueOf },
  { matches: types.isStringObject, unwrap: String.prototype.valueOf },
  { matches: types.isBooleanObject, unwrap: Boolean.prototype.valueOf },
  { matches: types.isBigIntObject, unwrap: BigInt.prototype.valueOf },
  { matches: types.isSymbolObject, unwrap: Symbol.prototype.valueOf },
];

/** Describes one object, but not the objects inside it. */
export class Description {
  readonly value: object;
  readonly kind: Kind;

  constructor(value: object) {
    this.value = value;
    this.kind = kindOfObject(value);
  }

  /** The wrapped value for the kind `'primitive'`, a Buffer for the kind `'bytes'`, and otherwise `undefined`. */
  get internalValue(): unknown {
    if (this.kind === 'primitive') return unwrapPrimitive(this.value);
    if (this.kind === 'bytes') return bufferOf(this.value as ArrayBufferView | ArrayBufferLike);
    return undefined;
  }

  /** The keys of the enumerable properties. The indexes of a typed array are left out, as its bytes are read in one piece. */
  get keys(): (string | symbol)[] {
    return this.kind === 'bytes' ? [] : ownKeys(this.value);
  }

  /** The `[key, value]` pairs of a Map, or the `[item, item]` pairs of a Set. */
  get entries(): Iterable<readonly [unknown, unknown]> {
    if (this.kind === 'map') return Map.prototype.entries.call(this.value);
    if (this.kind === 'set') return Set.prototype.entries.call(this.value);
    return [];
  }

  get traits(): ClassTraits {
    return traitsOf(prototypeOf(this.value));
  }

  get hasEquals(): boolean {
    return hasMethod(this.value, 'equals');
  }

  /** Whether `contentsOf` may read the object's items. An iterable allows that, but an iterator would be used up. */
  get hasContents(): boolean {
    return isIterable(this.value) && !hasMethod(this.value, 'next');
  }

  /** Whether the object may have state that no property, getter or iterator shows. */
  get isOpaque(): boolean {
    if (this.kind === 'function' || this.kind === 'sealed') return true;
    if (this.kind !== 'instance') return false;
    const { getters, hasPrivateFields } = this.traits;
    // We assume that a class which offers contents or any getter shows all its state that way.
    if (this.hasContents || getters.length > 0) return false;
    // An instance that shows nothing at all probably keeps its state elsewhere, as in a closure.
    return hasPrivateFields || this.keys.length === 0;
  }

  /** Returns a new object with the same prototype, and the same wrapped value or bytes, but no entries or properties. */
  createEmptyCopy(): object {
    const prototype = prototypeOf(this.value);
    const copy = this.#createObjectOfSameKind();
    if (prototypeOf(copy) !== prototype) Object.setPrototypeOf(copy, prototype);
    return copy;
  }

  #createObjectOfSameKind(): object {
    const { value, kind } = this;
    if (kind === 'list') return Object.assign([], { length: (value as unknown[]).length });
    if (kind === 'map') return new Map();
    if (kind === 'set') return new Set();
    if (Buffer.isBuffer(value)) return Buffer.from(value);
    if (kind === 'bytes' || types.isDate(value) || types.isRegExp(value)) return structuredClone(value);
    if (kind === 'primitive') return Object(unwrapPrimitive(value)) as object;
    return {};
  }
}

function kindOfObject(value: object): Kind {
  if (isMock(value)) return 'mock';
  if (typeof value === 'function') return 'function';
  if (Array.isArray(value)) return 'list';
  if (isPlainObject(value)) return 'data';
  if (types.isMap(value)) return 'map';
  if (types.isSet(value)) return 'set';
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return 'bytes';
  if (types.isDate(value) || types.isRegExp(value) || types.isBoxedPrimitive(value)) return 'primitive';
  if (value instanceof Error || types.isNativeError(value)) return 'error';
  if (types.isPromise(value) || value instanceof Blob || WEB_STREAM_CLASS.test(className(value))) return 'sealed';
  return 'instance';
}

function unwrapPrimitive(value: object): unknown {
  const wrapper = PRIMITIVE_WRAPPERS.find(({ matches }) => matches(value));
  return wrapper?.unwrap.call(value as never);
}

function bufferOf(bytes: ArrayBufferView | ArrayBufferLike): Buffer {
  if (ArrayBuffer.isView(bytes)) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Buffer.from(bytes);
}

/** The "contents" of an object are the items that its iterator yields. */
export function contentsOf(value: object): unknown[] {
  const contents: unknown[] = [];
  for (const item of value as Iterable<unknown>) {
    contents.push(item);
    if (contents.length > MAX_ITERATED_ITEMS) throw new RangeError('Its iterator does not seem to end');
  }
  return contents;
}

/** Returns the keys of the enumerable own properties, symbols included. */
export function ownKeys(value: object): (string | symbol)[] {
  const symbols = Object.getOwnPropertySymbols(value);
  if (symbols.length === 0) return Object.keys(value);
  const isEnumerable = (key: symbol): boolean => Object.prototype.propertyIsEnumerable.call(value, key);
  return [...Object.keys(value), ...symbols.filter(isEnumerable)];
}

/** Reads a property. If its getter throws, the error is returned as the value of the property. */
export function readProperty(value: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(value, key);
  } catch (error) {
    return error;
  }
}

/** Reads an own property without running a getter. For a property that has a getter, it returns `undefined`. */
export function dataPropertyOf(value: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(value, key)?.value;
}
