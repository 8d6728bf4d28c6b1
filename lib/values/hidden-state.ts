import { types } from '../support/built-ins.js';
import { hasMethod, isIterable, isPlainObject, sourceOf } from '../support/kinds.js';
import { className } from '../text/print.js';

interface ClassTraits {
  readonly getters: readonly string[];
  readonly hasPrivateFields: boolean;
  /** It looks its instances up in a WeakMap of its own. */
  readonly hasSideTable: boolean;
}

/** The ways in which a class instance shows state that is not in its own properties. */
export interface HiddenState extends ClassTraits {
  readonly hasEquals: boolean;
  readonly hasContents: boolean;
}

const PRIVATE_FIELD = /\bthis\s*\.\s*#[\w$]+(?![\w$]|\s*\()|(?:^|[{;}])\s*#[\w$]+[ \t]*(?:[=;}]|$)/m;
/** How tsc, esbuild, Babel and swc use the WeakMap that stands for a private field. */
export const COMPILED_FIELD =
  /(?:__privateAdd|__classPrivateField[GS]et|PrivateFieldInitSpec\w*|private_field_init(?:\._)?)\)?\(\s*\w*this\w*,\s*([\w$]+)/;
const MOST_CONTENTS = 1_000_000;
const traitsByPrototype = new WeakMap<object, ClassTraits>();

/** Getters such as `get negated()` make new objects without end, so only this many are followed in a row. */
export const DEEPEST_FRESH_GETTER = 6;

/** Copies of instances that have their getters' values, but none of their private fields. */
export const deepCopies = new WeakSet<object>();

export function hiddenStateOf(instance: object): HiddenState {
  return {
    ...traitsOf(Object.getPrototypeOf(instance) as object | null),
    hasEquals: hasMethod(instance, 'equals'),
    // Reading an iterator would use it up.
    hasContents: isIterable(instance) && !hasMethod(instance, 'next'),
  };
}

/** True for what holds its data where nothing can read it at once, whatever its getters show. */
export function isSealedOff(value: object): boolean {
  return value instanceof Blob || /^(?:Read|Writ)ableStream$/.test(className(value));
}

/** True if nothing public tells this object from another of its class. */
export function isOpaque(value: object, state: HiddenState): boolean {
  if (typeof value === 'function' || types.isPromise(value) || isSealedOff(value)) return true;
  if (isPlainObject(value) || types.isDate(value) || value instanceof Error) return false;
  if (state.hasEquals || state.hasContents || state.getters.length > 0) return false;
  return state.hasPrivateFields || ownKeys(value).length === 0;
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

/** The prototypes of `value` that some class gave it, nearest first. */
export function* prototypesOf(value: object): Generator<object> {
  let prototype = Object.getPrototypeOf(value) as object | null;
  while (prototype && prototype !== Object.prototype && prototype !== Function.prototype) {
    yield prototype;
    prototype = Object.getPrototypeOf(prototype) as object | null;
  }
}

function traitsOf(prototype: object | null): ClassTraits {
  if (!prototype || prototype === Object.prototype)
    return { getters: [], hasPrivateFields: false, hasSideTable: false };
  let traits = traitsByPrototype.get(prototype);
  if (!traits) {
    const inherited = traitsOf(Object.getPrototypeOf(prototype) as object | null);
    const members = Object.getOwnPropertyDescriptors(prototype);
    const getters = Object.keys(members).filter((key) => members[key]?.get && key !== 'stack');
    const constructor: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
    const source = typeof constructor === 'function' ? sourceOf(constructor) : '';
    traits = {
      getters: [...new Set([...getters, ...inherited.getters])],
      hasPrivateFields: inherited.hasPrivateFields || PRIVATE_FIELD.test(source) || COMPILED_FIELD.test(source),
      hasSideTable: inherited.hasSideTable || /\.[gs]et\(\s*this\s*[,)]/.test(source),
    };
    traitsByPrototype.set(prototype, traits);
  }
  return traits;
}
