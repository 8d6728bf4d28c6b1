// Makes the copy that `changes()` takes of a value before the `when`. The user's condition gets that copy as `before`, so
// it must behave like the original as far as possible.

import { withoutCountingCalls } from '../context/current.js';
import { misuse } from '../model/errors.js';
import { inspect, types } from '../support/built-ins.js';
import { excludedFromTimeout } from '../support/clock.js';
import { tryOr } from '../support/functions.js';
import { defineHidden } from '../support/objects.js';
import { hasOnlyFunctions, isFunction, isObject } from '../support/type-guards.js';
import { ChangeWatch } from './change-watch.js';
import { keysBesideBytes } from './describing/bytes.js';
import { className, hasTemporalClass } from './describing/classes.js';
import { addEntry, Copier, type CopyRules, deepCopies } from './describing/copier.js';
import {
  contentsOf,
  dataPropertyOf,
  Description,
  ERROR_PROPERTIES,
  MAX_FRESH_GETTER_DEPTH,
  ownKeys,
  readProperty,
} from './describing/description.js';
import { isMock } from './describing/doubles.js';

/** The methods of arrays, Maps and Sets that look for their first argument by identity. */
const LOOKUP_METHODS = ['has', 'get', 'includes', 'indexOf'];

/** Returns a copy that later changes to `value` do not affect. Throws for a value whose state cannot be read. */
export function deepCopy(value: unknown): unknown {
  return new DeepCopier().copyRoot(value);
}

/**
 * Makes a deep copy now, and returns a function that returns the copy later. That function first puts each unchanged part of
 * the original back into the copy. So `before.owner !== after.owner` is true only if the owner was changed or replaced.
 */
export function sharingCopy(value: unknown): () => unknown {
  const copier = new DeepCopier();
  const copy = copier.copyRoot(value);
  const watch = excludedFromTimeout(() => new ChangeWatch(copier.originals));
  const shareUnchangedParts = (): unknown => {
    const unchanged = watch.unchanged();
    copier.restoreOriginals(unchanged);
    return unchanged.has(value as object) ? value : copy;
  };
  return () => excludedFromTimeout(shareUnchangedParts);
}

class DeepCopier implements CopyRules {
  readonly runsGetters = true;
  readonly #copier = new Copier(this);
  readonly #copies = this.#copier.copies;
  /** One array for each copy of an iterable instance, with the items that the copy yields. */
  readonly #copiedContents: unknown[][] = [];
  /** How many nested getters have each returned a new object. */
  #freshGetterDepth = 0;

  get originals(): Iterable<object> {
    return this.#copies.keys();
  }

