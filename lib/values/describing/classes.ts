// Finds out what can be known about a class from its prototype and its source text.

import { getOrCreate } from '../../support/collections.js';
import { sourceOf } from '../../support/function-source.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';

/** The ways in which the instances of a class hold state that is not in their own properties. */
export interface ClassTraits {
  /** The names of the getters, inherited ones included. */
  readonly getters: readonly string[];
  readonly hasPrivateFields: boolean;
  /** Whether the class keeps state in a "side table", which is a WeakMap with the instances as keys. */
  readonly hasSideTable: boolean;
}

/** Matches `this.#count`, but not the call of a private method, such as `this.#save()`. */
const PRIVATE_FIELD_ACCESS = /\bthis\s*\.\s*#[\w$]+(?![\w$]|\s*\()/;
/** Matches `#count = 0` or `#count;` at the start of a class member. */
const PRIVATE_FIELD_DECLARATION = /(?:^|[{;}])\s*#[\w$]+[ \t]*(?:[=;}]|$)/m;
/**
 * For an older target, esbuild, tsc, Babel and swc turn a private field into a WeakMap and calls of a helper. This matches
 * such a call, as in `__privateAdd(this, _count`, and captures the name of the WeakMap.
 */
export const COMPILED_PRIVATE_FIELD =
  /(?:__privateAdd|__classPrivateField[GS]et|PrivateFieldInitSpec\w*|private_field_init(?:\._)?)\)?\(\s*\w*this\w*,\s*([\w$]+)/;
/** Matches `secrets.get(this)` or `secrets.set(this,` and captures the name of the table. */
export const SIDE_TABLE_ACCESS = /([\w$]*)\.[gs]et\(\s*this\s*[,)]/;

const traitsByPrototype = new WeakMap<object, ClassTraits>();

export function prototypeOf(value: object): object | null {
  return Object.getPrototypeOf(value) as object | null;
}

export function className(value: object): string {
  const name: unknown = prototypeOf(value)?.constructor?.name;
  return typeof name === 'string' && name !== '' ? name : 'Object';
}

/** Whether `value` is of a class such as `Temporal.PlainDate`, native or from a polyfill. A subclass does not count. */
export function hasTemporalClass(value: object): boolean {
  const prototype = prototypeOf(value);
  const tag: unknown = prototype && Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  return typeof tag === 'string' && tag.startsWith('Temporal.');
}

/** Returns the class that `prototype` belongs to. An inherited `constructor` does not count. */
export function classOfPrototype(prototype: object): AnyFunction | undefined {
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return isFunction(type) ? type : undefined;
}

/** Yields the prototype chain of `value`, nearest first, without `Object.prototype` and `Function.prototype`. */
export function* prototypesOf(value: object): Generator<object> {
  let prototype = prototypeOf(value);
  while (prototype && prototype !== Object.prototype && prototype !== Function.prototype) {
    yield prototype;
    prototype = prototypeOf(prototype);
  }
}

export function traitsOf(prototype: object | null): ClassTraits {
  if (!prototype || prototype === Object.prototype) {
    return { getters: [], hasPrivateFields: false, hasSideTable: false };
  }
  return getOrCreate(traitsByPrototype, prototype, () => findTraits(prototype));
}

function findTraits(prototype: object): ClassTraits {
  const inherited = traitsOf(prototypeOf(prototype));
  const descriptors = Object.getOwnPropertyDescriptors(prototype);
  // An error's stack says where it was made, which is not part of its value.
  const getters = Object.keys(descriptors).filter((key) => descriptors[key]?.get && key !== 'stack');
  const type = classOfPrototype(prototype);
  const source = type ? sourceOf(type) : '';
  return {
    getters: [...new Set([...getters, ...inherited.getters])],
    hasPrivateFields: inherited.hasPrivateFields || usesPrivateFields(source),
    hasSideTable: inherited.hasSideTable || SIDE_TABLE_ACCESS.test(source),
  };
}

function usesPrivateFields(source: string): boolean {
  const patterns = [PRIVATE_FIELD_ACCESS, PRIVATE_FIELD_DECLARATION, COMPILED_PRIVATE_FIELD];
  return patterns.some((pattern) => pattern.test(source));
}
