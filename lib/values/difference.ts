import { types } from 'node:util';
import { quietly } from '../model/running.js';
import { hasMethod, isPlainObject, isReference } from '../support/kinds.js';
import { className } from '../text/print.js';
import { isDouble } from './doubles.js';
import {
  contentsOf,
  DEEPEST_FRESH_GETTER,
  type HiddenState,
  hiddenStateOf,
  isOpaque,
  ownKeys,
  read,
  snapshots,
} from './hidden-state.js';
import { accepts, isOwnMatcher, isSinonMatcher } from './matcher.js';
import { canPair } from './pairing.js';
import { privateFieldsOf } from './private-fields.js';

/** The first place where two values differ. */
export interface Difference {
  readonly path: readonly PropertyKey[];
  readonly expected: unknown;
  readonly actual: unknown;
  readonly reason: 'value' | 'class' | 'missing' | 'extra' | 'opaque';
}

type Found = Difference | undefined;

/** Deep, strict comparison that honours matchers in `expected` and does not miss hidden state. */
export function differenceOf(expected: unknown, actual: unknown): Found {
  if (!isReference(expected)) return Object.is(expected, actual) ? undefined : differ(expected, actual);
  return quietly(() => new Comparison().compare(expected, actual));
}

export function areEqual(expected: unknown, actual: unknown): boolean {
  return differenceOf(expected, actual) === undefined;
}

function differ(expected: unknown, actual: unknown, reason: Difference['reason'] = 'value'): Difference {
  return { path: [], expected, actual, reason };
}

function under(key: PropertyKey, found: Found): Found {
  return found && { ...found, path: [key, ...found.path] };
}

function bytesOf(value: ArrayBufferView | ArrayBufferLike): Buffer {
  return ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : Buffer.from(value);
}

class Comparison {
  /** Pairs taken as equal: those that proved so, and those still open further up, which a cycle comes back to. */
  readonly #partners = new Map<object, Set<object>>();
  readonly #trail: [Set<object>, object][] = [];
  #freshDepth = 0;

  compare(expected: unknown, actual: unknown): Found {
    if (Object.is(expected, actual)) return undefined;
    if (isOwnMatcher(expected) || isSinonMatcher(expected)) {
      return accepts(expected, actual) ? undefined : differ(expected, actual);
    }
    if (typeof expected !== 'object' || typeof actual !== 'object' || !expected || !actual) {
      return differ(expected, actual);
    }
    if (isDouble(expected) || isDouble(actual)) return differ(expected, actual);
    if (Object.getPrototypeOf(expected) !== Object.getPrototypeOf(actual)) return differ(expected, actual, 'class');

    const partners = this.#partners.get(expected) ?? new Set();
    if (partners.has(actual)) return undefined;
    this.#partners.set(expected, partners.add(actual));
    const mark = this.#trail.push([partners, actual]) - 1;
    const found = this.#objects(expected, actual);
    if (found) for (const [set, partner] of this.#trail.splice(mark)) set.delete(partner);
    return found;
  }

  #objects(expected: object, actual: object): Found {
    if (isPlainObject(expected)) return this.#properties(expected, actual, ownKeys);
    if (ArrayBuffer.isView(expected) || types.isAnyArrayBuffer(expected)) {
      return bytesOf(expected).equals(bytesOf(actual as typeof expected)) ? undefined : differ(expected, actual);
    }
    const same = this.#sameBuiltIn(expected, actual);
    if (same === false) return differ(expected, actual);
    const state = hiddenStateOf(expected);
    const isError = expected instanceof Error;
    if (same === undefined && !isError) return this.#instances(expected, actual, state);
    const getters = isError ? ['name', 'message', 'cause', 'errors', ...state.getters] : state.getters;
    return (
      this.#properties(expected, actual, ownKeys) ??
      this.#getters(expected, actual, getters) ??
      this.#privateFields(expected, actual, state)
    );
  }