  copyRoot(value: unknown): unknown {
    if (isFunction(value) || hasOnlyFunctions(value)) throw unreadableError('an object that has only functions');
    return withoutCountingCalls(() => this.#copier.copy(value));
  }

  /** Wherever a copy refers to the copy of one of `originals`, this makes it refer to that original instead. */
  restoreOriginals(originals: ReadonlySet<object>): void {
    const originalsByCopy = new Map<unknown, object>();
    for (const original of originals) originalsByCopy.set(this.#copies.get(original), original);

    for (const copy of [...this.#copies.values(), ...this.#copiedContents]) {
      // A copy that is itself replaced needs no update, and a typed array holds no objects.
      if (originalsByCopy.has(copy) || ArrayBuffer.isView(copy)) continue;
      replaceInProperties(copy, originalsByCopy);
      replaceInEntries(copy, originalsByCopy);
    }
    // The copied collections hold these originals again, so `#redirectLookups` must no longer replace them with their copies.
    for (const original of originals) this.#copies.set(original, original);
  }

  shouldCopy(value: object): boolean {
    return !isFunction(value) && !isMock(value) && !isImmutable(value);
  }

  keysOf({ value, kind, keys }: Description): readonly PropertyKey[] {
    return kind === 'bytes' ? keysBesideBytes(value) : keys;
  }

  customCopyOf(value: object): object | undefined {
    return copyWithConstructor(value);
  }

  afterCopy(description: Description, copy: object): void {
    if (['list', 'map', 'set'].includes(description.kind)) this.#redirectLookups(copy);
    if (['instance', 'error', 'sealed'].includes(description.kind)) this.#copyHiddenState(description, copy);
  }

  /**
   * A copied collection holds copies, but `before.has(user)` passes the original user. So the user's copy is looked up
   * instead.
   */
  #redirectLookups(collection: object): void {
    for (const name of LOOKUP_METHODS) {
      const method = readProperty(collection, name);
      if (!isFunction(method)) continue;
      defineHidden(collection, name, (item: object, ...rest: unknown[]) => {
        const itemInCollection = this.#copies.get(item) ?? item;
        return method.call(collection, itemInCollection, ...rest);
      });
    }
  }

  /**
   * The copy has no private fields, so the getters and the iterator of its class would fail on it. The copy therefore gets own
   * properties that override them. Each property holds a copy of what the original's getter or iterator returns now.
   */
  #copyHiddenState({ value, kind, isOpaque, traits, hasContents }: Description, copy: object): void {
    if (isOpaque) throw unreadableError(`a ${className(value)}`);
    if (kind === 'error') this.#copyErrorProperties(value, copy);
    // The overrides are not enumerable, so the copy needs a printer that shows them.
    const printedFields: Record<string, unknown> = { ...copy };

    for (const key of traits.getters) {
      const getterValue = this.#copyGetterValue(value, key);
      if (Object.hasOwn(copy, key)) continue;
      defineHidden(copy, key, getterValue);
      printedFields[key] = getterValue;
    }
    if (hasContents) {
      const contents = contentsOf(value).map((item) => this.#copier.copy(item));
      this.#copiedContents.push(contents);
      defineHidden(copy, Symbol.iterator, () => contents.values());
      printedFields['contents'] = contents;
    }
    defineHidden(copy, inspect.custom, (depth: number, options: object) => {
      const fieldsText = inspect(printedFields, { ...options, depth });
      return `${className(value)} ${fieldsText}`;
    });
    deepCopies.add(copy);
  }

  #copyErrorProperties(error: object, copy: object): void {
    defineHidden(copy, 'message', readProperty(error, 'message'));
    const missingKeys = ERROR_PROPERTIES.filter((key) => Object.hasOwn(error, key) && !Object.hasOwn(copy, key));
    for (const key of missingKeys) defineHidden(copy, key, this.#copyPartOfError(readProperty(error, key)));
  }

  /** A cause whose state cannot be read is kept as it is, so that the rest of the error can still be watched. */
  #copyPartOfError(part: unknown): unknown {
    const isOpaque = isObject(part) && new Description(part).isOpaque;
    return isOpaque ? part : tryOr(() => this.#copier.copy(part), part);
  }

  #copyGetterValue(instance: object, key: string): unknown {
    const value = readProperty(instance, key);
    // A getter is "fresh" if it returns a new object each time.
    const isFresh = isObject(value) && value !== readProperty(instance, key);
    if (!isFresh) return this.#copier.copy(value);

    // Nobody else holds the new object, so nobody can change it. If it is too deep or cannot be copied, it is kept as it is.
    if (this.#freshGetterDepth === MAX_FRESH_GETTER_DEPTH) return value;
    const description = new Description(value);
    if (description.isOpaque && !description.hasEquals) return value;

    this.#freshGetterDepth++;
    const copy = this.#copier.copy(value);
    this.#freshGetterDepth--;
    return copy;
  }
}

/** A Temporal value cannot change, so it needs no copy. Its methods would throw on one, which lacks the internal state. */
function isImmutable(value: object): boolean {
  return hasTemporalClass(value) && ownKeys(value).length === 0;
}

/** Some of Node's classes make a working copy through their constructor. For any other class, this returns `undefined`. */
function copyWithConstructor(value: object): object | undefined {
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  // The name is checked first, because reading the global `Headers` loads Node's whole HTTP client.
  if (className(value) === 'Headers' && value instanceof Headers) return new Headers(value);
  return undefined;
}

function replaceInProperties(object: object, replacements: ReadonlyMap<unknown, object>): void {
  for (const key of Reflect.ownKeys(object)) {
    const replacement = replacements.get(dataPropertyOf(object, key));
    if (replacement) Object.defineProperty(object, key, { value: replacement });
  }
}

/** A Map or a Set is emptied and filled again, so that its entries keep their order. */
function replaceInEntries(collection: object, replacements: ReadonlyMap<unknown, object>): void {
  const entries = [...new Description(collection).entries];
  if (entries.length === 0) return;
  if (types.isMap(collection)) Map.prototype.clear.call(collection);
  else Set.prototype.clear.call(collection);
  for (const [key, item] of entries) addEntry(collection, replacements.get(key) ?? key, replacements.get(item) ?? item);
}

function unreadableError(what: string): Error {
  return misuse(
    `changes() cannot take a snapshot of ${what}, whose state cannot be read from outside. ` +
      'Read something simpler, such as a number.',
  );
}
