// Takes an object apart into everything that a snapshot must show, so that two different objects never print the same.
// An object whose state cannot be read is refused.

import { misuse } from '../../model/errors.js';
import { types } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { hasMethod, isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { className, prototypesOf } from '../../values/describing/classes.js';
import { contentsOf, Description, ownKeys, readProperty } from '../../values/describing/description.js';
import { doubles, isDouble, isMock } from '../../values/describing/doubles.js';
import { hiddenFieldsOf } from '../../values/describing/private-fields.js';
import { isError } from '../../values/printing/print.js';
import { isNativePrototype, isPlatformObject } from './platform-objects.js';

type Fields = Record<PropertyKey, unknown>;

/** The parts are printed in this order, as in `Stack [1, 2] { "limit": 5 }`. */
export interface ObjectParts {
  /**
   * The name of the class, or a label such as `[Function add]`. It is `undefined` for `Object`, and for a built-in such
   * as `Map`, whose printed contents show the class.
   */
  readonly name: string | undefined;
  readonly contents: Contents | undefined;
  readonly fields: Fields;
}

/** What an object holds other than in fields, such as the items of a list, or the text of a URL. */
interface Contents {
  readonly value: unknown;
  /** Whether `value` is a copy of the object as a plain Array, Map, Date or the like, with no subclass and no fields. */
  readonly isBuiltInCopy?: true;
}

/** Stands for an object whose parts have been changed, as by a mask. The snapshot prints these parts. */
export class PrintedAs {
  readonly parts: ObjectParts;

  constructor(parts: ObjectParts) {
    this.parts = parts;
  }
}

const ARRAY_INDEX = /^(?:0|[1-9]\d*)$/;

/** Whether pretty-format shows all of the value by itself: it is a plain object, a plain array or a bare function. */
export function isPlainData(value: object): boolean {
  if (isMock(value)) return false;
  if (isFunction(value)) {
    // The fields of a spy are only its bookkeeping.
    const isSpy = 'isSinonProxy' in value || isDouble(value);
    return isSpy || Object.keys(value).length === 0;
  }
  if (types.isArgumentsObject(value)) return true;
  if (isPlainObject(value)) return !(Symbol.toStringTag in value) && hasOnlyEnumerableKeys(value);
  return Object.getPrototypeOf(value) === Array.prototype && ownKeys(value).every(isArrayIndex);
}

function hasOnlyEnumerableKeys(value: object): boolean {
  const enumerableKeys = ownKeys(value);
  return enumerableKeys.length === Reflect.ownKeys(value).length;
}

export function partsOf(value: object): ObjectParts {
  const description = new Description(value);
  if (description.kind === 'mock' || description.kind === 'function') return partsOfMockOrFunction(value);
  if (description.kind === 'sealed' || hasUnreadableItems(value)) throw unreadableError(value);

  const builtInCopy = copyAsBuiltIn(description);
  const isPlatform = isPlatformObject(value);
  // Errors and built-ins such as Map are platform objects too, but each has its own case below. This case is for the
  // rest, such as URL and Headers.
  if (isPlatform && !builtInCopy && !isError(value)) return partsOfPlatformObject(value);

  // The hidden fields of a platform object differ between versions of Node, so only its own properties are read.
  const state = isPlatform ? { fields: ownFieldsOf(value), needsGetters: false } : stateOf(description);
  if (isError(value)) return partsOfError(value, state);
  if (builtInCopy) return partsOfBuiltIn(value, builtInCopy, state.fields);
  return partsOfInstance(value, state);
}

/** What could be read of an object without running its methods. */
interface State {
  readonly fields: Fields;
  /**
   * Whether the object seems to have state that is in none of the fields, so that its getters and methods must be
   * called.
   */
  readonly needsGetters: boolean;
}

/**
 * Reads the object's properties and its hidden fields. A hidden field is either `#private`, or is in a side table,
 * which is a WeakMap where a class keeps the state of its instances.
 */
function stateOf({ value, traits }: Description): State {
  const { hasPrivateFields, hasSideTable, getters } = traits;
  const hiddenFields = hasPrivateFields || hasSideTable ? hiddenFieldsOf(value) : {};
  if (!hiddenFields) throw unreadableError(value);
  const fields = { ...ownFieldsOf(value), ...hiddenFields };

  const hasUnreadSideTable = hasSideTable && !hasPrivateFields && Object.keys(hiddenFields).length === 0;
  const hasOnlyGetters = isEmpty(fields) && getters.some((key) => key !== '__proto__');
  return { fields, needsGetters: hasUnreadSideTable || hasOnlyGetters };
}

function partsOfMockOrFunction(value: object): ObjectParts {
  return { name: labelOfMockOrFunction(value), contents: undefined, fields: readFields(value, Object.keys(value)) };
}

function labelOfMockOrFunction(value: object): string {
  if (isMock(value)) return `[mock ${doubles.get(value)?.name}]`;
  const name = (readProperty(value, 'name') as string) || 'anonymous';
  return `[Function ${name}]`;
}

function partsOfPlatformObject(value: object): ObjectParts {
  const name = className(value);
  const contents = contentsFromMethods(value);
  if (contents) return { name, contents, fields: {} };

  const fields = readGetters(value);
  if (isEmpty(fields)) throw unreadableError(value);
  return { name, contents: undefined, fields };
}

function partsOfError(error: Error, { fields, needsGetters }: State): ObjectParts {
  const errorName = error.name === 'Error' ? className(error) : error.name;
  const name = `[${errorName}: ${error.message}]`;
  const getterValues = needsGetters ? readGetters(error) : {};
  return { name, contents: undefined, fields: { ...getterValues, ...fields } };
}

/** For an Array, Map, Set, Date or the like, and for an instance of a subclass of one. */
function partsOfBuiltIn(value: object, copy: Contents, fields: Fields): ObjectParts {
  const isSameClass = isObject(copy.value) && className(copy.value) === className(value);
  const name = isSameClass ? undefined : className(value);
  return { name, contents: { value: copy.value, isBuiltInCopy: true }, fields };
}

function partsOfInstance(value: object, { fields, needsGetters }: State): ObjectParts {
  const name = className(value) === 'Object' ? undefined : className(value);
  const extendsNativeClass = [...prototypesOf(value)].some(isNativePrototype);
  if (!needsGetters && !extendsNativeClass) return { name, contents: undefined, fields };

  const contents = contentsFromMethods(value);
  const hasContentsOrGetters = contents !== undefined || !isEmpty(readGetters(value));
  // Without contents or getters, only the fields are left to print. They are not enough if there are none, or if a
  // native base class keeps state in internal slots, which no field shows.
  const mayFieldsSuffice = !isEmpty(fields) && !extendsNativeClass;
  if (!hasContentsOrGetters && !mayFieldsSuffice) throw unreadableError(value);
  return { name, contents, fields: { ...readGetters(value), ...fields } };
}

/** The items of a WeakMap or WeakSet cannot be listed, and listing those of an iterator would use them up. */
function hasUnreadableItems(value: object): boolean {
  const isIterator = hasMethod(value, 'next') && (Symbol.iterator in value || Symbol.asyncIterator in value);
  return isIterator || types.isWeakMap(value) || types.isWeakSet(value);
}

function unreadableError(value: object): Error {
  const tag = readProperty(value, Symbol.toStringTag);
  const name = typeof tag === 'string' ? tag : className(value);
  return misuse(
    `matchesSnapshot() cannot read the state of the ${name} in this value, ` +
      'so any other would match too. Give it only the parts that count.',
  );
}

/** Copies what a built-in holds, without its subclass and its other properties. Returns `undefined` for other objects. */
function copyAsBuiltIn({ value, kind, internalValue }: Description): Contents | undefined {
  switch (kind) {
    case 'list':
      return { value: copyItems(value as unknown[]) };
    case 'map':
      return { value: new Map(value as Map<unknown, unknown>) };
    case 'set':
      return { value: new Set(value as Set<unknown>) };
    case 'primitive':
      // The value is a box such as `new Number(1)`, or else a Date or a RegExp.
      return { value: types.isBoxedPrimitive(value) ? internalValue : structuredClone(value) };
    case 'bytes':
      return { value: Array.from<unknown>(types.isTypedArray(value) ? value : (internalValue as Buffer)) };
    default:
      return undefined;
  }
}

/** Unlike `Array.from`, this keeps the holes of a sparse array. */
function copyItems(list: readonly unknown[]): unknown[] {
  const items = Object.entries(list).filter(([key]) => isArrayIndex(key));
  return Object.assign([], Object.fromEntries(items), { length: list.length });
}

/**
 * Reads the properties that hold the object's state, also those that are not enumerable. It leaves out the items of a
 * list, standard properties such as `length`, and methods that are not enumerable.
 */
function ownFieldsOf(value: object): Fields {
  const hasItems = hasIndexedItems(value);
  const standardKeys = standardKeysOf(value);
  const stateKeys = Reflect.ownKeys(value).filter((key) => {
    if (standardKeys.includes(key)) return false;
    if (hasItems && isArrayIndex(key)) return false;
    const property = Object.getOwnPropertyDescriptor(value, key);
    return property?.enumerable === true || !isFunction(property?.value);
  });
  // An object from `Object.create(defaults)` has no class, and inherits some of its data.
  const inheritedKeys = className(value) === 'Object' ? [...prototypesOf(value)].flatMap(Object.keys) : [];
  return readFields(value, [...inheritedKeys, ...stateKeys]);
}

function standardKeysOf(value: object): PropertyKey[] {
  if (isError(value)) return ['name', 'message', 'stack'];
  if (hasIndexedItems(value)) return ['length'];
  if (types.isRegExp(value)) return ['lastIndex'];
  return [];
}

function hasIndexedItems(value: object): boolean {
  return Array.isArray(value) || types.isTypedArray(value) || types.isStringObject(value);
}

/**
 * Reads the contents of an object whose state only its own methods can reach. It uses the object's iterator, or else a
 * method that describes the object.
 */
function contentsFromMethods(value: object): Contents | undefined {
  if (new Description(value).hasContents) return { value: contentsOf(value) };
  // The classes of `Intl` describe themselves with `resolvedOptions`.
  const result = tryMethod(value, 'toJSON') ?? tryMethod(value, 'toString') ?? tryMethod(value, 'resolvedOptions');
  return result === undefined ? undefined : { value: result };
}

/** Returns `undefined` if the method is missing, throws, or is only the default from `Object.prototype`. */
function tryMethod(value: object, name: string): unknown {
  if (!hasMethod(value, name) || value[name] === readProperty(Object.prototype, name)) return undefined;
  return tryOr(() => value[name]?.(), undefined);
}

/**
 * Returns the values of the object's getters. It leaves out a getter that returns a new object of the same class each
 * time, such as `negated` of a decimal. Printing `negated.negated.negated…` would never end.
 */
function readGetters(value: object): Fields {
  const { getters } = new Description(value).traits;
  const entries = getters.map((key) => [key, readProperty(value, key)] as const);
  const finiteEntries = entries.filter(([key, result]) => {
    const isSameClass = isObject(result) && className(result) === className(value);
    const isNewEachTime = isSameClass && result !== readProperty(value, key);
    return !isNewEachTime;
  });
  return Object.fromEntries(finiteEntries);
}

function readFields(value: object, keys: readonly PropertyKey[]): Fields {
  return Object.fromEntries(keys.map((key) => [key, readProperty(value, key)]));
}

function isEmpty(fields: Fields): boolean {
  return Reflect.ownKeys(fields).length === 0;
}

function isArrayIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && ARRAY_INDEX.test(key);
}
