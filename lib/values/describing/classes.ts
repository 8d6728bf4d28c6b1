import { getOrCreate } from '../../support/collections.js';
import { sourceOf } from '../../support/function-source.js';
import { noop } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';

/** The ways in which the instances of a class hold state that is not in their own properties. */
export interface ClassTraits {
  readonly getters: readonly string[];
  readonly hasPrivateFields: boolean;
  /** It looks its instances up in a WeakMap of its own. */
  readonly hasSideTable: boolean;
}

const PRIVATE_FIELD = /\bthis\s*\.\s*#[\w$]+(?![\w$]|\s*\()|(?:^|[{;}])\s*#[\w$]+[ \t]*(?:[=;}]|$)/m;
/** How tsc, esbuild, Babel and swc use the WeakMap that stands for a private field. */
export const COMPILED_FIELD =
  /(?:__privateAdd|__classPrivateField[GS]et|PrivateFieldInitSpec\w*|private_field_init(?:\._)?)\)?\(\s*\w*this\w*,\s*([\w$]+)/;

export const SIDE_TABLE = /([\w$]*)\.[gs]et\(\s*this\s*[,)]/;
const traitsByPrototype = new WeakMap<object, ClassTraits>();

export function className(value: object): string {
  const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return typeof name === 'string' && name ? name : 'Object';
}

/** The class whose own prototype this is, if it has one. */
export function classWith(prototype: object): AnyFunction | undefined {
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return isFunction(type) ? type : undefined;
}

/** The prototypes of `value` that some class gave it, nearest first. */
export function* prototypesOf(value: object): Generator<object> {
  let prototype = Object.getPrototypeOf(value) as object | null;
  while (prototype && prototype !== Object.prototype && prototype !== Function.prototype) {
    yield prototype;
    prototype = Object.getPrototypeOf(prototype) as object | null;
  }
}

export function traitsOf(prototype: object | null): ClassTraits {
  if (!prototype || prototype === Object.prototype)
    return { getters: [], hasPrivateFields: false, hasSideTable: false };
  return getOrCreate(traitsByPrototype, prototype, () => {
    const inherited = traitsOf(Object.getPrototypeOf(prototype) as object | null);
    const members = Object.getOwnPropertyDescriptors(prototype);
    const getters = Object.keys(members).filter((key) => members[key]?.get && key !== 'stack');
    const source = sourceOf(classWith(prototype) ?? noop);
    return {
      getters: [...new Set([...getters, ...inherited.getters])],
      hasPrivateFields: inherited.hasPrivateFields || PRIVATE_FIELD.test(source) || COMPILED_FIELD.test(source),
      hasSideTable: inherited.hasSideTable || SIDE_TABLE.test(source),
    };
  });
}
