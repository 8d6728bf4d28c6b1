import { types } from '../../support/built-ins.js';
import { hasMethod, isIterable, isPlainObject } from '../../support/type-guards.js';
import { className, type ClassTraits, traitsOf } from './classes.js';
import { isMock } from './doubles.js';

// What is in a value. Copying, comparing, watching for a change and snapshots all ask here, so that they agree.

/** `'data'` is a plain object, and `'primitive'` a Date, RegExp or box. Nothing can read what a `'sealed'` one holds at once. */
export type Kind =
  'mock' | 'function' | 'list' | 'data' | 'map' | 'set' | 'bytes' | 'primitive' | 'error' | 'sealed' | 'instance';

const MOST_CONTENTS = 1_000_000;
/** Getters such as `get negated()` make new objects without end, so only this many are followed in a row. */
export const DEEPEST_FRESH_GETTER = 6;
/** The built-ins' own methods, since a subclass's may throw, and a test may stub them. */
const PRIMITIVES: readonly (readonly [is: (value: object) => boolean, get: (this: never) => unknown])[] = [
  [types.isDate, Date.prototype.getTime],
  [types.isRegExp, RegExp.prototype.toString],
  [types.isNumberObject, Number.prototype.valueOf],
  [types.isStringObject, String.prototype.valueOf],
  [types.isBooleanObject, Boolean.prototype.valueOf],
  [types.isBigIntObject, BigInt.prototype.valueOf],
  [types.isSymbolObject, Symbol.prototype.valueOf],
];

/** One object, one level deep.  */
export class Description {
  readonly value: object;
  readonly kind: Kind;

  constructor(value: object) {
    this.value = value;
    this.kind = kindOfObject(value);
  }

  /** What it holds where no property shows it: a primitive, or bytes. */
  get core(): unknown {
    const value = this.value as ArrayBufferView | ArrayBufferLike;
    if (this.kind === 'primitive') return PRIMITIVES.find(([is]) => is(value))?.[1].call(value as never);
    if (this.kind !== 'bytes') return undefined;
    return ArrayBuffer.isView(value)
      ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
      : Buffer.from(value);
  }

  /** Those of its enumerable properties, without the indexes of bytes. */
  get keys(): (string | symbol)[] {
    return this.kind === 'bytes' ? [] : ownKeys(this.value);
  }

  /** The entries of a Map, or each item of a Set twice. */
  get entries(): Iterable<readonly [unknown, unknown]> {
    if (this.kind === 'map') return Map.prototype.entries.call(this.value);
    return this.kind === 'set' ? Set.prototype.entries.call(this.value) : [];
  }

  get traits(): ClassTraits {
    return traitsOf(Object.getPrototypeOf(this.value) as object | null);
  }

  get hasEquals(): boolean {
    return hasMethod(this.value, 'equals');
  }

  /** An iterator has none, as reading it would use it up. */
  get hasContents(): boolean {
    return isIterable(this.value) && !hasMethod(this.value, 'next');
  }

  /** True if no getter, iterator or property tells it from another of its class. */
  get isOpaque(): boolean {
    if (this.kind !== 'instance') return this.kind === 'function' || this.kind === 'sealed';
    const { getters, hasPrivateFields } = this.traits;
    return !this.hasContents && getters.length === 0 && (hasPrivateFields || this.keys.length === 0);
  }

  /** A new object with the same prototype and core, and with no entries or properties. */
  shell(): object {
    const { value, kind } = this;
    const prototype = Object.getPrototypeOf(value) as object | null;
    const made: unknown =
      kind === 'list'
        ? Object.assign([], { length: (value as unknown[]).length })
        : kind === 'map'
          ? new Map()
          : kind === 'set'
            ? new Set()
            : Buffer.isBuffer(value)
              ? Buffer.from(value)
              : kind === 'bytes' || types.isDate(value) || types.isRegExp(value)
                ? structuredClone(value)
                : Object(this.core);
    return (Object.getPrototypeOf(made) === prototype ? made : Object.setPrototypeOf(made, prototype)) as object;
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
  const isSealed =
    types.isPromise(value) || value instanceof Blob || /^(?:Read|Writ)ableStream$/.test(className(value));
  return isSealed ? 'sealed' : 'instance';
}

export function contentsOf(value: object): unknown[] {
  const contents: unknown[] = [];
  for (const item of value as Iterable<unknown>)
    if (contents.push(item) > MOST_CONTENTS) throw new RangeError('Its iterator does not seem to end');
  return contents;
}

export function ownKeys(value: object): (string | symbol)[] {
  const symbols = Object.getOwnPropertySymbols(value);
  const isEnumerable = (key: symbol): boolean => Object.prototype.propertyIsEnumerable.call(value, key);
  return symbols.length === 0 ? Object.keys(value) : [...Object.keys(value), ...symbols.filter(isEnumerable)];
}

/** A getter that throws has that as its value. */
export function read(value: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(value, key);
  } catch (error) {
    return error;
  }
}