  /** Compares what a built-in holds; `undefined` for any other object. */
  #sameBuiltIn(expected: object, actual: object): boolean | undefined {
    if (Array.isArray(expected)) return expected.length === (actual as unknown[]).length;
    if (types.isDate(expected) || types.isBoxedPrimitive(expected))
      return Object.is(expected.valueOf(), actual.valueOf());
    if (types.isRegExp(expected)) return expected.toString() === (actual as RegExp).toString();
    if (types.isSet(expected) && types.isSet(actual)) {
      return this.#unordered(
        [...expected].filter((item) => !actual.has(item)),
        [...actual].filter((item) => !expected.has(item)),
      );
    }
    if (!types.isMap(expected) || !types.isMap(actual)) return undefined;
    const agreed = new Set(
      [...expected.keys()].filter((key) => actual.has(key) && !this.compare(expected.get(key), actual.get(key))),
    );
    const rest = (map: Map<unknown, unknown>): unknown[] => [...map].filter(([key]) => !agreed.has(key));
    return this.#unordered(rest(expected), rest(actual));
  }

  #unordered(expected: readonly unknown[], actual: readonly unknown[]): boolean {
    return canPair(expected, actual, (one, other) => !this.compare(one, other));
  }

  #instances(expected: object, actual: object, state: HiddenState): Found {
    // Where a class says what counts, its symbol keys are bookkeeping, as in `Headers`.
    const keysOf = state.hasEquals || state.hasContents ? Object.keys : ownKeys;
    const found =
      this.#properties(expected, actual, keysOf) ??
      this.#getters(expected, actual, state.getters) ??
      (state.hasContents ? this.compare(contentsOf(expected), contentsOf(actual)) : undefined);
    if (found) return found;
    if (isOpaque(expected, state)) return differ(expected, actual, 'opaque');
    // A snapshot has the original's getters, but not the private fields that its methods would read.
    if (snapshots.has(expected) || snapshots.has(actual)) return undefined;
    if (hasMethod(expected, 'equals')) return expected.equals(actual) ? undefined : differ(expected, actual);
    const views = ['toJSON', 'toString', 'valueOf'].filter(
      (view) => read(expected, view) !== read(Object.prototype, view),
    );
    const viewDiffers = (view: string): boolean =>
      hasMethod(expected, view) && hasMethod(actual, view) && !!this.compare(expected[view]?.(), actual[view]?.());
    return views.some(viewDiffers) ? differ(expected, actual) : this.#privateFields(expected, actual, state);
  }

  /** Getters may show only a part of the state. Node's own classes, and those with contents, show all that counts. */
  #privateFields(expected: object, actual: object, { hasPrivateFields, hasContents }: HiddenState): Found {
    if (!hasPrivateFields || hasContents || read(globalThis, className(expected)) === expected.constructor)
      return undefined;
    return this.compare(privateFieldsOf(expected), privateFieldsOf(actual));
  }

  #properties(expected: object, actual: object, keysOf: (value: object) => (string | symbol)[]): Found {
    const keys = keysOf(expected);
    for (const key of keys) {
      const found = Object.hasOwn(actual, key)
        ? this.compare(read(expected, key), read(actual, key))
        : differ(read(expected, key), undefined, 'missing');
      if (found) return under(key, found);
    }
    const extra = keysOf(actual).find((key) => !Object.hasOwn(expected, key));
    return extra === undefined ? undefined : under(extra, differ(undefined, read(actual, extra), 'extra'));
  }

  #getters(expected: object, actual: object, keys: readonly string[]): Found {
    for (const key of keys) {
      const value = read(expected, key);
      const isFresh = isReference(value) && value !== read(expected, key);
      if (isFresh && (this.#freshDepth === DEEPEST_FRESH_GETTER || isOpaque(value, hiddenStateOf(value)))) continue;
      this.#freshDepth += Number(isFresh);
      const found = this.compare(value, read(actual, key));
      this.#freshDepth -= Number(isFresh);
      if (found) return under(key, found);
    }
    return undefined;
  }
}
