// The one algorithm for copying objects. Each kind of copy passes in rules that say how much of a value is copied.

import { types } from '../../support/built-ins.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { Description, readProperty } from './description.js';

/** The instances that deep-copy.ts has made. They have the values of their originals' getters, but no private fields. */
export const deepCopies = new WeakSet<object>();

export interface CopyRules {
  /**
   * If this returns false, `value` is not copied, and the copy refers to `value` itself. See `Copier.copy` for
   * `counterpart`.
   */
  shouldCopy(value: object, depth: number, counterpart: unknown): boolean;
  /** Returns a finished copy, if the rules have their own way to copy this kind of object. */
  customCopyOf?(value: object): object | undefined;
  /** Returns the properties to copy. The default is all that are enumerable. */
  keysOf?(description: Description): readonly PropertyKey[];
  /** If this is true, a getter is called and its value is copied. Otherwise the copy gets the getter itself. */
  readonly runsGetters?: boolean;
  /** This is called for each copy but a custom one, once the copy has its entries and properties. */
  afterCopy?(description: Description, copy: object): void;
}

/** Each object is copied once, so shared references and cycles are the same in the copy as in the original. */
export class Copier {
  /** Maps each original to its copy. */
  readonly copies = new Map<object, object>();
  readonly #rules: CopyRules;

  constructor(rules: CopyRules) {
    this.#rules = rules;
  }

  /** `counterpart` is an optional second value. It is walked along with `value`, so the rules can compare their parts. */
  copy(value: unknown, depth: number = 0, counterpart?: unknown): unknown {
    if (!isObject(value)) return value;
    const existing = this.copies.get(value);
    if (existing) return existing;
    if (!this.#rules.shouldCopy(value, depth, counterpart)) return value;

    const customCopy = this.#rules.customCopyOf?.(value);
    if (customCopy) {
      this.copies.set(value, customCopy);
      return customCopy;
    }

    const description = new Description(value);
    const copy = description.createEmptyCopy();
    this.copies.set(value, copy);
    for (const [key, item] of description.entries) {
      addEntry(copy, this.copy(key, depth + 1), this.copy(item, depth + 1));
    }
    const keys = this.#rules.keysOf?.(description) ?? description.keys;
    for (const key of keys) {
      const descriptor = this.#descriptorOf(value, key);
      if (!descriptor) continue;
      if (isObject(descriptor.value)) {
        descriptor.value = this.copy(descriptor.value, depth + 1, partOfCounterpart(counterpart, key));
      }
      Reflect.defineProperty(copy, key, descriptor);
    }
    this.#rules.afterCopy?.(description, copy);
    return copy;
  }

  #descriptorOf(value: object, key: PropertyKey): PropertyDescriptor | undefined {
    if (!this.#rules.runsGetters) return Object.getOwnPropertyDescriptor(value, key);
    return { value: readProperty(value, key), enumerable: true, writable: true, configurable: true };
  }
}

function partOfCounterpart(counterpart: unknown, key: PropertyKey): unknown {
  return counterpart ? readProperty(Object(counterpart) as object, key) : undefined;
}

/** Adds to a Map or a Set with the built-in method, since a subclass may have overridden it. */
export function addEntry(collection: object, key: unknown, item: unknown): void {
  if (types.isMap(collection)) Map.prototype.set.call(collection, key, item);
  else Set.prototype.add.call(collection, item);
}

/**
 * Makes an exact copy of nested arrays and plain objects, and returns the map from each original to its copy. It returns
 * `undefined` if `value` holds any other object, or more than `maxProperties` properties in all. If `value` and `counterpart`
 * hold the very same object at the same path, that object is not copied.
 */
export function copyOfData(
  value: unknown,
  maxProperties: number,
  counterpart?: unknown,
): Map<object, object> | undefined {
  let remaining = maxProperties;
  let hasFailed = false;
  const copier = new Copier({
    shouldCopy(part, _depth, counterpartOfPart) {
      if (hasFailed || part === counterpartOfPart) return false;
      const count = countDataProperties(part, remaining);
      if (count === undefined) {
        hasFailed = true;
        return false;
      }
      remaining -= count;
      return true;
    },
  });
  copier.copy(value, 0, counterpart);
  return hasFailed ? undefined : copier.copies;
}

/** Returns `undefined` if `value` has more than `limit` properties, or is anything but ordinary data. */
function countDataProperties(value: object, limit: number): number | undefined {
  if (types.isProxy(value)) return undefined;
  const isPlainArray = Object.getPrototypeOf(value) === Array.prototype && Array.isArray(value);
  if (!isPlainArray && !isPlainObject(value)) return undefined;
  // The length is checked first, because listing the keys of a long array is slow.
  if (isPlainArray && value.length > limit) return undefined;
  const keys = Reflect.ownKeys(value);
  if (keys.length > limit || !Object.isExtensible(value)) return undefined;

  const isOrdinaryProperty = (key: PropertyKey): boolean => {
    if (isPlainArray && key === 'length') return true;
    const descriptor = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
    return 'value' in descriptor && descriptor.enumerable === true;
  };
  return keys.every(isOrdinaryProperty) ? keys.length : undefined;
}
