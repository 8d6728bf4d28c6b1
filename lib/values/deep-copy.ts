import { quietly } from '../context/quiet.js';
import { misuse } from '../model/errors.js';
import { inspect, types } from '../support/built-ins.js';
import { offTheClock } from '../support/clock.js';
import { hasOnlyFunctions, hide, isFunction, isPlainObject, isReference } from '../support/kinds.js';
import { className } from '../text/print.js';
import { ChangeWatch } from './change-watch.js';
import { doubles } from './doubles.js';
import {
  contentsOf,
  deepCopies,
  DEEPEST_FRESH_GETTER,
  hiddenStateOf,
  isOpaque,
  ownKeys,
  read,
} from './hidden-state.js';

/** A deep copy that later changes to `value` do not reach. Throws for a value whose state cannot be read. */
export function deepCopy(value: unknown): unknown {
  return new Copier().copyWhole(value);
}

/**
 * Makes a deep copy now. The function that it gives puts the originals back wherever they have not changed since, so that
 * `!==` says what one expects.
 */
export function sharingCopy(value: unknown): () => unknown {
  const copier = new Copier();
  const copy = copier.copyWhole(value);
  const watch = offTheClock(() => new ChangeWatch(copier.originals));
  return () =>
    offTheClock(() => {
      const unchanged = watch.unchanged();
      copier.putBack(unchanged);
      return unchanged.has(value as object) ? value : copy;
    });
}

function unreadable(what: string): Error {
  return misuse(
    `changes() cannot take a snapshot of ${what}, whose state cannot be read from outside. Read something simpler, such as a number.`,
  );
}

function copyOfBuiltIn(value: object): object | undefined {
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (types.isDate(value) || types.isRegExp(value) || ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value))
    return structuredClone(value);
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  // Mentioning Headers loads Node's whole HTTP client.
  return className(value) === 'Headers' && value instanceof Headers ? new Headers(value) : undefined;
}

function refill(collection: object, replace: (item: unknown) => unknown): void {
  if (types.isMap(collection)) {
    const entries = [...Map.prototype.entries.call(collection)];
    Map.prototype.clear.call(collection);
    for (const [key, item] of entries) Map.prototype.set.call(collection, replace(key), replace(item));
  } else if (types.isSet(collection)) {
    const items = [...Set.prototype.values.call(collection)];
    Set.prototype.clear.call(collection);
    for (const item of items) Set.prototype.add.call(collection, replace(item));
  }
}

class Copier {
  readonly #copies = new Map<object, object>();
  /** What the iterators of copied instances go through. */
  readonly #contents: unknown[][] = [];

  get originals(): Iterable<object> {
    return this.#copies.keys();
  }

  copyWhole(value: unknown): unknown {
    if (isFunction(value) || hasOnlyFunctions(value)) throw unreadable('an object that has only functions');
    return quietly(() => this.copy(value, 0));
  }

  /** Puts each of `originals` where its copy stands in the other copies. */
  putBack(originals: ReadonlySet<object>): void {
    const originalOf = new Map<unknown, object>(
      [...originals].map((original) => [this.#copies.get(original), original]),
    );
    const restored = (item: unknown): unknown => originalOf.get(item) ?? item;
    for (const copy of [...this.#copies.values(), ...this.#contents]) {
      if (originalOf.has(copy) || ArrayBuffer.isView(copy)) continue;
      for (const key of Reflect.ownKeys(copy)) {
        const original = originalOf.get(Object.getOwnPropertyDescriptor(copy, key)?.value);
        if (original) Object.defineProperty(copy, key, { value: original });
      }
      refill(copy, restored);
    }
    for (const original of originals) this.#copies.set(original, original);
  }

  copy(value: unknown, freshDepth: number): unknown {
    if (typeof value !== 'object' || value === null || doubles.get(value)?.kind === 'mock') return value;
    const known = this.#copies.get(value) ?? copyOfBuiltIn(value);
    if (known) return this.#copies.set(value, known).get(value);
    const copy: object = Array.isArray(value)
      ? Object.assign([], { length: value.length })
      : types.isMap(value)
        ? new Map()
        : types.isSet(value)
          ? new Set()
          : {};
    const isInstance = isPlainObject(copy) && !isPlainObject(value);
    this.#copies.set(value, Object.setPrototypeOf(copy, Object.getPrototypeOf(value) as object | null) as object);
    const inner = (item: unknown): unknown => this.copy(item, freshDepth);

    if (types.isMap(value)) for (const [key, item] of value) Map.prototype.set.call(copy, inner(key), inner(item));
    if (types.isSet(value)) for (const item of value) Set.prototype.add.call(copy, inner(item));
    for (const key of ownKeys(value)) {
      Object.defineProperty(copy, key, {
        value: inner(read(value, key)),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
    if (isInstance) this.#copyHiddenState(value, copy, freshDepth);
    else if (!isPlainObject(value)) this.#findOriginals(copy);
    return copy;
  }

  /** A collection holds copies, but `before.has(user)` is asked about the user itself. */
  #findOriginals(collection: object): void {
    for (const key of ['has', 'get', 'includes', 'indexOf']) {
      const method = read(collection, key);
      if (!isFunction(method)) continue;
      hide(collection, key, (item: object, ...rest: unknown[]) =>
        method.call(collection, this.#copies.get(item) ?? item, ...rest),
      );
    }
  }

  /** The copy has no private fields, so what the getters and the iterator give is laid over them. */
  #copyHiddenState(value: object, copy: object, freshDepth: number): void {
    const state = hiddenStateOf(value);
    if (isOpaque(value, { ...state, hasEquals: false })) throw unreadable(`a ${className(value)}`);
    if (value instanceof Error) hide(copy, 'message', value.message);
    const shown: Record<string, unknown> = { ...copy };
    for (const key of state.getters) {
      const item = read(value, key);
      const isFresh = isReference(item) && item !== read(value, key);
      const isSkipped = isFresh && (freshDepth === DEEPEST_FRESH_GETTER || isOpaque(item, hiddenStateOf(item)));
      const kept = isSkipped ? item : this.copy(item, freshDepth + Number(isFresh));
      if (!Object.hasOwn(copy, key)) hide(copy, key, (shown[key] = kept));
    }
    if (state.hasContents) {
      const contents = contentsOf(value).map((item) => this.copy(item, freshDepth));
      this.#contents.push(contents);
      hide(copy, Symbol.iterator, () => contents.values());
      shown['contents'] = contents;
    }
    hide(
      copy,
      inspect.custom,
      (depth: number, options: object) => `${className(value)} ${inspect(shown, { ...options, depth })}`,
    );
    deepCopies.add(copy);
  }
}
