import { withoutCountingCalls } from '../context/current.js';
import { misuse } from '../model/errors.js';
import { inspect, types } from '../support/built-ins.js';
import { excludedFromTimeout } from '../support/clock.js';
import { defineHidden } from '../support/objects.js';
import { hasMethod, hasOnlyFunctions, isFunction, isObject } from '../support/type-guards.js';
import { ChangeWatch } from './change-watch.js';
import { className } from './describing/classes.js';
import { addEntry, Copier, type CopyRules, deepCopies } from './describing/copier.js';
import { contentsOf, DEEPEST_FRESH_GETTER, Description, read } from './describing/description.js';
import { isMock } from './describing/doubles.js';

/** A deep copy that later changes to `value` do not reach. Throws for a value whose state cannot be read. */
export function deepCopy(value: unknown): unknown {
  return new DeepCopier().copyWhole(value);
}

/**
 * Makes a deep copy now. The function that it gives puts the originals back wherever they have not changed since, so that
 * `!==` says what one expects.
 */
export function sharingCopy(value: unknown): () => unknown {
  const copier = new DeepCopier();
  const copy = copier.copyWhole(value);
  const watch = excludedFromTimeout(() => new ChangeWatch(copier.originals));
  return () =>
    excludedFromTimeout(() => {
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

/** Those of Node's classes that can make a working copy of themselves. */
function copyByClass(value: object): object | undefined {
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  // Mentioning Headers loads Node's whole HTTP client.
  return className(value) === 'Headers' && value instanceof Headers ? new Headers(value) : undefined;
}

class DeepCopier implements CopyRules {
  readonly runsGetters = true;
  readonly #copier = new Copier(this);
  readonly #copies = this.#copier.copies;
  /** What the iterators of copied instances go through. */
  readonly #contents: unknown[][] = [];
  /** How many getters in a row have made a new object. */
  #freshDepth = 0;

  get originals(): Iterable<object> {
    return this.#copies.keys();
  }

  copyWhole(value: unknown): unknown {
    if (isFunction(value) || hasOnlyFunctions(value)) throw unreadable('an object that has only functions');
    return withoutCountingCalls(() => this.#copier.copy(value));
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
      const entries = [...new Description(copy).entries];
      if (entries.length > 0) (types.isMap(copy) ? Map : Set).prototype.clear.call(copy);
      for (const [key, item] of entries) addEntry(copy, restored(key), restored(item));
    }
    for (const original of originals) this.#copies.set(original, original);
  }

  standIn(value: object): object | undefined {
    if (isFunction(value) || isMock(value)) return value;
    const copy = copyByClass(value);
    if (copy) this.#copies.set(value, copy);
    return copy;
  }

  finish(object: Description, copy: object): void {
    if (['list', 'map', 'set'].includes(object.kind)) this.#findOriginals(copy);
    else if (['instance', 'error', 'sealed'].includes(object.kind)) this.#copyHiddenState(object, copy);
  }

  /** A collection holds copies, but `before.has(user)` is asked about the user itself. */
  #findOriginals(collection: object): void {
    for (const key of ['has', 'get', 'includes', 'indexOf']) {
      const method = read(collection, key);
      if (!isFunction(method)) continue;
      defineHidden(collection, key, (item: object, ...rest: unknown[]) =>
        method.call(collection, this.#copies.get(item) ?? item, ...rest),
      );
    }
  }

  /** The copy has no private fields, so what the getters and the iterator give is laid over them. */
  #copyHiddenState({ value, kind, isOpaque, traits, hasContents }: Description, copy: object): void {
    if (isOpaque) throw unreadable(`a ${className(value)}`);
    if (kind === 'error') defineHidden(copy, 'message', read(value, 'message'));
    const shown: Record<string, unknown> = { ...copy };
    for (const key of traits.getters) {
      const item = read(value, key);
      const isFresh = isObject(item) && item !== read(value, key);
      const isSkipped =
        isFresh &&
        (this.#freshDepth === DEEPEST_FRESH_GETTER || (new Description(item).isOpaque && !hasMethod(item, 'equals')));
      this.#freshDepth += Number(isFresh);
      const kept = isSkipped ? item : this.#copier.copy(item);
      this.#freshDepth -= Number(isFresh);
      if (!Object.hasOwn(copy, key)) defineHidden(copy, key, (shown[key] = kept));
    }
    if (hasContents) {
      const contents = contentsOf(value).map((item) => this.#copier.copy(item));
      this.#contents.push(contents);
      defineHidden(copy, Symbol.iterator, () => contents.values());
      shown['contents'] = contents;
    }
    defineHidden(
      copy,
      inspect.custom,
      (depth: number, options: object) => `${className(value)} ${inspect(shown, { ...options, depth })}`,
    );
    deepCopies.add(copy);
  }
}
